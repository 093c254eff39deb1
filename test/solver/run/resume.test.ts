import { afterEach, expect, it, vi } from 'vitest'
import { decode, encode } from '../../../main/protocol/binary'
import { joinBytes } from '../../../solver/formats/encoding/text'
import { sliderCrank } from '../../support/mechanisms'
import { minimizing, recorded } from '../../support/motion-gradients'
import { cantilever, solve, verified } from '../../support/studies'

afterEach(() => vi.restoreAllMocks())

const half = { response: 'volumeFraction', max: 0.5 }
const stiffest = { minimize: { response: 'compliance' }, constraints: [half] }
const lightest = (limit) => ({ minimize: { response: 'mass' }, constraints: [limit] })
const down = [{ region: 'tip', force: [0, -100] }]

function beam(optimization, method = {}, analysis = {}, size = [30, 12]) {
  const study = cantilever(size, 1, { probes: { end: { at: size } } })
  study.optimization = { ...optimization, method: { maxIterations: 24, ...method } }
  return analysis.type ? { ...study, analyses: [{ name: 'own', ...analysis }] } : study
}

const moving = (method) => minimizing(sliderCrank(), { response: 'meanCompliance' }, { maxIterations: 4, ...method })
const history = recorded(false)
history.analyses = [{ ...history.analyses[0], instants: 2 }]

async function withCheckpoints(run, study) {
  // Checkpoints are offered by the clock, so a fast one gives one for each iteration.
  let now = 0
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 1e6))
  const checkpoints = []
  const whole = await run(study, { onCheckpoint: (checkpoint) => checkpoints.push(joinBytes(encode(checkpoint))) })
  return { whole, checkpoints }
}

it('ends as an unbroken run does when resumed in its layout or its shape stage', async () => {
  const study = beam(lightest({ response: 'maxVonMises', max: 90 }), { maxIterations: 400, shapeSteps: 6 })
  const { whole, checkpoints } = await withCheckpoints(verified, study)
  const resumed = [checkpoints.length >> 1, checkpoints.length - 3].map((index) => decode(checkpoints[index]))
  expect(resumed.map(({ state }) => state['shape stage'].descent !== undefined)).toEqual([false, true])
  for (const resumeFrom of resumed) expect((await verified(study, { resumeFrom })).result).toEqual(whole.result)
})

it.each(
  Object.entries({
    'compliance in 3D': beam(stiffest, { maxIterations: 6 }, {}, [24, 8, 8]),
    'stress, through its correction rounds': beam(lightest({ response: 'maxVonMises', max: 90 }), {
      maxIterations: 400,
    }),
    BESO: beam(lightest({ response: 'maxVonMises', max: 120 }), { optimizer: 'beso' }),
    GCMMA: beam(stiffest, { optimizer: 'gcmma' }),
    'size rules': beam({
      ...stiffest,
      manufacturing: [
        { type: 'minMemberSize', size: 2 },
        { type: 'maxMemberSize', size: 5 },
      ],
    }),
    frequency: beam({ maximize: { response: 'frequency' }, constraints: [half] }, {}, { type: 'modal', modes: 1 }),
    buckling: beam(
      { maximize: { response: 'loadFactor' }, constraints: [half] },
      {},
      { type: 'buckling', loads: [{ region: 'tip', force: [-100, 0] }] },
      [48, 8],
    ),
    amplitude: beam(
      { minimize: { response: 'amplitude' }, constraints: [half] },
      {},
      { type: 'harmonic', loads: down, frequencies: [500] },
    ),
    'large deformation': beam(
      stiffest,
      {},
      { type: 'static', largeDeformation: true, loads: [{ region: 'tip', force: [0, -5000] }] },
    ),
    'a mechanism': moving(),
    'static load cases': moving({ preset: 'staticLoads' }),
    'equivalent static loads': moving({ preset: 'equivalentStaticLoads' }),
    'critical instants': minimizing(history, { response: 'meanCompliance' }, { maxIterations: 6 }),
  }),
)('ends as an unbroken run does when resumed: %s', async (_, study) => {
  const { whole, checkpoints } = await withCheckpoints(solve, study)
  expect(checkpoints.length).toBeGreaterThan(3)
  for (const index of [checkpoints.length >> 1, checkpoints.length - 2]) {
    const resumeFrom = decode(checkpoints[index])
    expect(resumeFrom.iterations).toBeGreaterThan(index)
    expect((await solve(study, { resumeFrom })).result).toEqual(whole.result)
  }
})
