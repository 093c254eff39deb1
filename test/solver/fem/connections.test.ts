import { describe, expect, it } from 'vitest'
import { gradientError } from '../../support/gradients'
import { box, cantilever, STEEL } from '../../support/studies'
import { analyze, expectNear, halfVolume } from '../analysis/support'

const E = STEEL.youngsModulus
const statics = (loads, more = {}) => [{ name: 'case', type: 'static', loads, ...more }]
const modal = (modes) => [{ name: 'modes', type: 'modal', modes }]
const hertz = (stiffness, mass) => Math.sqrt(stiffness / mass) / (2 * Math.PI)

/** 100 × 10 × 2 in 2D, or 60 × 12 × 12, with no lateral strain so that beam theory is exact in tension. */
function beam(dimension, changes) {
  const study = dimension === 2 ? cantilever([100, 10], 1, changes) : cantilever([60, 12, 12], 3, changes)
  study.parts[0].material.poissonsRatio = 0
  return study
}

describe.each(['distributing', 'rigid'])('a %s connection', (coupling) => {
  it('carries an offset force as a force and a moment', async () => {
    const connections = [{ name: 'arm', region: 'tip', at: [90, 26, 6], coupling }]
    const remote = await analyze(
      beam(3, { connections, analyses: statics([{ connection: 'arm', force: [0, 0, 100] }]) }),
    )
    const loads = [{ region: 'tip', force: [0, 0, 100], moment: [2000, -3000, 0] }]
    const direct = await analyze(beam(3, { analyses: statics(loads) }))
    expectNear(remote.reactions[0].moment, [-2000, 9000, 0], 1e-6)
    expectNear(remote.compliance, direct.compliance, coupling === 'rigid' ? 0.02 : 1e-6)
    expectNear(100 * remote.connections.arm.displacement[2], remote.compliance, 1e-4)
  })

  it('clamps a beam as a support does', async () => {
    const connections = [{ name: 'wall', region: 'root', coupling }]
    const supports = [{ connection: 'wall', fix: 'xy', fixRotation: 'z' }]
    const held = await analyze(beam(2, { connections, supports }))
    expectNear(held.compliance, (await analyze(beam(2, {}))).compliance, 1e-3)
    expectNear([...held.reactions[0].force, held.reactions[0].moment], [0, 100, 10000], 1e-5)
  })

  it('bends a beam by a prescribed rotation', async () => {
    const connections = [{ name: 'end', region: 'tip', coupling }]
    const supports = [
      { region: 'root', fix: 'xy' },
      { connection: 'end', fixRotation: 'z', rotation: 0.01 },
    ]
    const { reactions, compliance } = await analyze(beam(2, { connections, supports, analyses: statics([]) }))
    expectNear(reactions[1].moment, (E * (2000 / 12) * 0.01) / 100, 0.006)
    expectNear(compliance, -0.01 * reactions[1].moment, 1e-5)
  })

  it('gives a heavy mass and its inertia the frequencies of the beam as a spring', async () => {
    const connections = [{ name: 'load', region: 'tip', coupling, mass: 1, inertia: [50, 0, 0] }]
    const { frequencies, mass, effectiveMass } = await analyze(beam(3, { connections, analyses: modal(4) }))
    const loaded = (load) => analyze(beam(3, { connections, analyses: statics([{ connection: 'load', ...load }]) }))
    const [bent, twisted] = [await loaded({ force: [0, 1, 0] }), await loaded({ moment: [1, 0, 0] })]
    const bending = hertz(1 / bent.compliance, 1)
    expectNear(frequencies, [bending, bending, hertz(1 / twisted.compliance, 50), hertz((E * 144) / 60, 1)], 1e-3)
    expectNear([mass, effectiveMass[3][0]], [1, 1], 1e-3)
  })
})

it('lets a rigid connection join two pieces', async () => {
  const study = beam(2, {
    connections: [{ name: 'splice', region: 'gap', coupling: 'rigid' }],
    analyses: statics([{ region: 'tip', force: [1000, 0] }]),
  })
  study.parts[0].designSpace = { union: [box([0, 0], [40, 10]), box([60, 0], [100, 10])] }
  study.regions.gap = box([40, 0], [60, 10])
  expectNear((await analyze(study)).compliance, (1e6 * 80) / (E * 20), 1e-3)
  study.connections[0].coupling = 'distributing'
  await expect(analyze(study)).rejects.toThrow(/2 separate pieces/)
})

it('holds a part by springs alone', async () => {
  const connections = [{ name: 'mount', region: 'root', stiffness: [50, 70], rotationalStiffness: 1e4 }]
  const pulled = await analyze(
    beam(2, { connections, supports: [], analyses: statics([{ region: 'tip', force: [100, 0] }]) }),
  )
  expectNear(pulled.compliance, 1e4 / 50 + 1e6 / (E * 20), 1e-6)
  expectNear(pulled.reactions[0].force, [-100, 0], 1e-6)
  const { frequencies } = await analyze(beam(2, { connections, supports: [], analyses: modal(3) }))
  expectNear(frequencies[1], hertz(50, 2000 * STEEL.density), 1e-3)
})

describe('a prescribed displacement', () => {
  const stretched = (...more) => [{ region: 'root', fix: 'xy' }, ...more]
  const pull = { region: 'tip', fix: 'x', displacement: [0.1, 0] }

  it('stretches a bar', async () => {
    const result = await analyze(beam(2, { supports: stretched(pull), analyses: statics([]) }))
    expectNear([result.maxVonMises, result.reactions[1].force[0]], [E * 1e-3, E * 1e-3 * 20], 1e-6)
    expectNear(result.compliance, -0.1 * E * 1e-3 * 20, 1e-6)
  })

  it('is refused where two supports disagree, or along a free direction', async () => {
    const clash = stretched(pull, { region: 'tip', fix: 'xy' })
    await expect(analyze(beam(2, { supports: clash }))).rejects.toThrow(/supports\[2\].*different displacement/)
    const sideways = stretched({ ...pull, fix: 'y' })
    await expect(async () => analyze(beam(2, { supports: sideways }))).rejects.toThrow(/Add x to fix/)
  })
})

describe('pins and slides', () => {
  const link = (supports, loads) => {
    const study = cantilever([100, 20], 1, { supports, analyses: statics(loads) })
    const holes = [10.3, 89.6].map((x) => ({ circle: { center: [x, 10], radius: 4 } }))
    study.parts[0].designSpace = { subtract: [study.parts[0].designSpace, ...holes] }
    const [left, right] = holes.map(({ circle }) => ({ circle: { ...circle, radius: 4.1 } }))
    Object.assign(study.regions, { left, right, both: [left, right], top: box([20, 20], [40, 20]) })
    return study
  }
  const down = [{ region: 'top', force: [0, -100] }]

  it('carry no moment, so that two pins share a load by the lever rule', async () => {
    const pins = ['left', 'right'].map((region) => ({ region, type: 'pin' }))
    const { reactions, compliance } = await analyze(link(pins, down))
    expectNear(reactions[1].force[1], (100 * (30 - 10.3)) / (89.6 - 10.3), 1e-4)
    expect(Math.abs(reactions[0].moment)).toBeLessThan(0.1)
    expectNear((await analyze(link([{ region: 'both', type: 'pin' }], down))).compliance, compliance, 1e-6)
  })

  it('name the motion that they leave free', async () => {
    await expect(analyze(link([{ region: 'left', type: 'pin' }], down))).rejects.toThrow(/turn about \(10.3, 10\)/)
    await expect(analyze(link([{ region: 'root', type: 'sliding' }], down))).rejects.toThrow(/free to slide along y\./)
    await expect(analyze(link([{ region: 'root', type: 'pin' }], down))).rejects.toThrow(/not a bore/)
  })

  it('let a bore slide along its axis, or not', async () => {
    const block = (type) => {
      const study = cantilever([30, 20, 10], 2, { supports: [{ region: 'bore', type }], analyses: modal(1) })
      const bore = (radius) => ({ cylinder: { from: [10, 10, -1], to: [10, 10, 11], radius } })
      study.parts[0].designSpace = { subtract: [study.parts[0].designSpace, bore(5)] }
      study.regions.bore = bore(5.05)
      return analyze(study)
    }
    expect([(await block('pin')).rigidModes, (await block('sliding')).rigidModes]).toEqual([1, 2])
  })
})

it('refuses a moment on a connection without a lever arm', async () => {
  const connections = [{ name: 'spot', region: 'corner' }]
  const study = beam(2, { connections, analyses: statics([{ connection: 'spot', moment: 5 }]) })
  study.regions.corner = box([100, 10], [100, 10])
  await expect(analyze(study)).rejects.toThrow(/loads\[0\].moment: needs a lever arm/)
})

it('keeps gradients exact with masses, springs, couplings and moved supports', async () => {
  const study = cantilever([24, 8], 1, {
    connections: [
      { name: 'end', region: 'tip', at: [30, 4], coupling: 'rigid', mass: 1e-6, stiffness: [2e3, 500] },
      { name: 'wall', region: 'root' },
    ],
    supports: [
      { connection: 'wall', fix: 'xy', fixRotation: 'z', rotation: 0.002 },
      { region: 'prop', fix: 'y', displacement: [0, -0.01] },
    ],
    analyses: statics([{ connection: 'end', force: [20, -10] }, { gravity: [0, -2e7] }]),
    optimization: {
      minimize: { response: 'compliance' },
      constraints: [
        halfVolume,
        { response: 'maxVonMises', max: 100 },
        { response: 'displacement', region: 'tip', max: 1 },
      ],
    },
  })
  study.regions.prop = box([11, 0], [13, 0])
  expect(await gradientError(study, { step: 1e-3 })).toBeLessThan(1e-4)
})
