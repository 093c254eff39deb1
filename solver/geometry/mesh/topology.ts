import type { TriangleMesh } from '../types'

// Half-edge e runs from vertex triangles[e] to vertex triangles[nextEdge(e)], in triangle e / 3.
export const nextEdge = (edge: number): number => (edge % 3 === 2 ? edge - 2 : edge + 1)
export const previousEdge = (edge: number): number => (edge % 3 === 0 ? edge + 2 : edge - 1)
export const triangleOf = (edge: number): number => (edge / 3) | 0

/** Numbers distinct triples of 32-bit integers in the order of their first appearance. */
export class TripleIndex {
  count = 0
  private readonly slots: Int32Array
  private readonly keys: Int32Array

  constructor(capacity: number) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * capacity + 2)))
    this.keys = new Int32Array(3 * capacity)
  }

  /** The triple's number, or -1. */
  find(a: number, b: number, c: number): number {
    return this.slots[this.slotOf(a, b, c)] - 1
  }

  add(a: number, b: number, c: number): number {
    const slot = this.slotOf(a, b, c)
    if (this.slots[slot] === 0) {
      this.keys[3 * this.count] = a
      this.keys[3 * this.count + 1] = b
      this.keys[3 * this.count + 2] = c
      this.slots[slot] = ++this.count
    }
    return this.slots[slot] - 1
  }

  private slotOf(a: number, b: number, c: number): number {
    const { slots, keys } = this
    const mask = slots.length - 1
    for (let slot = scramble(scramble(scramble(a) ^ b) ^ c) & mask; ; slot = (slot + 1) & mask) {
      const at = 3 * (slots[slot] - 1)
      if (at < 0 || (keys[at] === a && keys[at + 1] === b && keys[at + 2] === c)) return slot
    }
  }
}

export function scramble(value: number): number {
  const mixed = Math.imul(value ^ (value >>> 16), 0x45d9f3b)
  return mixed ^ (mixed >>> 15)
}

export class DisjointSets {
  private readonly parents: Int32Array

  constructor(size: number) {
    this.parents = new Int32Array(size)
    for (let i = 0; i < size; i++) this.parents[i] = i
  }

  /** The lowest member of the set. */
  find(member: number): number {
    const { parents } = this
    while (parents[member] !== member) member = parents[member] = parents[parents[member]]
    return member
  }

  join(a: number, b: number): void {
    const first = this.find(a)
    const second = this.find(b)
    this.parents[Math.max(first, second)] = Math.min(first, second)
  }

  /** Numbers the sets from 0. */
  label(): Labels {
    const labels = new Uint32Array(this.parents.length)
    let count = 0
    for (let i = 0; i < labels.length; i++) {
      const root = this.find(i)
      labels[i] = root === i ? count++ : labels[root]
    }
    return { labels, count }
  }
}

export interface Labels {
  labels: Uint32Array
  count: number
}

/** The indices that carry each label. */
export function groupByLabel({ labels, count }: Labels): number[][] {
  const groups = Array.from({ length: count }, (): number[] => [])
  for (let i = 0; i < labels.length; i++) groups[labels[i]].push(i)
  return groups
}

/** Links the half-edges that join the same two vertices, whichever way they run, into a ring. */
export function edgeRings(triangles: Uint32Array): Int32Array {
  const rings = new Int32Array(triangles.length)
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(1.2 * triangles.length + 2))).fill(-1)
  const mask = slots.length - 1
  for (let edge = 0; edge < triangles.length; edge++) {
    const from = triangles[edge]
    const to = triangles[nextEdge(edge)]
    for (let slot = scramble(scramble(Math.min(from, to)) + Math.max(from, to)) & mask; ; slot = (slot + 1) & mask) {
      const other = slots[slot]
      if (other < 0) {
        slots[slot] = rings[edge] = edge
        break
      }
      const a = triangles[other]
      const b = triangles[nextEdge(other)]
      if ((a === to && b === from) || (a === from && b === to)) {
        rings[edge] = rings[other]
        rings[other] = edge
        break
      }
    }
  }
  return rings
}

/** The opposite of each half-edge, or -1 where the surface is open, branches or is flipped. */
export function edgeTwins(triangles: Uint32Array): Int32Array {
  const rings = edgeRings(triangles)
  return rings.map((other, edge) => (rings[other] === edge && triangles[other] !== triangles[edge] ? other : -1))
}

/** The connected shell of each triangle. */
export function labelShells({ positions, triangles }: TriangleMesh): Labels {
  const sets = new DisjointSets(positions.length / 3)
  for (let edge = 0; edge < triangles.length; edge += 3) {
    sets.join(triangles[edge], triangles[edge + 1])
    sets.join(triangles[edge], triangles[edge + 2])
  }
  const shellOfRoot = new Int32Array(positions.length / 3).fill(-1)
  const labels = new Uint32Array(triangles.length / 3)
  let count = 0
  for (let triangle = 0; triangle < labels.length; triangle++) {
    const root = sets.find(triangles[3 * triangle])
    if (shellOfRoot[root] < 0) shellOfRoot[root] = count++
    labels[triangle] = shellOfRoot[root]
  }
  return { labels, count }
}

/** The given triangles, with only the vertices that they use. */
export function extractTriangles(mesh: TriangleMesh, chosen: ArrayLike<number>): TriangleMesh {
  const capacity = Math.min(3 * chosen.length, mesh.positions.length / 3)
  const vertices = new TripleIndex(capacity)
  const positions = new Float64Array(3 * capacity)
  const triangles = new Uint32Array(3 * chosen.length)
  for (let corner = 0; corner < triangles.length; corner++) {
    const old = mesh.triangles[3 * chosen[triangleOf(corner)] + (corner % 3)]
    const vertex = (triangles[corner] = vertices.add(old, 0, 0))
    for (let axis = 0; axis < 3; axis++) positions[3 * vertex + axis] = mesh.positions[3 * old + axis]
  }
  const { faces } = mesh
  return {
    positions: positions.slice(0, 3 * vertices.count),
    triangles,
    ...(faces && { faces: Uint32Array.from(chosen, (triangle) => faces[triangle]) }),
  }
}

export function filterTriangles(mesh: TriangleMesh, keep: (triangle: number) => boolean): TriangleMesh {
  const chosen = new Uint32Array(mesh.triangles.length / 3)
  let count = 0
  for (let triangle = 0; triangle < chosen.length; triangle++) if (keep(triangle)) chosen[count++] = triangle
  return extractTriangles(mesh, chosen.subarray(0, count))
}

export function flipTriangle(triangles: Uint32Array, triangle: number): void {
  const second = triangles[3 * triangle + 1]
  triangles[3 * triangle + 1] = triangles[3 * triangle + 2]
  triangles[3 * triangle + 2] = second
}
