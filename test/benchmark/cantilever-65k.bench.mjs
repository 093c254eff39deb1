import { runStudy } from './support/measure.mjs'
import { cantilever } from './support/studies.mjs'

export const description = 'The default problem of TopOpt_in_PETSc'
export const run = () => runStudy('64 × 32 × 32', cantilever(32, 100))
