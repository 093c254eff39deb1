/** Just under the 1/√2 at which the shortest ripple would grow. */
const STEP = 0.68

/** Each vertex's neighbours, for smoothing. */
export class Neighborhood {
  private readonly starts: Uint32Array
  private readonly neighbors: Uint32Array

  /** In a closed manifold mesh, every neighbour follows a vertex in exactly one triangle. */
  static ofTriangles(triangles: Uint32Array, vertexCount: number): Neighborhood {
    const following = new Uint32Array(triangles.length)
    for (let at = 0; at < triangles.length; at++) following[at] = triangles[at % 3 === 2 ? at - 2 : at + 1]
    return new Neighborhood(triangles, following, vertexCount)
  }

  constructor(from: ArrayLike<number>, to: ArrayLike<number>, vertexCount: number) {
    const starts = (this.starts = new Uint32Array(vertexCount + 1))
    for (let link = 0; link < from.length; link++) starts[from[link]]++
    for (let vertex = 1; vertex <= vertexCount; vertex++) starts[vertex] += starts[vertex - 1]
    this.neighbors = new Uint32Array(from.length)
    for (let link = 0; link < from.length; link++) this.neighbors[--starts[from[link]]] = to[link]
  }

  /** Each round steps toward the mean of the neighbours and then away from it, which removes ripples and shrinks little. */
  fair(values: Float64Array, rounds: number): void {
    const { starts, neighbors } = this
    const before = new Float64Array(values.length)
    for (let step = 0; step < 2 * rounds; step++) {
      const factor = step % 2 === 0 ? STEP : -STEP
      before.set(values)
      for (let vertex = 0; vertex < starts.length - 1; vertex++) {
        const end = starts[vertex + 1]
        let x = 0
        let y = 0
        let z = 0
        for (let link = starts[vertex]; link < end; link++) {
          const at = 3 * neighbors[link]
          x += before[at]
          y += before[at + 1]
          z += before[at + 2]
        }
        const weight = factor / (end - starts[vertex])
        values[3 * vertex] += weight * x - factor * before[3 * vertex]
        values[3 * vertex + 1] += weight * y - factor * before[3 * vertex + 1]
        values[3 * vertex + 2] += weight * z - factor * before[3 * vertex + 2]
      }
    }
  }

  /** The least value within so many links of each vertex. */
  least(values: Float64Array, links: number): Float64Array {
    const { starts, neighbors } = this
    for (let round = 0; round < links; round++) {
      const next = values.slice()
      for (let vertex = 0; vertex < values.length; vertex++)
        for (let link = starts[vertex]; link < starts[vertex + 1]; link++)
          next[vertex] = Math.min(next[vertex], values[neighbors[link]])
      values = next
    }
    return values
  }

  /** The transpose of `spread`. */
  spreadTransposed(values: Float64Array, rounds: number): void {
    const { starts } = this
    for (let vertex = 0; vertex < values.length; vertex++) values[vertex] /= starts[vertex + 1] - starts[vertex] + 1
    this.spread(values, rounds)
    for (let vertex = 0; vertex < values.length; vertex++) values[vertex] *= starts[vertex + 1] - starts[vertex] + 1
  }

  /** Evens out one value for each vertex. */
  spread(values: Float64Array, rounds: number): void {
    const { starts, neighbors } = this
    const before = new Float64Array(values.length)
    for (let round = 0; round < rounds; round++) {
      before.set(values)
      for (let vertex = 0; vertex < values.length; vertex++) {
        const end = starts[vertex + 1]
        for (let link = starts[vertex]; link < end; link++) values[vertex] += before[neighbors[link]]
        values[vertex] /= end - starts[vertex] + 1
      }
    }
  }
}
