import { runScript } from './support/measure.mjs'

export const description = "How the slider-crank's design depends on the number of vibration modes"
export const long = true
export const run = () => runScript('support/mechanism-modes.ts')
