import { expect, it } from 'vitest'
import { box, cantilever, solve } from '../../support/studies'

function arm(analyses, optimization) {
  const connections = [{ name: 'payload', region: 'tip', coupling: 'rigid', mass: 1e-4, inertia: 0.005 }]
  const study = cantilever([120, 40], 2.5, { connections, analyses, optimization })
  study.regions.tip = box([120, 15], [120, 25])
  return study
}

it('meets limits on frequency and buckling on the exported shape, with less than half the mass', async () => {
  const analyses = [
    { name: 'modes', type: 'modal', modes: 1 },
    { name: 'buckle', type: 'buckling', modes: 1, loads: [{ connection: 'payload', force: [-4000, -800] }] },
  ]
  const constraints = [
    { response: 'frequency', min: 700 },
    { response: 'loadFactor', min: 20 },
  ]
  const { result } = await solve(arm(analyses, { minimize: { response: 'mass' }, constraints }))
  expect(result.status).toBe('converged')
  expect(result.analyses.modes.frequencies[0]).toBeGreaterThanOrEqual(700)
  expect(result.analyses.buckle.loadFactors[0]).toBeGreaterThanOrEqual(20)
  expect(result.parts.beam.volumeFraction).toBeLessThan(0.5)
})

it('follows a limit on damage, which grows as the sixth power of stress', async () => {
  const analyses = [
    { name: 'pull', type: 'static', loads: [{ connection: 'payload', force: [0, -400] }] },
    { name: 'life', type: 'fatigue', cases: [{ analysis: 'pull', range: [-1, 1] }], repeats: 1e6, meanStress: 'none' },
  ]
  const study = arm(analyses, { minimize: { response: 'mass' }, constraints: [{ response: 'damage', max: 1 }] })
  study.parts[0].material.fatigue = {
    curve: [
      [1e6 / 64, 400],
      [1e6, 200],
    ],
  }
  const { result } = await solve(study)
  expect(result.status).toBe('converged')
  expect(result.analyses.life.maxDamage).toBeLessThanOrEqual(1)
  expect(result.analyses.life.maxDamage).toBeCloseTo((result.analyses.pull.maxVonMises / 200) ** 6, 6)
  expect(result.parts.beam.volumeFraction).toBeLessThan(0.6)
})
