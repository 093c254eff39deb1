import { runScript } from './support/measure.mjs'

export const description = 'How far 32 threads could share an iteration, from the times of its tasks on one'
export const long = true
export const run = () => runScript('support/many-threads.ts')
