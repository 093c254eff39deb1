import { norm, subtract, vec3At, type Bounds, type Vec3 } from '../../core/vector'
import type { TriangleMesh } from '../types'
import { labelShells, type Labels } from './topology'

export function meshBounds({ positions }: Pick<TriangleMesh, 'positions'>): Bounds {
  const min: Vec3 = [Infinity, Infinity, Infinity]
  const max: Vec3 = [-Infinity, -Infinity, -Infinity]
  for (let i = 0; i < positions.length; i++) {
    const axis = i % 3
    if (positions[i] < min[axis]) min[axis] = positions[i]
    if (positions[i] > max[axis]) max[axis] = positions[i]
  }
  return { min, max }
}

export const boundsDiagonal = ({ min, max }: Bounds): number => norm(subtract(max, min))

/** How far a coordinate within the bounds may have moved by being stored as a float32. */
export const float32Error = ({ min, max }: Bounds): number => 2 ** -24 * Math.max(...[...min, ...max].map(Math.abs))

export function triangleCorners({ positions, triangles }: TriangleMesh, triangle: number): [Vec3, Vec3, Vec3] {
  const at = 3 * triangle
  return [vec3At(positions, triangles[at]), vec3At(positions, triangles[at + 1]), vec3At(positions, triangles[at + 2])]
}

/** The outward normal of each triangle, times its area. */
export function areaVectors({ positions, triangles }: TriangleMesh): Float64Array {
  const vectors = new Float64Array(triangles.length)
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at]
    const b = 3 * triangles[at + 1]
    const c = 3 * triangles[at + 2]
    const ux = positions[b] - positions[a]
    const uy = positions[b + 1] - positions[a + 1]
    const uz = positions[b + 2] - positions[a + 2]
    const vx = positions[c] - positions[a]
    const vy = positions[c + 1] - positions[a + 1]
    const vz = positions[c + 2] - positions[a + 2]
    vectors[at] = (uy * vz - uz * vy) / 2
    vectors[at + 1] = (uz * vx - ux * vz) / 2
    vectors[at + 2] = (ux * vy - uy * vx) / 2
  }
  return vectors
}

/** Scales packed vectors to unit length, and returns the lengths that they had. */
export function normalizeAll(vectors: Float64Array): Float64Array {
  const lengths = new Float64Array(vectors.length / 3)
  for (let at = 0; at < vectors.length; at += 3) {
    const length = Math.sqrt(vectors[at] ** 2 + vectors[at + 1] ** 2 + vectors[at + 2] ** 2)
    lengths[at / 3] = length
    if (length > 0) for (let axis = 0; axis < 3; axis++) vectors[at + axis] /= length
  }
  return lengths
}

/** Unit normals, and the volume that the mesh gains when a vertex moves one unit along its normal. */
export function vertexNormals(mesh: TriangleMesh): { normals: Float64Array; areas: Float64Array } {
  const { triangles } = mesh
  const vectors = areaVectors(mesh)
  const normals = new Float64Array(mesh.positions.length)
  for (let corner = 0; corner < triangles.length; corner++) {
    const from = corner - (corner % 3)
    for (let axis = 0; axis < 3; axis++) normals[3 * triangles[corner] + axis] += vectors[from + axis] / 3
  }
  return { normals, areas: normalizeAll(normals) }
}

export const meshArea = (mesh: TriangleMesh): number => normalizeAll(areaVectors(mesh)).reduce((a, b) => a + b, 0)

/** The volume that each shell encloses. A cavity's is negative. */
export function shellVolumes(mesh: TriangleMesh, { labels, count }: Labels): Float64Array {
  const { positions, triangles } = mesh
  const vectors = areaVectors(mesh)
  const volumes = new Float64Array(count)
  for (let at = 0; at < triangles.length; at += 3) {
    // Cones from the first vertex rather than the origin, which may be far away.
    for (let axis = 0; axis < 3; axis++) {
      volumes[labels[at / 3]] += (vectors[at + axis] * (positions[3 * triangles[at] + axis] - positions[axis])) / 3
    }
  }
  return volumes
}

export const countCavities = (mesh: TriangleMesh): number =>
  shellVolumes(mesh, labelShells(mesh)).filter((volume) => volume < 0).length

export function meshVolume(mesh: TriangleMesh): number {
  return shellVolumes(mesh, { labels: new Uint32Array(mesh.triangles.length / 3), count: 1 })[0]
}

/** The number of separate solids. Cavities do not count. */
export function countPieces(mesh: TriangleMesh): number {
  return shellVolumes(mesh, labelShells(mesh)).filter((volume) => volume > 0).length
}

/** The distance within which a point lies on a part's surface, allowing for the digits that mesh files keep. */
export function surfaceTolerance(bounds: Bounds): number {
  const diagonal = boundsDiagonal(bounds)
  return Math.min(5e-6 * diagonal + 4 * float32Error(bounds), 2e-4 * diagonal)
}
