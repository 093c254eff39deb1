import type { BodyMotion } from '../../core/views'
import { cos, sin } from '../autodiff/functions'
import { times } from '../autodiff/scalar'
import type { MechanismSystem } from '../mechanism/system'

/** Where each body is in each state, for the window to play. */
export function bodyMotions(system: MechanismSystem, states: Float64Array[]): BodyMotion[] {
  return system.equations.frames.map((frame) => {
    const { spec, sites, center } = frame.link
    const turn = frame.turn.map(({ value }) => value)
    const half = times(0.5, turn[0])
    const program = system.compile([
      ...frame.place([0, 0, 0]),
      ...(turn.length === 4 ? turn : [0, 0, sin(half), cos(half)]),
    ])
    const poses = new Float32Array(7 * states.length)
    states.forEach((state, i) => poses.set(program.run(state), 7 * i))
    const points = [...sites.map(({ pad }) => pad.at), ...(sites.length < 2 ? [center] : [])]
    const skeleton = [...new Map(points.map((point) => [String(point), point])).values()]
    return { name: spec.name, ...(spec.part !== undefined && { part: spec.part }), skeleton, poses }
  })
}
