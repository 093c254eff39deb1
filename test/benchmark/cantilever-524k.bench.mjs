import { runStudy } from './support/measure.mjs'
import { cantilever } from './support/studies.mjs'

export const description = 'The same problem with eight times the elements'
export const run = () => runStudy('128 × 64 × 64', cantilever(64, 20))
