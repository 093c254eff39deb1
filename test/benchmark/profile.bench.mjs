import { profileStudy } from './support/measure.mjs'
import { cantilever } from './support/studies.mjs'

export const description = 'Where the time of a whole run goes, on one thread'
export const long = true

export function run() {
  profileStudy('64 × 32 × 32', cantilever(32, 100))
  profileStudy('128 × 64 × 64', cantilever(64, 20))
}
