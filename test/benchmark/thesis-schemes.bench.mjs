import { runScript } from './support/measure.mjs'

export const description = "The thesis's four stiffness and mass schemes on the slider-crank"
export const long = true
export const run = () => runScript('support/thesis-schemes.ts')
