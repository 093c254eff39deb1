import { median, report, runStudy } from './support/measure.mjs'
import { mbbBeam } from './support/studies.mjs'

export const description = 'A small 2D study, start-up included'

export function run() {
  const times = Array.from({ length: 9 }, () => runStudy('60 × 20', mbbBeam).seconds)
  report('', `median ${median(times).toFixed(2)} s`)
}
