import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { crossCheck } from '../support/tetrahedra.mjs'
import { report } from './support/measure.mjs'

export const description = 'Optimized shapes beside CalculiX on quadratic tetrahedra. It needs ccx and tetgen'
export const long = true

const FOLDER = new URL('../fixtures/limits/', import.meta.url)

export async function run() {
  const library = createRequire(import.meta.url)('../../out/main/library.js')
  for (const file of readdirSync(FOLDER)) {
    const study = JSON.parse(readFileSync(new URL(file, FOLDER), 'utf8'))
    const finished = await library.run(study)
    const { status, optimization } = finished.result
    const [{ label, value, error, min, max }] = optimization.limits
    report(
      file.split('.')[0],
      status,
      `${label} ${value.toPrecision(4)} ± ${error.toPrecision(2)}`,
      `limit ${max ?? min}`,
    )
    for (const { key, ours, theirs } of crossCheck(study, finished))
      report(
        `  ${key}`,
        ours.toPrecision(4),
        `CalculiX ${theirs.toPrecision(4)}`,
        `${(100 * (ours / theirs - 1)).toFixed(1)}%`,
      )
  }
}
