import { vec3At } from '../../core/vector'
import { interpolate } from '../../geometry/export/fit-skin'
import type { Traced } from '../../geometry/level-set/level-set-grid'
import { SCHEDULE } from '../schedule'
import type { Gauges } from './gauges'
import type { Surroundings } from './surroundings'

const { hot, clearance } = SCHEDULE.shape.notch

/**
 * For each hot vertex beside a notch of the design space, how far it can still move outward, in cells. Infinite for the
 * others. The notch's face clips any longer move, which would then only build up its flanks and so sharpen it.
 */
export function roomInNotches(
  { space, loaded, notches }: Surroundings,
  { skin: { positions } }: Traced,
  gauges: Gauges,
  utilization: Float64Array,
): Float64Array {
  const { refinement, grid } = space
  const kept = interpolate(space.kept, grid, positions)
  let rooms: Float64Array | undefined
  return utilization.map((value, vertex) => {
    const position = vec3At(positions, vertex)
    if (value <= hot || kept[vertex] > -refinement || !notches.some(position) || loaded.some(position)) return Infinity
    return Math.max(0, (rooms ??= gauges.rooms(refinement))[vertex] - clearance * refinement)
  })
}
