import { describe, expect, it } from 'vitest'
import { cantilever, STEEL } from '../../support/studies'
import { analyze, expectNear } from './support'

const push = [{ region: 'tip', force: [20, -100] }]
const strip = (analyses, changes = {}) =>
  cantilever([60, 8], 2, { analyses, probes: { end: { at: [60, 8] } }, ...changes })
const knock = (more) => ({ name: 'knock', type: 'transient', ...more })
const shake = (more) => ({ name: 'shake', type: 'harmonic', ...more })

/** A block on a spring and damper along x, so stiff and light beside its point mass that it has one freedom. */
const [MASS, SPRING, RATIO] = [1e-3, 10, 0.05]
const OMEGA = Math.sqrt(SPRING / MASS)
const HERTZ = OMEGA / (2 * Math.PI)
function oscillator(analysis, { damper = true } = {}) {
  const study = cantilever([4, 4], 2, {
    connections: [
      {
        name: 'bob',
        region: 'tip',
        mass: MASS - 32 * STEEL.density,
        stiffness: [SPRING, 0],
        ...(damper && { damping: [2 * RATIO * OMEGA * MASS, 0] }),
      },
    ],
    supports: [{ connection: 'bob', fix: 'y', fixRotation: 'z' }],
    probes: { end: { at: [4, 2] } },
    analyses: [analysis].flat(),
  })
  return analyze(study, { readFile: async () => new TextEncoder().encode('LOAD;TIME [MS]\r\n0,0;0\r\n1,0;10\r\n') })
}
const unit = [{ connection: 'bob', force: [SPRING, 0] }]

it('matches direct solves of a bar', async () => {
  const common = { loads: [{ region: 'tip', force: [0, 300, -1000] }], damping: { alpha: 40, beta: 5e-6 } }
  const history = [
    [0, 0],
    [0.001, 1],
    [0.002, 0],
  ]
  const analyses = [shake({ ...common, frequencies: [100, 420, 900] }), knock({ ...common, duration: 0.008, history })]
  const { all, warnings } = await analyze(
    cantilever([200, 30, 20], 5, { analyses, probes: { corner: { at: [200, 30, 20] } } }),
  )
  ;[0.652268, 14.57248, 0.1676721].forEach((value, i) => expectNear(all.shake.probes.corner.amplitudes[i], value, 1e-5))
  expectNear(all.knock.probes.corner.peakDisplacement, 0.8954891, 1e-4)
  expect(warnings).toEqual([])
})

describe('harmonic response', () => {
  const sweep = { from: 1, to: 40, steps: 7 }
  const resonant = 1 / (2 * RATIO * Math.sqrt(1 - RATIO ** 2))

  it('finds a resonance between coarse steps, with a ratio or Rayleigh damping', async () => {
    for (const damping of [{ ratio: '5%' }, { alpha: RATIO * OMEGA, beta: RATIO / OMEGA }]) {
      const { probes } = await oscillator(shake({ loads: unit, sweep, damping }), { damper: false })
      expectNear(probes.end.peakAmplitude, resonant, 1e-4)
      expectNear(probes.end.peakFrequency, HERTZ * Math.sqrt(1 - 2 * RATIO ** 2), 1e-4)
    }
  })

  it('gives the transmissibility of shaken supports, through a damper', async () => {
    const ratios = [0.5, 1, 3]
    const frequencies = ratios.map((r) => r * HERTZ)
    const divisors = ratios.map((r) => Math.hypot(1 - r * r, 2 * RATIO * r))
    const shaken = await oscillator(shake({ base: { acceleration: [2, 0] }, frequencies }))
    expectNear(
      shaken.probes.end.accelerations,
      ratios.map((r, i) => (2 * Math.hypot(1, 2 * RATIO * r)) / divisors[i]),
      1e-4,
    )
    const moved = await oscillator(shake({ base: { displacement: [1, 0] }, frequencies }))
    expectNear(
      moved.probes.end.amplitudes,
      ratios.map((r, i) => (r * r) / divisors[i]),
      1e-4,
    )
  })

  it('adds loads by their phases', async () => {
    const loads = [unit[0], { ...unit[0], phase: '120 deg' }]
    expectNear((await oscillator(shake({ loads, frequencies: [0] }))).probes.end.amplitudes, [1], 1e-5)
  })

  it('has the static stress at 0 Hz with one mode, and warns when the modes fall short', async () => {
    const bend = { name: 'bend', type: 'static', loads: push }
    const { all } = await analyze(strip([bend, shake({ loads: push, frequencies: [0], modes: 1 })]))
    expectNear(
      [all.shake.maxVonMises, all.shake.surfaceVonMises],
      [all.bend.maxVonMises, all.bend.surfaceVonMises],
      1e-6,
    )
    const { warnings } = await analyze(strip([shake({ loads: push, frequencies: [9000], modes: 1 })]))
    expect(warnings.join()).toMatch(/does not cover a load of 9000 Hz/)
    await expect(analyze(strip([shake({ loads: push, sweep })]))).rejects.toThrow(/damping: is needed for a sweep/)
  })
})

describe('transient response', () => {
  const duration = 2 / HERTZ
  const peakOf = async (...given) => (await oscillator(...given)).probes.end.peakDisplacement

  it.each(['modal', 'direct'])('follows the closed forms of one freedom: %s', async (method) => {
    const run = { duration, method }
    const overshoot = Math.exp((-Math.PI * RATIO) / Math.sqrt(1 - RATIO ** 2))
    expectNear(await peakOf(knock({ ...run, loads: unit })), 1 + overshoot, 1e-4)
    expectNear(await peakOf(knock({ ...run, base: { acceleration: [OMEGA ** 2, 0] } })), 1 + overshoot, 1e-4)
    expectNear(await peakOf(knock({ ...run, initialVelocity: [OMEGA, 0] }), { damper: false }), 1, 1e-4)
    const pulled = [{ name: 'pull', type: 'static', loads: unit }, knock({ ...run, releasedFrom: 'pull' })]
    expectNear((await oscillator(pulled, { damper: false })).probes.end.rmsDisplacement, Math.SQRT1_2, 1e-4)
  })

  it('reads a ramp from a CSV file', async () => {
    const peak = await peakOf(knock({ duration, loads: unit, history: { file: 'ramp.csv' } }), { damper: false })
    expectNear(peak, 1 + Math.sin(OMEGA * 0.005) / (OMEGA * 0.005), 1e-4)
  })

  it('agrees with Newmark on a free part with a preload in flight, a damper and two histories', async () => {
    const loads = [
      {
        ...push[0],
        history: [
          [0, 0],
          [1e-4, 1],
          [2e-4, 0],
        ],
      },
      { region: 'root', force: [0, 60] },
    ]
    const common = {
      loads,
      history: [
        [0, 0],
        [3e-4, 1],
      ],
      duration: 5e-4,
      damping: { alpha: 200, beta: 2e-7 },
      preload: 'thrust',
      inertiaRelief: true,
    }
    const thrust = { name: 'thrust', type: 'static', inertiaRelief: true, loads: [{ region: 'tip', force: [400, 0] }] }
    const connections = [{ name: 'dash', region: 'tip', damping: [0.01, 0.02] }]
    const analyses = [thrust, knock(common), knock({ ...common, name: 'direct', method: 'direct' })]
    const { all } = await analyze(strip(analyses, { supports: [], connections }))
    for (const key of ['peakDisplacement', 'rmsDisplacement'])
      expectNear(all.knock.probes.end[key], all.direct.probes.end[key], 2e-3)
    expectNear(all.knock.maxVonMises, all.direct.maxVonMises, 2e-3)
  })

  it('warns when a blow is too short for the modes, or the steps too long', async () => {
    const blow = knock({
      loads: push,
      duration: 1e-4,
      modes: 1,
      history: [
        [0, 0],
        [2e-6, 1],
        [4e-6, 0],
      ],
    })
    expect((await analyze(strip([blow]))).warnings.join()).toMatch(/does not cover its load/)
    for (const method of ['modal', 'direct']) {
      const { warnings } = await oscillator(knock({ loads: unit, duration, method, timeStep: duration / 6 }))
      expect(warnings.join()).toMatch(/timeStep/)
    }
  })
})
