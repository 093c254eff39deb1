import type { TriangleMesh } from '../types'
import { edgeTwins, filterTriangles, nextEdge, previousEdge, triangleOf } from './topology'

/** A closed manifold mesh whose edges can be collapsed and flipped. Both keep its topology. */
export class EditableMesh {
  readonly positions: Float64Array
  readonly triangles: Uint32Array
  /** -1 in a triangle that is gone. */
  readonly twins: Int32Array
  private readonly marks: Int32Array
  private mark = 0

  constructor(mesh: TriangleMesh) {
    this.positions = mesh.positions.slice()
    this.triangles = mesh.triangles.slice()
    this.twins = edgeTwins(this.triangles)
    this.marks = new Int32Array(this.positions.length / 3)
  }

  /** The next half-edge that leaves the same vertex. */
  around(edge: number): number {
    return this.twins[previousEdge(edge)]
  }

  /** The link condition: the ends may share no neighbour but the two beside the edge. */
  canCollapse(edge: number): boolean {
    const { triangles, marks } = this
    const twin = this.twins[edge]
    const mark = ++this.mark
    let neighbors = 0
    let shared = 0
    for (let at = this.around(edge); at !== edge; at = this.around(at), neighbors++)
      marks[triangles[nextEdge(at)]] = mark
    for (let at = this.around(twin); at !== twin; at = this.around(at), neighbors++) {
      if (marks[triangles[nextEdge(at)]] === mark) shared++
    }
    return shared === 2 && neighbors > 4
  }

  /** Merges the start of a half-edge into its end. */
  collapse(edge: number): void {
    const { triangles, twins } = this
    const twin = twins[edge]
    const kept = triangles[twin]
    for (let at = this.around(edge); at !== edge; at = this.around(at)) triangles[at] = kept
    this.closeUp(edge)
    this.closeUp(twin)
  }

  canFlip(edge: number): boolean {
    const { triangles } = this
    const across = triangles[previousEdge(this.twins[edge])]
    const first = previousEdge(edge)
    for (let at = this.around(first); at !== first; at = this.around(at)) {
      if (triangles[nextEdge(at)] === across) return false
    }
    return triangles[first] !== across
  }

  /** Replaces an edge by the other diagonal of its two triangles. */
  flip(edge: number): void {
    const { triangles, twins } = this
    const twin = twins[edge]
    const [before, twinBefore] = [previousEdge(edge), previousEdge(twin)]
    const [outer, twinOuter] = [twins[before], twins[twinBefore]]
    const [apex, twinApex] = [triangles[before], triangles[twinBefore]]
    triangles[edge] = twinApex
    triangles[twin] = apex
    this.pair(edge, twinOuter)
    this.pair(twin, outer)
    this.pair(before, twinBefore)
  }

  toMesh(): TriangleMesh {
    const { positions, triangles, twins } = this
    return filterTriangles({ positions, triangles }, (triangle) => twins[3 * triangle] >= 0)
  }

  private closeUp(edge: number): void {
    const { twins } = this
    this.pair(twins[nextEdge(edge)], twins[previousEdge(edge)])
    const first = 3 * triangleOf(edge)
    twins[first] = twins[first + 1] = twins[first + 2] = -1
  }

  private pair(a: number, b: number): void {
    this.twins[a] = b
    this.twins[b] = a
  }
}
