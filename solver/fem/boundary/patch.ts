import { add, scale, vec3At, type Vec3 } from '../../core/vector'
import type { SurfaceSamples } from '../../geometry/types'

/** Points of the true surface, each placed in an element. */
export interface Patch extends SurfaceSamples {
  elements: Int32Array
  /** The sum of the weights: an area, a length or a count. */
  measure: number
  centroid: Vec3
}

export type Traction = (position: Vec3, normal: Vec3) => Vec3

/** The samples for which `elementOf` gives an element, and not −1. */
export function patchOf(samples: SurfaceSamples, elementOf: (sample: number) => number): Patch {
  const kept: number[] = []
  const elements: number[] = []
  let measure = 0
  let moment: Vec3 = [0, 0, 0]
  for (let i = 0; i < samples.count; i++) {
    const element = elementOf(i)
    if (element < 0) continue
    kept.push(i)
    elements.push(element)
    measure += samples.weights[i]
    moment = add(moment, scale(vec3At(samples.positions, i), samples.weights[i]))
  }
  const pick = (values: Float64Array, width: number): Float64Array =>
    kept.length === samples.count
      ? values
      : new Float64Array(kept.length * width).map((_, i) => values[kept[Math.floor(i / width)] * width + (i % width)])
  return {
    kind: samples.kind,
    count: kept.length,
    positions: pick(samples.positions, 3),
    normals: pick(samples.normals, 3),
    weights: pick(samples.weights, 1),
    elements: Int32Array.from(elements),
    measure,
    centroid: scale(moment, 1 / measure),
  }
}

/** One point, to be placed as a surface is. */
export function pointSamples(at: Vec3): SurfaceSamples {
  return {
    kind: 'points',
    count: 1,
    positions: Float64Array.from(at),
    normals: new Float64Array(3),
    weights: Float64Array.of(1),
  }
}
