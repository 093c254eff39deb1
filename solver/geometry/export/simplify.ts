import type { Interrupt } from '../../core/errors'
import { EditableMesh } from '../mesh/editable-mesh'
import { areaVectors, normalizeAll } from '../mesh/measure'
import type { Vec2 } from '../mesh/polygon'
import { nextEdge, previousEdge } from '../mesh/topology'
import type { TriangleMesh } from '../types'

/** The fraction of the squared tolerance that each pass allows, so that the cheapest collapses come first. */
const PASSES = [0.05, 0.15, 0.3, 0.6, 1, 1, 1, 1]
/** Twice the area over the sum of the squared sides from the new vertex: 0.43 for an equilateral triangle. */
const MIN_QUALITY = 0.04
/** The same where no facet is to be a sliver. */
const TIDY_QUALITY = 0.13
const MIN_NORMAL_COSINE = 0.75
/** A symmetric 4×4 matrix, and the area that it stands for. */
const QUADRIC_SIZE = 11

/**
 * Collapses edges while the root-mean-square distance to the original surface stays within `tolerance` (Garland and
 * Heckbert's quadrics). Each new vertex is placed so that the volume is unchanged, so thin struts keep their section.
 */
export function simplifyMesh(
  mesh: TriangleMesh,
  tolerance: number,
  interrupt: Interrupt,
  isTidy = false,
): TriangleMesh {
  const simplifier = new Simplifier(mesh, isTidy ? TIDY_QUALITY : MIN_QUALITY)
  PASSES.forEach((fraction, pass) => {
    interrupt()
    simplifier.sweep(pass + 1, fraction * tolerance ** 2, fraction === PASSES[pass - 1])
  })
  return simplifier.toMesh()
}

class Simplifier extends EditableMesh {
  private readonly quadrics: Float64Array
  /** The pass in which each vertex last moved. */
  private readonly moved: Uint8Array
  private readonly target = new Float64Array(3)
  private readonly sums = new Float64Array(4)

  constructor(
    mesh: TriangleMesh,
    private readonly minQuality: number,
  ) {
    super(mesh)
    const { positions, triangles } = mesh
    const quadrics = (this.quadrics = new Float64Array((QUADRIC_SIZE * positions.length) / 3))
    this.moved = new Uint8Array(positions.length / 3)
    const normals = areaVectors(mesh)
    const areas = normalizeAll(normals)
    const plane = new Float64Array(4)
    for (let triangle = 0; triangle < areas.length; triangle++) {
      plane[3] = 0
      for (let axis = 0; axis < 3; axis++) {
        plane[axis] = normals[3 * triangle + axis]
        plane[3] -= plane[axis] * positions[3 * triangles[3 * triangle] + axis]
      }
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        let at = QUADRIC_SIZE * triangles[corner]
        for (let i = 0; i < 4; i++) for (let j = i; j < 4; j++) quadrics[at++] += areas[triangle] * plane[i] * plane[j]
        quadrics[at] += areas[triangle]
      }
    }
  }

  sweep(pass: number, limit: number, isRepeat: boolean): void {
    const { positions, triangles, twins, quadrics, moved, target } = this
    for (let edge = 0; edge < twins.length; edge++) {
      if (twins[edge] < edge) continue
      const from = triangles[edge]
      const to = triangles[twins[edge]]
      const lastMove = Math.max(moved[from], moved[to])
      if (lastMove === pass || (isRepeat && lastMove < pass - 1)) continue
      for (let axis = 0; axis < 3; axis++) target[axis] = (positions[3 * from + axis] + positions[3 * to + axis]) / 2
      if (this.error(from, to) > 3 * limit) continue
      this.keepVolume(edge)
      if (!(this.error(from, to) <= limit)) continue
      if (!this.keepsShape(edge) || !this.keepsShape(twins[edge]) || !this.canCollapse(edge)) continue
      this.collapse(edge)
      for (let axis = 0; axis < 3; axis++) positions[3 * to + axis] = target[axis]
      for (let i = 0; i < QUADRIC_SIZE; i++) quadrics[QUADRIC_SIZE * to + i] += quadrics[QUADRIC_SIZE * from + i]
      moved[to] = pass
    }
  }

  /** The mean squared distance from the target to the planes that two vertices stand for. */
  private error(a: number, b: number): number {
    const { quadrics } = this
    const area = quadrics[QUADRIC_SIZE * a + 10] + quadrics[QUADRIC_SIZE * b + 10]
    return (this.evaluate(QUADRIC_SIZE * a) + this.evaluate(QUADRIC_SIZE * b)) / area
  }

  private evaluate(at: number): number {
    const q = this.quadrics
    const x = this.target[0]
    const y = this.target[1]
    const z = this.target[2]
    return (
      x * (q[at] * x + 2 * (q[at + 1] * y + q[at + 2] * z + q[at + 3])) +
      y * (q[at + 4] * y + 2 * (q[at + 5] * z + q[at + 6])) +
      z * (q[at + 7] * z + 2 * q[at + 8]) +
      q[at + 9]
    )
  }

  /** Moves the target along the normal until the new triangles enclose what the old ones did. */
  private keepVolume(edge: number): void {
    const { sums, target } = this
    sums[0] = sums[1] = sums[2] = sums[3] = 0
    this.addCones(edge)
    this.addCones(this.twins[edge])
    const step = sums[3] / (sums[0] ** 2 + sums[1] ** 2 + sums[2] ** 2)
    for (let axis = 0; axis < 3; axis++) target[axis] += step * sums[axis]
  }

  /** Sums the area vectors from the target to the far sides of a vertex's triangles, and the volumes up to the vertex. */
  private addCones(edge: number): void {
    const { positions, triangles, target, sums } = this
    const last = nextEdge(this.twins[edge])
    let nx = 0
    let ny = 0
    let nz = 0
    for (let at = this.around(edge); at !== last; at = this.around(at)) {
      const b = 3 * triangles[nextEdge(at)]
      const c = 3 * triangles[previousEdge(at)]
      const ux = positions[b] - target[0]
      const uy = positions[b + 1] - target[1]
      const uz = positions[b + 2] - target[2]
      const vx = positions[c] - target[0]
      const vy = positions[c + 1] - target[1]
      const vz = positions[c + 2] - target[2]
      nx += uy * vz - uz * vy
      ny += uz * vx - ux * vz
      nz += ux * vy - uy * vx
    }
    const a = 3 * triangles[edge]
    sums[0] += nx
    sums[1] += ny
    sums[2] += nz
    sums[3] +=
      nx * (positions[a] - target[0]) + ny * (positions[a + 1] - target[1]) + nz * (positions[a + 2] - target[2])
  }

  /** Whether moving a half-edge's start to the target neither turns a triangle far nor makes it a sliver. */
  private keepsShape(edge: number): boolean {
    const { positions, triangles, target } = this
    const last = nextEdge(this.twins[edge])
    const a = 3 * triangles[edge]
    const dx = target[0] - positions[a]
    const dy = target[1] - positions[a + 1]
    const dz = target[2] - positions[a + 2]
    for (let at = this.around(edge); at !== last; at = this.around(at)) {
      const b = 3 * triangles[nextEdge(at)]
      const c = 3 * triangles[previousEdge(at)]
      const ux = positions[b] - target[0]
      const uy = positions[b + 1] - target[1]
      const uz = positions[b + 2] - target[2]
      const wx = positions[c] - positions[b]
      const wy = positions[c + 1] - positions[b + 1]
      const wz = positions[c + 2] - positions[b + 2]
      const nx = uy * wz - uz * wy
      const ny = uz * wx - ux * wz
      const nz = ux * wy - uy * wx
      const ox = nx + dy * wz - dz * wy
      const oy = ny + dz * wx - dx * wz
      const oz = nz + dx * wy - dy * wx
      const area = Math.sqrt(nx * nx + ny * ny + nz * nz)
      const oldArea = Math.sqrt(ox * ox + oy * oy + oz * oz)
      if (nx * ox + ny * oy + nz * oz <= MIN_NORMAL_COSINE * area * oldArea) return false
      const size = ux * ux + uy * uy + uz * uz + wx * wx + wy * wy + wz * wz
      if (area < this.minQuality * size && area < 2 * oldArea) return false
    }
    return true
  }
}

/** Drops the points of a closed loop that lie within `tolerance` of the side that replaces them. */
export function simplifyLoop(loop: Vec2[], tolerance: number): Vec2[] {
  const spans = (from: number, to: number): boolean => {
    const [[ax, ay], [bx, by]] = [loop[from], loop[to % loop.length]]
    const limit = tolerance * Math.hypot(bx - ax, by - ay)
    for (let i = from + 1; i < to; i++) {
      if (Math.abs((loop[i][0] - ax) * (by - ay) - (loop[i][1] - ay) * (bx - ax)) >= limit) return false
    }
    return true
  }
  const kept: Vec2[] = []
  for (let from = 0, to = 1; from < loop.length; from = to++) {
    while (to < loop.length && spans(from, to + 1)) to++
    kept.push(loop[from])
  }
  return kept.length >= 3 ? kept : loop
}
