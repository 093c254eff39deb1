import { cross, dot, norm, subtract, vec3At, type Vec3 } from '../../core/vector'
import { EditableMesh } from '../mesh/editable-mesh'
import { areaVectors, float32Error, meshBounds, normalizeAll, vertexNormals } from '../mesh/measure'
import { nextEdge, previousEdge, triangleOf, TripleIndex } from '../mesh/topology'
import type { TriangleMesh } from '../types'

/** Below this ratio of height to length, a reader that works in float32 finds another normal than the file's. */
const THINNEST = 1e-4
const MAX_PASSES = 12

/**
 * Rounds a closed mesh to float32 so that it survives as an STL, where only equal coordinates say what is joined:
 * no triangle is degenerate and no two vertices coincide. The surface moves by a few units in the last place. Face 0
 * is free form, and may move by up to `detail` to lose triangles that are smaller than that.
 */
export function roundToSingle(mesh: TriangleMesh, detail: number): TriangleMesh {
  const grain = 8 * float32Error(meshBounds(mesh))
  const cleaner = new SliverRemover({ ...mesh, positions: mesh.positions.map(Math.fround) }, grain, detail)
  for (let pass = 0; pass < MAX_PASSES && cleaner.sweep(); pass++);
  const cleaned = cleaner.toMesh()
  separateVertices(cleaned, grain)
  return cleaned
}

export const areaVector = (a: Vec3, b: Vec3, c: Vec3): Vec3 => cross(subtract(b, a), subtract(c, a))
const distance = (a: Vec3, b: Vec3): number => norm(subtract(a, b))

export class SliverRemover extends EditableMesh {
  readonly faces: Uint32Array | undefined

  constructor(
    mesh: TriangleMesh,
    protected readonly grain: number,
    protected readonly detail: number,
  ) {
    super(mesh)
    this.faces = mesh.faces
  }

  /** Whether anything changed. */
  sweep(): boolean {
    const areas = normalizeAll(areaVectors(this))
    let changed = false
    for (let first = 0; first < this.twins.length; first += 3) {
      if (this.twins[first] < 0 || !this.maySliver(first, areas[first / 3])) continue
      const edges = [first, first + 1, first + 2]
      if (this.soundness(this.start(first), this.start(first + 1), this.start(first + 2)) >= 1) continue
      const [shortest, middle, longest] = edges.sort((a, b) => this.length(a) - this.length(b))
      changed =
        this.tryCollapse(shortest) ||
        this.tryFlip(longest) ||
        this.tryCollapse(middle) ||
        this.tryFlip(middle) ||
        changed
    }
    return changed
  }

  /** A cheap first test, from the perimeter measured along the axes. */
  private maySliver(first: number, area: number): boolean {
    const { positions, triangles } = this
    let perimeter = 0
    for (let edge = first; edge < first + 3; edge++) {
      for (let axis = 0; axis < 3; axis++) {
        perimeter += Math.abs(positions[3 * triangles[edge] + axis] - positions[3 * triangles[nextEdge(edge)] + axis])
      }
    }
    return area <= perimeter * (this.grain + THINNEST * perimeter) + this.detail ** 2
  }

  protected start(edge: number): Vec3 {
    return vec3At(this.positions, this.triangles[edge])
  }

  protected length(edge: number): number {
    return distance(this.start(edge), this.start(nextEdge(edge)))
  }

  /** A triangle's height over the least that it should have. */
  private soundness(a: Vec3, b: Vec3, c: Vec3): number {
    const length = Math.max(distance(a, b), distance(b, c), distance(c, a))
    return norm(areaVector(a, b, c)) / Math.max(length * this.grain, THINNEST * length ** 2, this.detail ** 2) || 0
  }

  /** How far the surface moves, over how far it may, when a half-edge's start goes to its end. */
  protected collapseError(edge: number): number {
    const [from, to] = [this.start(edge), this.start(nextEdge(edge))]
    let error = 0
    for (let at = this.around(edge); at !== nextEdge(this.twins[edge]); at = this.around(at)) {
      const [b, c] = [this.start(nextEdge(at)), this.start(previousEdge(at))]
      const [before, after] = [areaVector(from, b, c), areaVector(to, b, c)]
      if (dot(before, after) <= 0 && norm(after) + norm(before) > 4 * this.grain * distance(b, c)) return Infinity
      const allowed = Math.max(2 * this.grain, this.faces?.[triangleOf(at)] === 0 ? this.detail : 0)
      error = Math.max(
        error,
        Math.abs(dot(subtract(to, from), before)) / Math.max(norm(before), norm(after)) / allowed || 0,
      )
    }
    return error
  }

  private tryCollapse(edge: number): boolean {
    if (!this.canCollapse(edge)) return false
    const twin = this.twins[edge]
    const [forward, backward] = [this.collapseError(edge), this.collapseError(twin)]
    if (Math.min(forward, backward) > 1 && this.length(edge) > this.grain) return false
    this.collapse(forward <= backward ? edge : twin)
    return true
  }

  private tryFlip(edge: number): boolean {
    const twin = this.twins[edge]
    const [a, b, c, d] = [edge, twin, previousEdge(edge), previousEdge(twin)].map((at) => this.start(at))
    const before = Math.min(this.soundness(a, b, c), this.soundness(b, a, d))
    if (Math.min(this.soundness(d, b, c), this.soundness(c, a, d)) <= before) return false
    const across = areaVector(b, a, d)
    const isFlat = Math.abs(dot(subtract(c, a), across)) <= 2 * this.grain * norm(across)
    if (!isFlat || dot(areaVector(d, b, c), areaVector(c, a, d)) <= 0 || !this.canFlip(edge)) return false
    this.flip(edge)
    return true
  }
}

/** Where the surface touches itself, draws one side back into the material. */
function separateVertices(mesh: TriangleMesh, grain: number): void {
  const { positions } = mesh
  const taken = new TripleIndex(positions.length / 3)
  const point = new Float32Array(3)
  const bits = new Int32Array(point.buffer)
  let normals: Float64Array | undefined
  for (let at = 0; at < positions.length; at += 3) {
    // Adding 0 turns -0 into 0.
    for (let axis = 0; axis < 3; axis++) point[axis] = positions[at + axis] + 0
    while (taken.add(bits[0], bits[1], bits[2]) !== at / 3) {
      normals ??= vertexNormals(mesh).normals
      const normal = vec3At(normals, at / 3)
      for (let axis = 0; axis < 3; axis++) point[axis] -= grain * (norm(normal) > 0 ? normal[axis] : 1)
    }
    positions.set(point, at)
  }
}
