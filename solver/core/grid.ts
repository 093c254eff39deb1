import type { Dimension, Vec3 } from './vector'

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
  /** The 2 or 4 nodes on each element's low x side. The node after each is the one on the high side. */
  lowCorners: Int32Array
}

export type CellSet = Pick<GridMesh, 'grid' | 'elementCount' | 'cells' | 'elementAt'>

/** A cell with less material than this holds no element. */
export const MIN_VOLUME_FRACTION = 1e-3

export const cellCount = ({ counts }: Grid): number => counts[0] * counts[1] * counts[2]
export const cellVolume = ({ spacing }: Grid): number => spacing[0] * spacing[1] * spacing[2]
export const cornerCount = (grid: Grid): number => 1 << grid.dimension
export const unknownCount = (mesh: GridMesh): number => mesh.nodeCount * mesh.grid.dimension

export function halved(grid: Grid): Grid {
  const split = (axis: number): number => (axis < grid.dimension ? 2 : 1)
  const spacing = grid.spacing.map((size, axis) => size / split(axis)) as Vec3
  return { ...grid, spacing, counts: grid.counts.map((count, axis) => count * split(axis)) as Vec3 }
}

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
export function elementCenter({ grid, cells }: CellSet, element: number): Vec3 {
  const [i, j, k] = unravel(cells[element], grid.counts)
  const { origin, spacing } = grid
  const z = grid.dimension === 3 ? origin[2] + (k + 0.5) * spacing[2] : 0
  return [origin[0] + (i + 0.5) * spacing[0], origin[1] + (j + 0.5) * spacing[1], z]
}

/** Bit 0 of a corner's number is its x side, bit 1 its y side, and bit 2 its z side. */
export const cornerNode = ({ grid, lowCorners }: GridMesh, element: number, corner: number): number =>
  lowCorners[(element << (grid.dimension - 1)) + (corner >> 1)] + (corner & 1)

export function elementNodes(mesh: GridMesh, element: number): number[] {
  const nodes: number[] = []
  for (let corner = 0; corner < cornerCount(mesh.grid); corner++) nodes.push(cornerNode(mesh, element, corner))
  return nodes
}

/** Sets each element's low corners to grid points, and marks the points of all its corners. */
function markCorners(grid: Grid, cells: Int32Array, lowCorners: Int32Array, marks: Int32Array): void {
  const [nx, ny] = grid.counts
  const [px, py] = pointCounts(grid)
  const rows = cornerCount(grid) >> 1
  for (let element = 0, at = 0; element < cells.length; element++) {
    const row = (cells[element] / nx) | 0
    const first = cells[element] + row + px * ((row / ny) | 0)
    for (let side = 0; side < rows; side++) {
      const point = (lowCorners[at++] = first + px * ((side & 1) + py * (side >> 1)))
      marks[point] = marks[point + 1] = 1
    }
  }
}

export function buildGridMesh(
  grid: Grid,
  cells: Int32Array,
  lowCorners: Int32Array = new Int32Array((cells.length * cornerCount(grid)) / 2),
): GridMesh {
  const [px, py, pz] = pointCounts(grid)
  const nodeAt = new Int32Array(px * py * pz)
  markCorners(grid, cells, lowCorners, nodeAt)
  const points = cellsAbove(nodeAt, 0)
  writeIndices(points, nodeAt)
  renumber(lowCorners, nodeAt)
  const elementAt = writeIndices(cells, new Int32Array(cellCount(grid)).fill(-1))
  return { grid, elementCount: cells.length, nodeCount: points.length, cells, elementAt, points, lowCorners }
}

/** Writes each entry's index at the place that it names. */
function writeIndices(entries: Int32Array, places: Int32Array): Int32Array {
  for (let i = 0; i < entries.length; i++) places[entries[i]] = i
  return places
}

function renumber(entries: Int32Array, numbers: Int32Array): void {
  for (let i = 0; i < entries.length; i++) entries[i] = numbers[entries[i]]
}

/** The cells whose value exceeds `threshold`, ascending. */
export function cellsAbove(values: ArrayLike<number>, threshold: number): Int32Array {
  let count = 0
  for (let cell = 0; cell < values.length; cell++) if (values[cell] > threshold) count++
  const cells = new Int32Array(count)
  for (let cell = 0, next = 0; cell < values.length; cell++) if (values[cell] > threshold) cells[next++] = cell
  return cells
}
