import { describe, expect, test } from 'vitest'
import { elementCenter, nodePosition } from '../../solver/core/grid'
import { meshVolume } from '../../solver/geometry/mesh/measure'
import { voxelize } from '../../solver/geometry/voxel/voxelize'
import { compareMethods } from '../../solver/run/compare/compare'
import { createLoop } from '../../solver/run/optimize'
import { parseStudy } from '../../solver/study/parse'
import { relativeError, sliderCrank } from '../support/mechanisms'
import { fixture, prepared, solve } from '../support/studies'

const resultOf = async (name) => Object.values((await solve(fixture(name))).result.analyses)[0]
const distance = (a, b) => Math.hypot(...a.map((x, i) => x - b[i])) / Math.hypot(...b)

test("Andrews' squeezer ends where the CWI test set says", async () => {
  const { probes } = await resultOf('squeezer-rigid')
  expect(distance(probes.crankPin.position, [-0.006963039, -0.0007183884])).toBeLessThan(1e-5)
  expect(distance(probes.knee.position, [-0.03492162, -0.002240841])).toBeLessThan(1e-5)
})

test('the spatial slider-crank ends where the IFToMM benchmark says', async () => {
  const { probes } = await resultOf('spatial-slider-crank')
  expect(distance(probes.slider.position, [0.240762, 0, 0])).toBeLessThan(1e-3)
})

test('a flexible rod has the compliance of a direct solve under the inertia loads of the rigid motion', async () => {
  const { bodies } = await resultOf('slider-crank-flexible')
  expect(relativeError(bodies.rod.meanCompliance, 0.01653651)).toBeLessThan(0.005)
})

function halved(method = {}) {
  const study = sliderCrank({ elementSize: 0.004, rod: { modes: 2 } })
  study.mechanism.bodies[2].mass = 0.01
  for (const joint of study.mechanism.joints.slice(1, 3)) joint.pinRadius = 0.005
  study.analyses[0] = { ...study.analyses[0], outputs: 30, tolerance: 1e-4 }
  const constraints = [{ response: 'volumeFraction', min: 0.5, max: 0.5 }]
  return { ...study, optimization: { minimize: { response: 'meanCompliance' }, constraints, method } }
}

describe('optimizing a rod in motion', () => {
  test('at equal mass, the default method beats uniform thinning and the thesis, and leaves the pin holes', async () => {
    const { rows, table } = await compareMethods(parseStudy(halved()), { readFile: () => Promise.reject(), threads: 1 })
    const [masses, compliances] = table.columns.map(({ values }) => values)
    for (const mass of masses) expect(relativeError(mass, masses[0])).toBeLessThan(0.005)
    expect(compliances[4]).toBeLessThan(0.8 * compliances[0])
    expect(compliances[4]).toBeLessThan(compliances[3])

    const [{ surface, grid }] = rows[4].output.parts
    expect(relativeError(1200 * meshVolume(surface), masses[4])).toBeLessThan(1e-6)
    const volumeFractions = voxelize(surface, grid)
    const fractionAt = (x) => volumeFractions[Math.floor((x - grid.origin[0]) / 0.004) + 5 * grid.counts[0]]
    expect([0.001, 0.009, 0.201, 0.191].map(fractionAt).map(Math.round)).toEqual([0, 1, 0, 1])
  })

  test('void flies about under plain SIMP, and under no other scheme', async () => {
    /** The largest deflection of any node, against that of the solid ones, with a window cut into the rod. */
    const flight = (method) =>
      prepared(halved(method), ({ model, goal, analyses: [analysis] }) => {
        const [structure] = model.structures
        const { stage } = createLoop(model, goal)
        const isVoid = ([x, y]) => Math.abs(x - 0.1) < 0.03 && Math.abs(y) < 0.012
        const density = structure.design.density.map((_, e) => (isVoid(elementCenter(structure.grid.mesh, e)) ? 0 : 1))
        structure.design.set(density, stage.interpolation)
        const { values } = analysis.deformation(analysis.bodies[0]).envelope('deflection')
        return (
          Math.max(...values) /
          Math.max(...values.filter((_, node) => !isVoid(nodePosition(structure.grid.mesh, node))))
        )
      })
    expect(await flight({ preset: 'thesis', scheme: 'simp' })).toBeGreaterThan(100)
    for (const scheme of ['twoRegime', 'elementMass', 'nodalMass']) {
      expect(await flight({ preset: 'thesis', scheme })).toBeLessThan(1.5)
    }
    expect(await flight({})).toBeLessThan(1.5)
  })

  test('a limit on stress over time holds on the exported shape', async () => {
    const study = halved()
    study.mechanism.bodies[2].mass = 0.2
    const solid = (await solve({ ...study, optimization: undefined })).result.analyses.motion.bodies.rod.maxVonMises
    const constraints = [{ response: 'maxVonMises', max: 1.5 * solid }]
    const { result } = await solve({ ...study, optimization: { minimize: { response: 'mass' }, constraints } })
    expect(result.status).toBe('converged')
    expect(result.analyses.motion.bodies.rod.maxVonMises).toBeLessThanOrEqual(1.5 * solid)
    expect(result.analyses.motion.bodies.rod.maxVonMises).toBeGreaterThan(1.35 * solid)
    expect(result.parts.rod.volumeFraction).toBeLessThan(0.75)
  })
})
