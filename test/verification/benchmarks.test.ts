import { expect, it } from 'vitest'
import { run } from '../../solver'
import { box, solve } from '../support/studies'
import { onUniformCells } from '../support/finite-cells'
import { analyzer, CASES, CELL_REFINEMENTS, CLOSELY, VERIFIED, observedOrder, RAINFLOW, REFINEMENTS } from './cases.mjs'
import { plateWithHole } from './studies.mjs'

const alone = (study) => run(study, { threads: 1 })
const analyze = analyzer(alone, { verification: false })

it.each(CASES)('verified: $name', async (each) => {
  const values = await each.measure(analyzer(alone, CLOSELY), each.sizes[0])
  each.quantities.forEach(([, reference], i) => expect(Math.abs(values[i] / reference - 1)).toBeLessThan(VERIFIED))
})

it.each(CELL_REFINEMENTS)('$name converges at its order', async ({ sizes, reference, order, measure }) => {
  const errors = []
  for (const size of sizes) errors.push((await measure(onUniformCells, size)) / reference - 1)
  expect(observedOrder(sizes, errors)).toBeGreaterThan(order)
})

it.each(CASES)('on the grid: $name', async (each) => {
  const values = await each.measure(analyze, each.sizes.at(-1))
  each.quantities.forEach(([, reference], i) => expect(Math.abs(values[i] / reference - 1)).toBeLessThan(each.within))
})

it('counts the rainflow example through a whole study', async () => {
  expect(await RAINFLOW.measure(analyze)).toEqual(RAINFLOW.reference)
})

it('converges at second order on the grid', async () => {
  const [{ sizes, reference, order, measure }] = REFINEMENTS
  const errors = []
  for (const size of sizes) errors.push((await measure(analyze, size)) / reference - 1)
  expect(observedOrder(sizes, errors)).toBeGreaterThan(order)
})

it('finds the stress at a hole that meets its symmetry planes between two nodes', async () => {
  const study = plateWithHole(1)
  study.parts[0].designSpace = { subtract: [box([0, 0], [100, 100]), { circle: { center: [0, 0], radius: 10.55 } }] }
  study.regions.end = box([100, 0], [100, 100])
  delete study.probes
  const { surfaceVonMises } = (await solve(study)).result.analyses.case
  expect(Math.abs(surfaceVonMises / 310 - 1)).toBeLessThan(0.06)
})
