import { cellCount, type Grid } from '../../core/grid'
import { add, type Bounds, type Dimension, type Vec3 } from '../../core/vector'
import { float32Error } from '../mesh/measure'
import type { TriangleMesh } from '../types'
import { CellSlicer } from './cell-slicer'

const FRACTION_ROUND_OFF = 1e-7

/** The fraction of a cell within which a coordinate counts as lying on a grid plane. */
function planeTolerance({ min, max }: Bounds, axis: number, spacing: number): number {
  const extent: Bounds = { min: [min[axis], 0, 0], max: [max[axis], 0, 0] }
  return Math.min((3 * float32Error(extent)) / spacing, 2e-3)
}

/** The smallest grid that starts at the low corner and covers the bounds. */
export function gridAround(bounds: Bounds, dimension: Dimension, elementSize: number): Grid {
  const { min, max } = bounds
  const spacing: Vec3 = [elementSize, elementSize, dimension === 3 ? elementSize : max[2] - min[2]]
  const counts = spacing.map((size, axis) =>
    axis < dimension ? Math.max(1, Math.ceil((max[axis] - min[axis]) / size - planeTolerance(bounds, axis, size))) : 1,
  ) as Vec3
  return { dimension, origin: [...min], spacing, counts }
}

export function gridBounds({ origin, spacing, counts }: Grid): Bounds {
  return { min: origin, max: add(origin, counts.map((count, axis) => count * spacing[axis]) as Vec3) }
}

/** Packed points in units of cells from the grid's origin. Those within round-off of a grid plane lie on it. */
export function toCellUnits(positions: Float64Array, grid: Grid): Float64Array {
  const scaled = new Float64Array(positions.length)
  for (let axis = 0; axis < 3; axis++) {
    const origin = grid.origin[axis]
    const spacing = grid.spacing[axis]
    const tolerance = planeTolerance(gridBounds(grid), axis, spacing)
    for (let at = axis; at < positions.length; at += 3) {
      const value = (positions[at] - origin) / spacing
      const plane = Math.round(value)
      scaled[at] = Math.abs(value - plane) <= tolerance ? plane : value
    }
  }
  return scaled
}

/**
 * The exact fraction of each cell that lies inside a closed mesh. By the divergence theorem, each piece of surface
 * adds the signed prism between itself and the bottom of the grid.
 */
export function voxelize(mesh: TriangleMesh, grid: Grid): Float32Array {
  const [nx, ny, nz] = grid.counts
  const layer = nx * ny
  // Each cell's fraction less that of the cell above, so that a prism touches two entries rather than a column.
  const steps = new Float64Array(cellCount(grid))
  const slicer = new CellSlicer(grid.counts, (points, size, cell) => {
    const k = cell[2]
    if (cell[0] < 0 || cell[0] >= nx || cell[1] < 0 || cell[1] >= ny || k < 0) return
    let area = 0
    let volume = 0
    for (let b = 3, c = 6; c < 3 * size; b = c, c += 3) {
      const shadow =
        ((points[b] - points[0]) * (points[c + 1] - points[1]) -
          (points[c] - points[0]) * (points[b + 1] - points[1])) /
        2
      area += shadow
      volume += shadow * ((points[2] + points[b + 2] + points[c + 2]) / 3 - k)
    }
    const index = cell[0] + nx * cell[1] + layer * k
    if (k < nz) steps[index] += volume
    if (k > 0) steps[index - layer] += k < nz ? area - volume : area
  })
  const points = toCellUnits(mesh.positions, grid)
  const { triangles } = mesh
  for (let at = 0; at < triangles.length; at += 3) {
    const a = triangles[at]
    const b = triangles[at + 1]
    const c = triangles[at + 2]
    const upright =
      (points[3 * b] - points[3 * a]) * (points[3 * c + 1] - points[3 * a + 1]) ===
      (points[3 * c] - points[3 * a]) * (points[3 * b + 1] - points[3 * a + 1])
    if (!upright) slicer.sliceTriangle(points, a, b, c)
  }
  const volumeFractions = new Float32Array(steps.length)
  for (let index = steps.length - 1; index >= 0; index--) {
    const fraction = steps[index]
    if (index >= layer) steps[index - layer] += fraction
    volumeFractions[index] = fraction < FRACTION_ROUND_OFF ? 0 : fraction > 1 - FRACTION_ROUND_OFF ? 1 : fraction
  }
  return volumeFractions
}
