import { describe, expect, it } from 'vitest'
import { gradientError } from '../../support/gradients'
import { box, cantilever, STEEL } from '../../support/studies'
import { analyze, expectNear, halfVolume } from './support'

const MASS = 100 * 10 * 2 * STEEL.density
const INERTIA = (MASS * (100 ** 2 + 10 ** 2)) / 12
const flight = (loads, more = {}) => [{ name: 'flight', type: 'static', inertiaRelief: true, loads, ...more }]
const push = [{ region: 'tip', force: [-40, 30] }]
const strip = (changes) => cantilever([100, 10], 2, { supports: [], analyses: flight(push), ...changes })

describe('inertia relief', () => {
  it('matches a direct solve of a free bar', async () => {
    const analyses = flight([{ region: 'tip', force: [0, 300, -1000] }])
    const probes = { corner: { at: [200, 30, 20] } }
    const result = await analyze(cantilever([200, 30, 20], 5, { supports: [], analyses, probes }))
    expectNear(result.acceleration, [0, 320512.8, -1068376], 1e-6)
    expectNear(result.angularAcceleration, [0, 31733.94, 9403.799], 1e-6)
    expectNear([result.compliance, result.maxVonMises], [18.81771, 13.09889], 1e-5)
    expectNear(result.probes.corner.displacement, [0.003840095, 0.002520606, -0.01803529], 1e-5)
    expectNear([result.mass, result.inertia[0][0]], [9.36e-4, (9.36e-4 * 1300) / 12], 1e-9)
    expectNear(result.centerOfMass, [100, 15, 10], 1e-9)
    expect(Math.hypot(...result.balance.force)).toBeLessThan(1e-6)
  })

  it('swings a part about its hinge, which takes the rest of the load', async () => {
    const study = strip({ supports: [{ region: 'hinge', fix: 'xy' }] })
    study.regions.hinge = box([0, 4], [0, 4])
    const { angularAcceleration, acceleration, reactions } = await analyze(study)
    const expected = (100 * 30 + 40) / (INERTIA + MASS * (50 ** 2 + 1))
    expectNear(angularAcceleration, expected, 1e-8)
    expectNear(acceleration, [-expected, 50 * expected], 1e-8)
    expectNear(reactions[0].force, [40 - MASS * expected, MASS * 50 * expected - 30], 1e-5)
  })

  it('gives half a model on a symmetry plane the stress of the whole', async () => {
    const whole = await analyze(strip({ analyses: flight([{ region: 'tip', force: [-40, 0] }]) }))
    const half = cantilever([100, 5], 1, {
      supports: [{ region: 'plane', type: 'symmetry' }],
      analyses: flight([{ region: 'tip', force: [-20, 0] }]),
    })
    half.regions.plane = box([0, 0], [100, 0])
    const result = await analyze(half)
    expectNear(result.acceleration, [-40 / MASS, 0], 1e-8)
    expectNear([2 * result.compliance, whole.compliance], new Array(2).fill((1600 * 100) / (3 * 210000 * 20)), 1e-3)
  })

  it('leaves next to no reaction on supports that only stop the named directions', async () => {
    const supports = [
      { region: 'a', fix: 'xy' },
      { region: 'b', fix: 'y' },
    ]
    const study = strip({ supports, analyses: flight(push, { freeDirections: ['x', 'y', 'rz'] }) })
    Object.assign(study.regions, { a: box([0, 0], [0, 0]), b: box([60, 0], [60, 0]) })
    const [named, free] = [await analyze(study), await analyze(strip({}))]
    expectNear([named.compliance, named.maxVonMises], [free.compliance, free.maxVonMises], 1e-5)
    expect(Math.hypot(...named.reactions.flatMap(({ force }) => force))).toBeLessThan(1e-5)
  })

  it('moves each piece on its own, and says so', async () => {
    const study = strip({ analyses: flight([{ region: 'tip', force: [-40, 0] }]) })
    study.parts[0].designSpace = { union: [box([0, 0], [40, 10]), box([50, 0], [100, 10])] }
    const { pieces, acceleration, warnings } = await analyze(study)
    expectNear([pieces[0].acceleration, pieces[1].acceleration], [0, 0, -80 / MASS, 0], 1e-8)
    expectNear(acceleration, [-40 / (0.9 * MASS), 0], 1e-8)
    expect(warnings.join()).toMatch(/2 separate pieces/)
  })

  it('says when it has nothing to do', async () => {
    const falling = await analyze(strip({ analyses: flight([{ gravity: [0, -9810] }]) }))
    expectNear(falling.acceleration, [0, -9810], 1e-9)
    expect([falling.maxVonMises, falling.warnings.join()]).toEqual([0, expect.stringMatching(/falls freely/)])
    const held = await analyze(strip({ supports: [{ region: 'root', fix: 'xy' }] }))
    expect(held.warnings.join()).toMatch(/inertia relief does nothing/)
    await expect(analyze(strip({ analyses: flight(push, { freeDirections: ['x'] }) }))).rejects.toThrow(
      /does not cover/,
    )
  })

  it.each([
    ['free', [], {}],
    ['sliding', [{ region: 'root', fix: 'x' }], {}],
    ['named', [{ region: 'root', fix: 'x' }], { freeDirections: ['x', 'y'] }],
  ])('has exact gradients: %s', async (_, supports, more) => {
    const study = cantilever([24, 8], 1, {
      supports,
      connections: [{ name: 'payload', region: 'root', mass: 1e-6 }],
      analyses: flight([...push, { rotation: { speed: 2000 } }], more),
      optimization: {
        minimize: { response: 'compliance' },
        constraints: [
          halfVolume,
          { response: 'maxVonMises', max: 100 },
          { response: 'displacement', region: 'tip', max: 1 },
        ],
      },
    })
    expect(await gradientError(study)).toBeLessThan(1e-5)
  })
})
