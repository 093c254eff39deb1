import { dot, norm, subtract, type Vec3 } from '../../core/vector'
import { float32Error, meshBounds } from '../mesh/measure'
import { filterTriangles, nextEdge, previousEdge, triangleOf } from '../mesh/topology'
import type { TriangleMesh } from '../types'
import { areaVector, SliverRemover } from './single-precision'

/** Sines of a facet's least angle. Below the first it is flipped if that helps, and below the second it is a sliver. */
const POOR = Math.sin((25 * Math.PI) / 180)
const SLIVER = Math.sin((8 * Math.PI) / 180)
const MAX_SWEEPS = 8
const MAX_SPLITTINGS = 40
/** Refinement stops at so many times the facets, or at this many if that is more. */
const MAX_GROWTH = 6
const ALWAYS_ALLOWED = 200_000
/** In units of round-off. No shorter edge is split. */
const SHORTEST_SPLIT = 100

/** The sine of a triangle's least angle. */
function quality(a: Vec3, b: Vec3, c: Vec3): number {
  const [u, v, w] = [norm(subtract(a, b)), norm(subtract(b, c)), norm(subtract(c, a))]
  return (norm(areaVector(a, b, c)) * Math.min(u, v, w)) / (u * v * w) || 0
}

/** Raises the least angles of a closed mesh. Face 0 may move by `detail`, and every other by round-off alone. */
class FacetImprover extends SliverRemover {
  private qualityOf(first: number): number {
    const { positions, triangles } = this
    const squared = (edge: number): number => {
      const [a, b] = [3 * triangles[edge], 3 * triangles[nextEdge(edge)]]
      return (
        (positions[a] - positions[b]) ** 2 +
        (positions[a + 1] - positions[b + 1]) ** 2 +
        (positions[a + 2] - positions[b + 2]) ** 2
      )
    }
    const u = squared(first)
    const v = squared(first + 1)
    const w = squared(first + 2)
    return Math.sqrt((Math.max(0, 4 * u * v - (u + v - w) ** 2) * Math.min(u, v, w)) / (4 * u * v * w)) || 0
  }

  private byLength(edge: number): number[] {
    const first = 3 * triangleOf(edge)
    return [first, first + 1, first + 2].sort((a, b) => this.length(a) - this.length(b) || a - b)
  }

  /** Whether the other diagonal of an edge's triangles would leave the surface where it is. */
  private isFlat(edge: number): boolean {
    const twin = this.twins[edge]
    const [a, b, c, d] = [edge, twin, previousEdge(edge), previousEdge(twin)].map((at) => this.start(at))
    const [own, other] = [areaVector(a, b, c), areaVector(b, a, d)]
    const isFree = this.faces?.[triangleOf(edge)] === 0 && this.faces[triangleOf(twin)] === 0
    const allowed = Math.max(2 * this.grain, isFree ? this.detail : 0)
    return dot(own, other) >= 0 && Math.abs(dot(subtract(d, a), own)) <= allowed * Math.max(norm(own), norm(other))
  }

  private flipIfBetter(edge: number): boolean {
    const twin = this.twins[edge]
    if (this.faces?.[triangleOf(edge)] !== this.faces?.[triangleOf(twin)]) return false
    const [a, b, c, d] = [edge, twin, previousEdge(edge), previousEdge(twin)].map((at) => this.start(at))
    if (Math.min(quality(d, b, c), quality(c, a, d)) <= 1.01 * Math.min(quality(a, b, c), quality(b, a, d)))
      return false
    const [first, second] = [areaVector(d, b, c), areaVector(c, a, d)]
    if (dot(first, second) <= 0.8 * norm(first) * norm(second) || !this.isFlat(edge) || !this.canFlip(edge))
      return false
    this.flip(edge)
    return true
  }

  private collapseIfBetter(edge: number): boolean {
    if (!this.canCollapse(edge) || this.collapseError(edge) > 1) return false
    const to = this.start(nextEdge(edge))
    let before = Math.min(...[edge, this.twins[edge]].map((at) => this.qualityOf(3 * triangleOf(at))))
    let after = 1
    for (let at = this.around(edge); at !== nextEdge(this.twins[edge]); at = this.around(at)) {
      const [b, c] = [this.start(nextEdge(at)), this.start(previousEdge(at))]
      const [old, fresh] = [areaVector(this.start(at), b, c), areaVector(to, b, c)]
      if (dot(old, fresh) < 0.8 * norm(old) * norm(fresh)) return false
      before = Math.min(before, this.qualityOf(3 * triangleOf(at)))
      after = Math.min(after, quality(to, b, c))
    }
    if (after <= before) return false
    this.collapse(edge)
    return true
  }

  /** Flips around the vertices that are marked, or around all, and collapses slivers if it `mayCollapse`. */
  improve(mayCollapse: boolean, marked?: Uint8Array): this {
    const { triangles, twins } = this
    for (let sweep = 0, changed = true; changed && sweep < MAX_SWEEPS; sweep++) {
      const touched = new Uint8Array(this.positions.length / 3)
      changed = false
      for (let first = 0; first < twins.length; first += 3) {
        const corners = triangles.subarray(first, first + 3)
        if (twins[first] < 0 || (marked && !(marked[corners[0]] | marked[corners[1]] | marked[corners[2]]))) continue
        const own = this.qualityOf(first)
        if (own >= POOR) continue
        const [[shortest, middle, longest], before] = [this.byLength(first), [...corners]]
        const collapses = mayCollapse && own < 1.5 * SLIVER ? [shortest, twins[shortest], middle, twins[middle]] : []
        if (
          !collapses.some((edge) => this.collapseIfBetter(edge)) &&
          !this.flipIfBetter(longest) &&
          !this.flipIfBetter(middle)
        )
          continue
        for (const vertex of before) touched[vertex] = 1
        changed = true
      }
      marked = touched
    }
    return this
  }

  /** Rivara's refinement: from each sliver across longest edges, to one that is the longest on both its sides. */
  edgesToSplit(): Set<number> {
    const { twins } = this
    const edges = new Set<number>()
    for (let first = 0; first < twins.length; first += 3) {
      if (this.qualityOf(first) >= SLIVER) continue
      const [, middle, longest] = this.byLength(first)
      // An angle between two creases belongs to the shape.
      if (!this.isFlat(middle) && !this.isFlat(longest)) continue
      let edge = longest
      for (
        let next = this.byLength(twins[edge])[2];
        this.length(next) > this.length(edge);
        next = this.byLength(twins[edge])[2]
      )
        edge = next
      // A vertex beside a crease would be too near to it, so the crease takes the vertex.
      const beside = [edge, twins[edge]]
        .filter((at) => this.qualityOf(3 * triangleOf(at)) < POOR)
        .map((at) => this.byLength(at)[1])
      if (this.isFlat(edge)) edge = beside.find((at) => !this.isFlat(at)) ?? edge
      if (this.length(edge) > SHORTEST_SPLIT * this.grain) edges.add(Math.min(edge, twins[edge]))
    }
    return edges
  }

  /** The mesh with a vertex in the middle of each edge, as long as no triangle is split twice. */
  split(edges: Set<number>): TriangleMesh {
    const [positions, triangles] = [[...this.positions], [...this.triangles]]
    const isSplit = new Uint8Array(triangles.length / 3)
    for (const edge of edges) {
      const halves = [edge, this.twins[edge]]
      if (halves.some((half) => isSplit[triangleOf(half)])) continue
      const [[from, to], vertex] = [halves.map((half) => this.start(half)), positions.length / 3]
      positions.push(...from.map((x, axis) => Math.fround((x + to[axis]) / 2)))
      for (const half of halves) {
        triangles.push(vertex, triangles[nextEdge(half)], triangles[previousEdge(half)])
        triangles[nextEdge(half)] = vertex
        isSplit[triangleOf(half)] = 1
      }
    }
    return { positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) }
  }
}

const grainOf = (mesh: TriangleMesh): number => 8 * float32Error(meshBounds(mesh))

/** Collapses and flips the slivers that booleans leave. Face 0 is free form, and may move by up to `detail`. */
export function removeSlivers(mesh: TriangleMesh, detail: number): TriangleMesh {
  const { positions, triangles, twins, faces } = new FacetImprover(mesh, grainOf(mesh), detail).improve(true)
  return filterTriangles({ positions, triangles, faces }, (triangle) => twins[3 * triangle] >= 0)
}

/** The same surface in float32, with its slivers split and flipped away, so that a mesher can fill it. */
export function refineSlivers({ positions, triangles }: TriangleMesh): TriangleMesh {
  let mesh: TriangleMesh = { positions, triangles }
  const [grain, most] = [grainOf(mesh), Math.max(MAX_GROWTH * triangles.length, 3 * ALWAYS_ALLOWED)]
  let fresh: Uint8Array | undefined
  for (let pass = 0; ; pass++) {
    const improver = new FacetImprover(mesh, grain, 0).improve(false, fresh)
    const edges = pass < MAX_SPLITTINGS && mesh.triangles.length < most ? improver.edgesToSplit() : undefined
    if (!edges?.size) return improver.toMesh()
    mesh = improver.split(edges)
    fresh = new Uint8Array(mesh.positions.length / 3).fill(1, improver.positions.length / 3)
  }
}
