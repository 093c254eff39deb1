import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { run } from '../../solver'
import { requireProgram } from '../support/programs'
import { crossCheck } from '../support/tetrahedra.mjs'

const WITHIN = { compliance: 0.02, maxDisplacement: 0.02, maxVonMises: 0.06 }

test('CalculiX confirms the stress limit of an optimized shape, on quadratic tetrahedra', async (context) => {
  requireProgram(context, 'ccx', 'calculix-ccx')
  requireProgram(context, 'tetgen', 'tetgen')
  const study = JSON.parse(readFileSync('test/fixtures/limits/eye.study.json', 'utf8'))
  const finished = await run(study, { threads: 1 })
  const [limit] = finished.result.optimization.limits
  expect(limit).toMatchObject({ met: true, verified: true })
  expect(limit.value).toBeGreaterThan(0.85 * limit.max)
  const rows = crossCheck(study, finished)
  expect(rows.map(({ key }) => key)).toEqual(Object.keys(WITHIN))
  for (const { key, ours, theirs } of rows) expect(Math.abs(ours / theirs - 1), key).toBeLessThan(WITHIN[key])
})
