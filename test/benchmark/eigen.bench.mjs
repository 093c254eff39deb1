import { report, runScript, runStudy } from './support/measure.mjs'
import { eigenStudy } from './support/eigen-study.mjs'

export const description = 'Six modes and four buckling modes of 100,000 elements, in static solves of the same part'

export async function run() {
  await runScript('support/eigen.ts')
  for (const type of ['static', 'modal', 'buckling']) runStudy(`whole run, ${type}`, eigenStudy(type))
  report('targets', 'modes 30 solves', 'buckling 60 solves', 'peak 1000 MB')
}
