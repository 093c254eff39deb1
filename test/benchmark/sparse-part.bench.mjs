import { report, timeIterations } from './support/measure.mjs'
import { box, cantilever } from './support/studies.mjs'

export const description = 'Parts that fill a fifth of their boxes: a slanted bar against a straight one, and a channel'
export const long = true

function withVolume(study) {
  study.optimization.constraints[0].max = 0.3
  return study
}

/** A clamped square bar with a load on its end, turned about z. */
function bar(angle) {
  const [length, width, study] = [3.8, 0.5, withVolume(cantilever(64, 15))]
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)]
  const stretch = (from, to) => {
    const corners = [
      [from, 0],
      [to, 0],
      [to, width],
      [from, width],
    ]
    return {
      polygon: { points: corners.map(([x, y]) => [cos * x - sin * y, sin * x + cos * y, 0]), extrude: [0, 0, 0.8] },
    }
  }
  study.parts[0].designSpace = stretch(0, length)
  study.regions = { wall: stretch(-0.1, 0.001), load: stretch(length - 0.001, length + 0.1) }
  return study
}

function channel() {
  const study = withVolume(cantilever(80, 15))
  study.regions.hollow = box([-1, 0.075, 0.0625], [3, 0.925, 2])
  study.parts[0].keepEmpty = ['hollow']
  return study
}

export function run() {
  const studies = {
    'slanted bar': bar(Math.PI / 4),
    'straight bar': bar(0),
    channel: channel(),
    block: withVolume(cantilever(47, 15)),
  }
  for (const [label, study] of Object.entries(studies)) {
    const { elements, iterationSeconds, result } = timeIterations(label, study)
    const later = result.optimization.history.slice(1)
    const solves = later.reduce((total, record) => total + record.solverIterations, 0) / later.length
    const each = (1e6 * iterationSeconds) / elements
    report(
      '',
      `${each.toFixed(2)} µs an element and iteration`,
      `${(each / solves).toFixed(3)} µs for each of the solver's`,
    )
  }
}
