import { runScript } from './support/measure.mjs'

export const description = "The squeezer's gradients against finite differences of the whole simulation"
export const long = true
export const run = () => runScript('support/mechanism-gradients.ts')
