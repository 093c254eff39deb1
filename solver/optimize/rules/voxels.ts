import { cellCount, halved, unravel, type Grid } from '../../core/grid'
import type { Vec3 } from '../../core/vector'
import { voxelize } from '../../geometry/voxel/voxelize'
import type { Structure } from '../../fem/structure'

/** A shape as whole cells: 1 or 0 for each cell of the grid. */
export interface Voxels {
  grid: Grid
  material: Uint8Array
  /** Cells of the design space that are empty. */
  removed: Uint8Array
  /** In or beside material that was never the optimizer's to change. */
  exempt: Uint8Array
  /** So many cells span a design element. */
  refinement: number
  /** The same with smaller cells, where the true surface is to be judged. */
  finer?(): Voxels
}

/** One pass of Felzenszwalb and Huttenlocher's transform: the lower envelope of a parabola at each cell of a line. */
function transformLine(
  squared: Float32Array,
  first: number,
  stride: number,
  count: number,
  work: Float64Array[],
): void {
  const [heights, centers, starts] = work
  let top = -1
  for (let i = 0; i < count; i++) {
    const height = squared[first + i * stride]
    if (height === Infinity) continue
    let start = -Infinity
    for (; top >= 0; top--) {
      start = (height + i * i - heights[top] - centers[top] ** 2) / (2 * (i - centers[top]))
      if (start > starts[top]) break
    }
    top++
    heights[top] = height
    centers[top] = i
    starts[top] = top === 0 ? -Infinity : start
  }
  for (let i = 0, lowest = 0; top >= 0 && i < count; i++) {
    while (lowest < top && starts[lowest + 1] < i) lowest++
    squared[first + i * stride] = heights[lowest] + (i - centers[lowest]) ** 2
  }
}

/** The squared distance, in cells, from each cell to the nearest one in the mask. */
export function squaredDistances({ counts, dimension }: Grid, mask: Uint8Array): Float32Array {
  const squared = new Float32Array(mask.length)
  for (let cell = 0; cell < mask.length; cell++) squared[cell] = mask[cell] ? 0 : Infinity
  const work = [0, 1, 2].map(() => new Float64Array(Math.max(...counts)))
  for (let axis = 0, stride = 1; axis < dimension; stride *= counts[axis++]) {
    for (let block = 0; block < mask.length; block += stride * counts[axis]) {
      for (let offset = 0; offset < stride; offset++) transformLine(squared, block + offset, stride, counts[axis], work)
    }
  }
  return squared
}

/** The cells within `reach` cells of the mask. */
export function dilate(grid: Grid, mask: Uint8Array, reach: number): Uint8Array {
  const squared = squaredDistances(grid, mask)
  return mask.map((_, cell) => Number(squared[cell] <= reach * reach))
}

export const complement = (mask: Uint8Array): Uint8Array => mask.map((value) => 1 - value)

/** An element's tolerance, which takes in its diagonal neighbours. */
export const TOLERANCE = 1.5

/** The fraction of the material that these cells make, leaving out those that are exempt or have an excuse. */
export function violatingFraction({ material, exempt }: Voxels, cells: Uint8Array, excused?: Uint8Array): number {
  let [offending, total] = [0, 0]
  for (let cell = 0; cell < cells.length; cell++) {
    total += material[cell]
    if (cells[cell] && !exempt[cell] && !excused?.[cell]) offending++
  }
  return offending / Math.max(total, 1)
}

export function voxelsOf(structure: Structure, kept: Uint8Array): Voxels {
  const { mesh, volumeFraction, designSpace: space = structure.grid } = structure.grid
  const { density } = structure.design
  const { grid } = mesh

  const [material, removed, solid] = [0, 1, 2].map(() => new Uint8Array(cellCount(grid)))
  space.mesh.cells.forEach((cell, i) => {
    const element = mesh.elementAt[cell]
    if (element >= 0) solid[cell] = kept[element]
    if (space.volumeFraction[i] < 0.5) return
    material[cell] = Number(element >= 0 && volumeFraction[element] * density[element] >= 0.5 * space.volumeFraction[i])
    removed[cell] = 1 - material[cell]
  })
  return { grid, material, removed, exempt: dilate(grid, solid, TOLERANCE), refinement: 1 }
}

/** An exported shape on halved cells. Whole elements would round a wall of two and a half down to two. */
export function finerVoxelsOf({ part, grid: { surface } }: Structure, { exempt }: Voxels): Voxels {
  const grid = halved(part.grid)
  const [filled, space] = [surface, part.designSpace].map((mesh) => voxelize(mesh, grid))
  const material = new Uint8Array(filled.length).map((_, cell) => Number(filled[cell] >= 0.5))
  const [nx, ny] = part.grid.counts
  const parentOf = ([i, j, k]: Vec3): number => (i >> 1) + nx * ((j >> 1) + ny * (k >> 1))
  return {
    grid,
    material,
    removed: material.map((isFilled, cell) => Number(!isFilled && space[cell] >= 0.5)),
    exempt: material.map((_, cell) => exempt[parentOf(unravel(cell, grid.counts))]),
    refinement: 2,
  }
}
