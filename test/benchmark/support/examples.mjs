import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { example } from './measure.mjs'

/** An example as an object that can be changed and run from anywhere. */
export function exampleStudy(name) {
  const absolute = (key, value) => (key === 'file' ? join(dirname(example(name)), value) : value)
  return JSON.parse(readFileSync(example(name), 'utf8'), absolute)
}

export function withMethod(study, method) {
  return { ...study, optimization: { ...study.optimization, method } }
}

export const totalCompliance = ({ bodies }) =>
  Object.values(bodies).reduce((total, body) => total + body.meanCompliance, 0)
