import { expect, test } from 'vitest'
import { gradientError } from '../../support/gradients'
import { freeRunning, minimizing, recorded, swinging } from '../../support/motion-gradients'

const deviation = (measure) => ({ response: 'pathDeviation', probe: 'slider', measure })
const errorOf = (study, minimize, method?) =>
  gradientError(minimizing(study, minimize, method), { step: 1e-3, directions: 1 })

test.each([
  { response: 'meanCompliance' },
  { response: 'peakDeflection' },
  { response: 'maxVonMises' },
  deviation('rms'),
  deviation('peak'),
])('the gradient of %o follows differences of the whole simulation', async (response) =>
  expect(await errorOf(freeRunning(), response)).toBeLessThan(0.01),
)

test.each([{ response: 'meanCompliance' }, { response: 'maxVonMises' }])('so does that of %o in 3D', async (response) =>
  expect(await errorOf(swinging(), response)).toBeLessThan(0.01),
)

test("the thesis's fixed-load gradient does not", async () => {
  const method = { preset: 'thesis', scheme: 'simp', filter: 'density' }
  expect(await errorOf(freeRunning(), { response: 'meanCompliance' }, method)).toBeGreaterThan(0.05)
})

test.each(
  ['meanCompliance', 'peakDeflection', 'maxVonMises', 'damage'].flatMap((response) =>
    [false, true].map((spatial) => [response, spatial]),
  ),
)('the gradient of %s under a load history is exact (3D: %s)', async (response, spatial) =>
  expect(await errorOf(recorded(spatial), { response })).toBeLessThan(1e-4),
)

test('so is that of static load cases from a rigid run', async () =>
  expect(await errorOf(freeRunning(), { response: 'meanCompliance' }, { preset: 'staticLoads' })).toBeLessThan(1e-4))
