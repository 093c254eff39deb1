import { describe, expect, it } from 'vitest'
import { cantilever, STEEL } from '../../support/studies'
import { analyze, expectNear } from './support'

const squeeze = (force, more = {}) => ({ name: 'buckle', type: 'buckling', loads: [{ region: 'tip', force }], ...more })
const press = (force) => ({ name: 'press', type: 'static', loads: [{ region: 'tip', force }] })
const modes = (more = {}) => ({ name: 'modes', type: 'modal', ...more })
const strip = (analyses, changes = {}) => cantilever([160, 4], 1, { analyses, ...changes })
const critical = async () => (await analyze(strip([squeeze([-1, 0], { modes: 1 })]))).loadFactors[0]

it('matches direct solves of a bar', async () => {
  const analyses = [squeeze([-1000, 0, 0]), modes({ name: 'free', modes: 4, supports: [] }), modes()]
  const { all } = await analyze(cantilever([200, 30, 20], 5, { analyses }))
  const expected = [
    [all.modes.frequencies, [426.389, 626.9269, 2561.285, 3507.826, 3589.203, 6515.041]],
    [all.free.frequencies, [2624.408, 3752.188, 6861.687, 6956.347]],
    [all.buckle.loadFactors, [268.0607, 585.286, 2274.229, 4624.231]],
  ]
  for (const [found, values] of expected) values.forEach((value, i) => expectNear(found[i], value, 1e-4))
})

describe('modal analysis', () => {
  it('gives a cantilever the effective masses of beam theory', async () => {
    const { effectiveMass, mass } = await analyze(strip([modes({ modes: 3 })]))
    expectNear(
      effectiveMass.map(([, y]) => y / mass),
      [0.6131, 0.1883, 0.0647],
      0.005,
    )
  })

  it('lowers the square of the frequency in step with compression, as for a pinned column', async () => {
    const pinned = {
      connections: ['root', 'tip'].map((region) => ({ name: region, region })),
      supports: [
        { connection: 'root', fix: 'xy' },
        { connection: 'tip', fix: 'y' },
      ],
    }
    const { all } = await analyze(strip([squeeze([-1, 0]), modes()], pinned))
    const [[load], [free]] = [all.buckle.loadFactors, all.modes.frequencies]
    const preloaded = (fraction) => analyze(strip([press([-fraction * load, 0]), modes({ preload: 'press' })], pinned))
    expectNear((await preloaded(0.75)).frequencies[0], free / 2, 1e-3)
    expectNear((await preloaded(-3)).frequencies[0], 2 * free, 1e-3)
    await expect(preloaded(1.25)).rejects.toThrow(/preload: "press" alone buckles "beam", at 0.8 times/)
  })
})

describe('buckling', () => {
  it('leaves the load that a constant preload does not use', async () => {
    const load = await critical()
    const { loadFactors } = await analyze(strip([press([-0.4 * load, 0]), squeeze([-1, 0], { preload: 'press' })]))
    expectNear(loadFactors[0], 0.6 * load, 1e-5)
  })

  it('says plainly that a pull cannot buckle a bar', async () => {
    for (const study of [strip([squeeze([1, 0])]), cantilever([40, 8, 8], 2, { analyses: [squeeze([1, 0, 0])] })]) {
      const { loadFactors, statement, warnings } = await analyze(study)
      expect(loadFactors).toEqual([])
      expect(statement).toMatch(/cannot buckle/)
      expect(warnings).toContain(statement)
    }
  })

  it('counts the arm of a load: kL tan kL = L/e', async () => {
    const connections = [{ name: 'top', region: 'tip', at: [320, 2] }]
    const analyses = [{ ...squeeze(), loads: [{ connection: 'top', force: [-1, 0] }] }]
    const { loadFactors } = await analyze(strip(analyses, { connections }))
    expectNear(loadFactors[0], (await critical()) * (0.86033 / (Math.PI / 2)) ** 2, 2e-3)
  })

  it('takes inertia relief as its load: a mast on an accelerating sled is Greenhill’s column', async () => {
    const supports = [{ connection: 'sled', fix: 'y', fixRotation: 'z' }]
    const connections = [{ name: 'sled', region: 'root', coupling: 'rigid' }]
    const analyses = [{ ...squeeze(), inertiaRelief: true, loads: [{ connection: 'sled', force: [1, 0] }] }]
    const { loadFactors } = await analyze(strip(analyses, { supports, connections }))
    expectNear(loadFactors[0], ((await critical()) * 7.8373) / (Math.PI / 2) ** 2, 3e-3)
  })

  it('buckles a free column that is squeezed from both ends at the Euler load of a pinned one', async () => {
    const loads = [
      { region: 'root', force: [1, 0] },
      { region: 'tip', force: [-1, 0] },
    ]
    const { loadFactors } = await analyze(strip([{ ...squeeze(), loads, inertiaRelief: true }], { supports: [] }))
    expectNear(loadFactors[0], 4 * (await critical()), 3e-3)
  })

  it('warns when the material yields first', async () => {
    const study = cantilever([40, 10], 2, { analyses: [squeeze([-1, 0], { modes: 1 })] })
    study.parts[0].material = { ...STEEL, yieldStrength: 250 }
    expect((await analyze(study)).warnings.join()).toMatch(/yields at .* before it buckles/)
  })
})
