import { expect, it } from 'vitest'
import { gradientError } from '../../support/gradients'
import { cantilever } from '../../support/studies'

it('raises stress to a verified hot spot, with an exact gradient', async () => {
  const optimization = {
    minimize: { response: 'maxVonMises' },
    constraints: [{ response: 'volumeFraction', max: 0.5 }],
  }
  const ratios = []
  const before = (loop) => {
    const { response } = loop.goal.objective
    const seen = loop.evaluate().objective
    response.calibrate([{ values: Float64Array.of(1.3 * seen, NaN), positions: Float64Array.of(1.5, 0, 0, 9, 8, 0) }])
    ratios.push(loop.evaluate().objective / seen)
  }
  expect(await gradientError(cantilever([20, 8], 1, { optimization }), { before })).toBeLessThan(1e-5)
  for (const ratio of ratios) expect(ratio).toBeGreaterThan(1.15)
})
