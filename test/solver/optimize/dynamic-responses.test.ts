import { describe, expect, it } from 'vitest'
import { gradientError } from '../../support/gradients'
import { cantilever, STEEL } from '../../support/studies'

const push = [{ region: 'tip', force: [-300, -40] }]
const press = (more) => ({ name: 'press', type: 'static', loads: [{ region: 'tip', force: [-1500, 0] }], ...more })
const payload = [{ name: 'payload', region: 'tip', mass: 1e-6, stiffness: [0, 100], damping: [0.01, 0.002] }]
const fatigue = {
  curve: [
    [1e3, 600],
    [1e6, 200],
  ],
  enduranceLimit: 200,
}

function errorOf(analyses, [objective, ...limits], changes = {}, size = [20, 6]) {
  const constraints = limits.map((limit) => ({ ...limit, max: 1 }))
  const probes = { end: { at: size } }
  const study = cantilever(size, 1, {
    analyses,
    probes,
    optimization: { minimize: objective, constraints },
    ...changes,
  })
  study.parts[0].material = { ...STEEL, ultimateStrength: 2000, fatigue }
  return gradientError(study, { step: 1e-3, directions: 1 })
}

describe('eigenvalue gradients', () => {
  const modes = (more) => ({ name: 'modes', type: 'modal', modes: 8, ...more })
  const buckle = (more) => ({ name: 'buckle', type: 'buckling', loads: push, ...more })
  const frequencies = [
    { response: 'frequency', mode: 2 },
    { response: 'frequencyGap', around: 30e3 },
    { response: 'frequencyError', targets: [5e3, 40e3] },
  ]
  const slender = [36, 4]

  it('of frequencies, supported, free and preloaded', async () => {
    expect(await errorOf([modes()], frequencies, { connections: payload })).toBeLessThan(1e-4)
    expect(await errorOf([modes()], frequencies, { supports: [] })).toBeLessThan(1e-4)
    expect(await errorOf([press(), modes({ preload: 'press' })], frequencies)).toBeLessThan(1e-4)
  })

  it('of load factors, with weight, a preload and inertia relief', async () => {
    const factor = [{ response: 'loadFactor' }]
    expect(await errorOf([buckle({ loads: [...push, { gravity: [-1e8, 0] }] })], factor, {}, slender)).toBeLessThan(
      1e-4,
    )
    const light = press({ loads: [{ region: 'tip', force: [-100, 0] }] })
    expect(await errorOf([light, buckle({ preload: 'press' })], factor, {}, slender)).toBeLessThan(1e-4)
    expect(await errorOf([buckle({ inertiaRelief: true })], factor, { supports: [] }, [48, 3])).toBeLessThan(1e-4)
  })

  it('in 3D, where a square bar has its modes in pairs', async () => {
    const analyses = [modes({ modes: 3 }), buckle({ loads: [{ region: 'tip', force: [-1, 0, 0] }] })]
    const limits = [{ response: 'frequency' }, { response: 'loadFactor' }]
    const optimization = {
      minimize: { response: 'mass' },
      constraints: limits.map((limit) => ({ ...limit, min: 1e4 })),
    }
    expect(await errorOf(analyses, [], { optimization }, [14, 2, 2])).toBeLessThan(1e-4)
  })
})

// The shapes are held fixed in these gradients, so they are as exact as the modes cover the response.
describe.each([
  ['supported', { connections: payload }, {}],
  ['free', { supports: [] }, { inertiaRelief: true }],
  ['preloaded', {}, { preload: 'press' }],
])('gradients of a %s part', (_, changes, more) => {
  const before = more.preload ? [press()] : []
  const base = more.inertiaRelief ? {} : { base: { acceleration: [0, 2e7] } }
  const common = { loads: push, ...base, modes: 10, ...more }

  it('under a harmonic load', async () => {
    const damping = { ratio: [0.03, 0.05], alpha: 500, beta: 1e-7 }
    const shake = { name: 'shake', type: 'harmonic', ...common, damping, sweep: { from: 2e3, to: 50e3, steps: 20 } }
    expect(await errorOf([...before, shake], [{ response: 'amplitude' }], changes)).toBeLessThan(2e-3)
    const steady = {
      ...shake,
      sweep: undefined,
      frequencies: [3e3, 20e3],
      loads: [...push, { region: 'tip', moment: 300, phase: 1 }],
    }
    expect(
      await errorOf(
        [...before, steady],
        [{ response: 'amplitude' }, { response: 'maxVonMises', analysis: 'shake' }],
        changes,
      ),
    ).toBeLessThan(5e-3)
  })

  it('under a transient load', async () => {
    const history = [
      [0, 0],
      [4e-5, 1],
      [8e-5, 0],
    ]
    const knock = {
      name: 'knock',
      type: 'transient',
      ...common,
      damping: { ratio: 0.05 },
      history,
      duration: 2e-4,
      timeStep: 1e-6,
    }
    const motions = [{ response: 'peakDisplacement' }, { response: 'rmsDisplacement' }]
    expect(await errorOf([...before, knock], motions, changes)).toBeLessThan(2e-3)
    const life = { name: 'life', type: 'fatigue', analysis: 'knock', repeats: 1e4 }
    const stresses = [{ response: 'maxVonMises', analysis: 'knock' }, { response: 'damage' }]
    expect(await errorOf([...before, knock, life], stresses, changes)).toBeLessThan(5e-3)
  })
})

it('has gradients through the initial conditions', async () => {
  const knock = { name: 'knock', type: 'transient', modes: 16, damping: { beta: 4e-7 }, duration: 2e-4, timeStep: 1e-6 }
  const analyses = [press({ loads: push }), { ...knock, releasedFrom: 'press', initialVelocity: [0, 3000] }]
  expect(await errorOf(analyses, [{ response: 'rmsDisplacement' }])).toBeLessThan(2e-3)
})

it.each([1e4, 1e9])('has an exact gradient of the damage from static cases over %d repeats', async (repeats) => {
  const cases = [
    {
      analysis: 'press',
      history: [
        [0, 0],
        [1, -0.3],
        [2, 0.1],
        [3, -0.2],
      ],
    },
    {
      analysis: 'bend',
      history: [
        [0, 1],
        [1.5, -1],
        [3, 0.5],
      ],
    },
  ]
  const analyses = [press(), press({ name: 'bend', loads: push }), { name: 'life', type: 'fatigue', cases, repeats }]
  expect(await errorOf(analyses, [{ response: 'mass' }, { response: 'damage' }])).toBeLessThan(1e-4)
})
