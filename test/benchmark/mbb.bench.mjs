import { runStudy } from './support/measure.mjs'
import { mbbBeam } from './support/studies.mjs'

export const description = 'A small 2D study, start-up included'
export const run = () => runStudy('60 × 20', mbbBeam)
