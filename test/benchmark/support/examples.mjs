import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'

const FOLDER = 'resources/examples'

/** An example as an object that can be changed, and run from any folder. The loop is what is measured, so it is not verified. */
export function exampleStudy(name) {
  const absolute = (key, value) => (key === 'file' ? resolve(FOLDER, value) : value)
  return { ...JSON.parse(readFileSync(resolve(FOLDER, `${name}.study.json`), 'utf8'), absolute), verification: false }
}

export const withMethod = (study, method) => ({ ...study, optimization: { ...study.optimization, method } })
