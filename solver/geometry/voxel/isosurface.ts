import type { Grid } from '../../core/grid'
import type { Vec3 } from '../../core/vector'
import { Neighborhood } from '../export/smoothing'
import type { TriangleMesh } from '../types'
import { marchCubes } from './marching'

const FAIRING_ROUNDS = 2

/**
 * A quick, closed surface around the cells whose value exceeds `level`, for display. A 2D field gives its outline,
 * extruded through the thickness.
 */
export function isosurface(field: ArrayLike<number>, grid: Grid, level: number): TriangleMesh {
  const { dimension, origin, spacing, counts } = grid
  const [nx, ny] = counts
  // A 2D field is doubled, and its two layers become the front and the back.
  const layers = dimension === 3 ? counts[2] : 2
  const padded: Vec3 = [nx + 2, ny + 2, layers + 2]
  const values = new Float32Array(padded[0] * padded[1] * padded[2]).fill(-Infinity)
  for (let k = 0; k < layers; k++) {
    for (let j = 0; j < ny; j++) {
      const from = nx * (j + (dimension === 3 ? ny * k : 0))
      const to = 1 + padded[0] * (j + 1 + padded[1] * (k + 1))
      for (let i = 0; i < nx; i++) values[to + i] = field[from + i]
    }
  }
  const mesh = marchCubes(values, padded, level)
  const { positions, triangles } = mesh
  // Vertices toward the padding belong on the grid's sides, and stay there.
  const sides = new Int8Array(positions.length)
  for (let at = 0; at < positions.length; at++) {
    const axis = at % 3
    if (axis >= dimension) sides[at] = positions[at] < 2 ? -1 : 1
    else sides[at] = positions[at] < 1.5 ? -1 : positions[at] > counts[axis] + 0.5 ? 1 : 0
    if (sides[at] !== 0) positions[at] = sides[at] < 0 ? 1 : counts[axis] + 1
  }
  if (dimension === 3) Neighborhood.ofTriangles(triangles, positions.length / 3).fair(positions, FAIRING_ROUNDS)
  for (let at = 0; at < positions.length; at++) {
    const axis = at % 3
    const cells = sides[at] === 0 ? positions[at] - 1 : sides[at] * Infinity
    positions[at] = origin[axis] + spacing[axis] * Math.max(0, Math.min(counts[axis], cells))
  }
  return mesh
}
