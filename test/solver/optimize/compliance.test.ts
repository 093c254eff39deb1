import { describe, expect, it } from 'vitest'
import { gradientError } from '../../support/gradients'
import { cantilever } from '../../support/studies'

const halfVolume = [{ response: 'volumeFraction', max: 0.5 }]

describe.each([
  ['2D', [12, 5.4]],
  ['3D', [7, 3.4, 3]],
])('the compliance gradient in %s, with cut elements', (_, size) => {
  const along = (axis, value) => size.map((_, i) => (i === axis ? value : 0))
  const study = (optimization, loads) => {
    const beam = cantilever(size, 1, { optimization: { constraints: halfVolume, ...optimization } })
    beam.analyses.push({ name: 'pull', type: 'static', loads: loads ?? [{ region: 'tip', force: along(0, 400) }] })
    return beam
  }
  const compliance = { response: 'compliance' }

  it.each([
    ['by default', {}],
    ['with RAMP', { interpolation: 'ramp' }],
    ['without projection', { projection: false, filterRadius: 1.8 }],
  ])('matches finite differences %s', async (_, method) => {
    expect(await gradientError(study({ minimize: compliance, method }))).toBeLessThan(1e-5)
  })

  it('matches for weighted and worst-case load cases, and for a mass limit', async () => {
    const constraints = [
      { response: 'mass', max: '0.4 g' },
      { ...compliance, weights: { pull: 3 }, max: 1 },
    ]
    expect(await gradientError(study({ minimize: { ...compliance, combine: 'worst' }, constraints }))).toBeLessThan(
      1e-5,
    )
  })

  it.each([
    ['self-weight', { gravity: along(1, -9810) }],
    ['rotation', { rotation: { speed: 300, acceleration: 2000 } }],
  ])('includes how %s changes with the design', async (_, load) => {
    const error = await gradientError(study({ minimize: { ...compliance, analysis: 'pull' } }, [load]))
    expect(error).toBeLessThan(1e-5)
  })
})
