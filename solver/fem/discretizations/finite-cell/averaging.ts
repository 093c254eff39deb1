import { vec3At } from '../../../core/vector'
import { normalizeAll } from '../../../geometry/mesh/measure'
import { PointBins } from '../../../geometry/mesh/point-bins'
import type { StressPoints } from './stress-points'

/** The other side of a thin wall or of a slit is another surface. */
const OPPOSITE = -0.5
/** Facets within 25° of each other stand for one smooth face. */
const SMOOTH = 0.9
const USUAL_NEIGHBORS = 40

/** The mean by area over the surface within a radius of each point on it. */
export class SurfaceAverage {
  /** The normal of the smooth face that the facets stand for. */
  readonly smoothNormals: Float64Array
  private readonly starts: Int32Array
  private neighbors: Int32Array
  private weights: Float32Array

  /** A point counts in part where its stretch of surface, `spacing` across, straddles the radius. */
  constructor({ surfaceCount, positions, normals, areas }: StressPoints, radius: number, spacing: number) {
    const bins = new PointBins(positions.subarray(0, 3 * surfaceCount), radius + spacing / 2)
    const smooth = (this.smoothNormals = new Float64Array(normals.length))
    this.starts = new Int32Array(surfaceCount + 1)
    this.neighbors = new Int32Array(USUAL_NEIGHBORS * (surfaceCount + 1))
    this.weights = new Float32Array(this.neighbors.length)
    let [point, count] = [0, 0]
    const take = (other: number, distance: number): boolean => {
      const a = 3 * point
      const b = 3 * other
      const cosine = normals[a] * normals[b] + normals[a + 1] * normals[b + 1] + normals[a + 2] * normals[b + 2]
      if (cosine < OPPOSITE) return false
      const weight = areas[other] * Math.min(1, (radius - distance) / spacing + 0.5)
      if (count === this.neighbors.length) this.grow()
      this.neighbors[count] = other
      this.weights[count++] = weight
      for (let axis = 0; cosine > SMOOTH && axis < 3; axis++) smooth[a + axis] += weight * normals[b + axis]
      return false
    }
    for (; point < surfaceCount; this.starts[++point] = count) bins.some(vec3At(positions, point), take)
    normalizeAll(smooth)
  }

  private grow(): void {
    const [neighbors, weights] = [new Int32Array(2 * this.neighbors.length), new Float32Array(2 * this.weights.length)]
    neighbors.set(this.neighbors)
    weights.set(this.weights)
    this.neighbors = neighbors
    this.weights = weights
  }

  /** Points whose value is NaN take no part, and keep it. So do those that are not `wanted`. */
  of(values: ArrayLike<number>, wanted?: Uint8Array): Float64Array {
    const means = new Float64Array(this.starts.length - 1).fill(NaN)
    for (let point = 0; point < means.length; point++)
      if (!Number.isNaN(values[point]) && wanted?.[point] !== 0) means[point] = this.at(point, values)
    return means
  }

  at(point: number, values: ArrayLike<number>): number {
    const { starts, neighbors, weights } = this
    let total = 0
    let area = 0
    for (let k = starts[point], end = starts[point + 1]; k < end; k++) {
      const value = values[neighbors[k]]
      if (Number.isNaN(value)) continue
      total += weights[k] * value
      area += weights[k]
    }
    return total / area
  }

  /** Turns the sensitivities to some points' means into those to the values. */
  transposed(values: ArrayLike<number>, sensitivities: Map<number, number>): Float64Array {
    const { starts, neighbors, weights } = this
    const byValue = new Float64Array(starts.length - 1)
    const weightOf = (k: number): number => (Number.isNaN(values[neighbors[k]]) ? 0 : weights[k])
    for (const [point, sensitivity] of sensitivities) {
      let area = 0
      for (let k = starts[point]; k < starts[point + 1]; k++) area += weightOf(k)
      for (let k = starts[point]; k < starts[point + 1]; k++)
        byValue[neighbors[k]] += (sensitivity * weightOf(k)) / area
    }
    return byValue
  }

  around(point: number): Int32Array {
    return this.neighbors.subarray(this.starts[point], this.starts[point + 1])
  }
}
