import { norm, subtract, vec3At } from '../../core/vector'
import { meshBounds } from '../mesh/measure'
import { DisjointSets, filterTriangles, nextEdge, triangleOf, TripleIndex } from '../mesh/topology'
import type { TriangleMesh } from '../types'

/** Joins the vertices that are equal to 30 bits of the mesh's size. */
export function weldExact(mesh: TriangleMesh): TriangleMesh {
  const { positions } = mesh
  const { min, max } = meshBounds(mesh)
  const [x, y, z] = min
  const scale = 2 ** 30 / Math.max(...subtract(max, min))
  const index = new TripleIndex(positions.length / 3)
  const merged = new Uint32Array(positions.length / 3)
  const welded = new Float64Array(positions.length)
  for (let at = 0; at < positions.length; at += 3) {
    const vertex = index.add(
      ((positions[at] - x) * scale) | 0,
      ((positions[at + 1] - y) * scale) | 0,
      ((positions[at + 2] - z) * scale) | 0,
    )
    merged[at / 3] = vertex
    for (let axis = 0; axis < 3; axis++) welded[3 * vertex + axis] = positions[at + axis]
  }
  return renumber({ ...mesh, positions: welded.slice(0, 3 * index.count) }, (vertex) => merged[vertex])
}

/** Joins those of the given vertices that lie within `tolerance` of an earlier one. Undefined if none do. */
export function weldNear(mesh: TriangleMesh, vertices: Uint32Array, tolerance: number): TriangleMesh | undefined {
  const { positions } = mesh
  const { min } = meshBounds(mesh)
  const cellOf = (vertex: number, axis: number, shift: number): number =>
    Math.floor((positions[3 * vertex + axis] - min[axis] + shift) / (8 * tolerance))
  const cells = new TripleIndex(vertices.length)
  // The vertices that stay, linked cell by cell. They are a tolerance apart, so a cell holds a bounded number.
  const heads = new Int32Array(vertices.length).fill(-1)
  const links = new Int32Array(positions.length / 3)
  const findNear = (vertex: number): number => {
    for (let i = cellOf(vertex, 0, -tolerance); i <= cellOf(vertex, 0, tolerance); i++)
      for (let j = cellOf(vertex, 1, -tolerance); j <= cellOf(vertex, 1, tolerance); j++)
        for (let k = cellOf(vertex, 2, -tolerance); k <= cellOf(vertex, 2, tolerance); k++) {
          const cell = cells.find(i, j, k)
          for (let other = cell < 0 ? -1 : heads[cell]; other >= 0; other = links[other]) {
            if (norm(subtract(vec3At(positions, vertex), vec3At(positions, other))) <= tolerance) return other
          }
        }
    return -1
  }
  const sets = new DisjointSets(positions.length / 3)
  let isChanged = false
  for (const vertex of vertices) {
    const near = findNear(vertex)
    if (near >= 0) {
      sets.join(vertex, near)
      isChanged = true
    } else {
      const cell = cells.add(cellOf(vertex, 0, 0), cellOf(vertex, 1, 0), cellOf(vertex, 2, 0))
      links[vertex] = heads[cell]
      heads[cell] = vertex
    }
  }
  return isChanged ? renumber(mesh, (vertex) => sets.find(vertex)) : undefined
}

/** Also drops the triangles that then repeat a vertex. */
export function renumber(mesh: TriangleMesh, numberOf: (vertex: number) => number): TriangleMesh {
  const triangles = mesh.triangles.map(numberOf)
  const collapsed = new Set<number>()
  for (let edge = 0; edge < triangles.length; edge++) {
    if (triangles[edge] === triangles[nextEdge(edge)]) collapsed.add(triangleOf(edge))
  }
  const result = { ...mesh, triangles }
  return collapsed.size === 0 ? result : filterTriangles(result, (triangle) => !collapsed.has(triangle))
}

/**
 * Keeps one of each set of triangles on the same three vertices. Where they face both ways, as between two solids
 * that touch, it keeps none, unless nothing would be left of a double-sided surface.
 */
export function dropDuplicates(mesh: TriangleMesh): TriangleMesh {
  const { triangles } = mesh
  const count = triangles.length / 3
  const index = new TripleIndex(count)
  const sets = new Uint32Array(count)
  const firsts = new Uint32Array(count)
  const facings = new Uint8Array(count)
  for (let triangle = 0; triangle < count; triangle++) {
    const a = triangles[3 * triangle]
    const b = triangles[3 * triangle + 1]
    const c = triangles[3 * triangle + 2]
    const low = Math.min(a, b, c)
    const high = Math.max(a, b, c)
    const set = (sets[triangle] = index.add(low, a + b + c - low - high, high))
    if (facings[set] === 0) firsts[set] = triangle
    facings[set] |= Number(a < b) + Number(b < c) + Number(c < a)
  }
  if (index.count === count) return mesh
  const isDoubleSided = facings.every((facing) => facing === 0 || facing === 3)
  return filterTriangles(
    mesh,
    (triangle) => firsts[sets[triangle]] === triangle && (isDoubleSided || facings[sets[triangle]] !== 3),
  )
}
