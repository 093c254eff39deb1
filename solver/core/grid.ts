import type { Vec3 } from './vector'

export type Dimension = 2 | 3

/**
 * A box of equal cells, numbered with x fastest, then y, then z.
 * A 2D grid is one layer of cells from z = 0 to the part's thickness, with one layer of nodes.
 */
export interface Grid {
  dimension: Dimension
  origin: Vec3
  /** [h, h, h], or [h, h, thickness] in 2D. */
  spacing: Vec3
  counts: Vec3
}

/** The cells of a grid that hold material. A nodal vector keeps component c of node n at `n * dimension + c`. */
export interface GridMesh {
  grid: Grid
  elementCount: number
  nodeCount: number
  /** The grid cell of each element, ascending. */
  cells: Int32Array
  /** The element in each grid cell, or -1. */
  elementAt: Int32Array
  /** The grid point of each node, ascending. */
  points: Int32Array
  /** The 4 or 8 nodes of each element. Bit 0 of a corner's number is its x side, bit 1 its y side, bit 2 its z side. */
  connectivity: Int32Array
}

/** A cell with less material than this holds no element. */
export const LEAST_SHARE = 1e-3

export const cellCount = ({ counts }: Grid): number => counts[0] * counts[1] * counts[2]
export const cellVolume = ({ spacing }: Grid): number => spacing[0] * spacing[1] * spacing[2]
export const cornerCount = (grid: Grid): number => 1 << grid.dimension
export const unknownCount = (mesh: GridMesh): number => mesh.nodeCount * mesh.grid.dimension

export function pointCounts({ counts, dimension }: Grid): Vec3 {
  return [counts[0] + 1, counts[1] + 1, dimension === 3 ? counts[2] + 1 : 1]
}

/** The column, row and layer of an index into a box of `counts`. */
export function unravel(index: number, counts: Vec3): Vec3 {
  const row = Math.floor(index / counts[0])
  return [index - row * counts[0], row % counts[1], Math.floor(row / counts[1])]
}

export function nodePosition({ grid, points }: GridMesh, node: number): Vec3 {
  const [i, j, k] = unravel(points[node], pointCounts(grid))
  const { origin, spacing } = grid
  return [origin[0] + i * spacing[0], origin[1] + j * spacing[1], origin[2] + k * spacing[2]]
}

/** In 2D, z is 0, as it is for nodes. */
export function elementCenter({ grid, cells }: GridMesh, element: number): Vec3 {
  const [i, j, k] = unravel(cells[element], grid.counts)
  const { origin, spacing } = grid
  const z = grid.dimension === 3 ? origin[2] + (k + 0.5) * spacing[2] : 0
  return [origin[0] + (i + 0.5) * spacing[0], origin[1] + (j + 0.5) * spacing[1], z]
}

export function buildGridMesh(grid: Grid, cells: Int32Array): GridMesh {
  const [nx, ny] = grid.counts
  const [px, py, pz] = pointCounts(grid)
  const corners = cornerCount(grid)
  const offsets = Array.from({ length: corners }, (_, c) => (c & 1) + px * ((c >> 1) & 1) + px * py * (c >> 2))
  const elementAt = new Int32Array(cellCount(grid)).fill(-1)
  const nodeAt = new Int32Array(px * py * pz)
  const connectivity = new Int32Array(cells.length * corners)
  let nodeCount = 0
  for (let element = 0; element < cells.length; element++) {
    const cell = cells[element]
    const row = (cell / nx) | 0
    const first = cell + row + px * ((row / ny) | 0)
    elementAt[cell] = element
    for (let c = 0; c < corners; c++) {
      const point = first + offsets[c]
      connectivity[element * corners + c] = point
      nodeCount += 1 - nodeAt[point]
      nodeAt[point] = 1
    }
  }
  const points = new Int32Array(nodeCount)
  for (let point = 0, node = 0; point < nodeAt.length; point++) {
    if (nodeAt[point] === 0) continue
    points[node] = point
    nodeAt[point] = node++
  }
  for (let i = 0; i < connectivity.length; i++) connectivity[i] = nodeAt[connectivity[i]]
  return { grid, elementCount: cells.length, nodeCount, cells, elementAt, points, connectivity }
}

/** The cells whose value exceeds `threshold`, ascending. */
export function cellsAbove(values: ArrayLike<number>, threshold: number): Int32Array {
  let count = 0
  for (let cell = 0; cell < values.length; cell++) if (values[cell] > threshold) count++
  const cells = new Int32Array(count)
  for (let cell = 0, next = 0; cell < values.length; cell++) if (values[cell] > threshold) cells[next++] = cell
  return cells
}
