import type { Grid } from '../../core/grid'
import type { Vec3 } from '../../core/vector'
import { findFolds } from '../mesh/folds'
import { exportShape, type ExportedShape, type ExportRequest } from './export-shape'

const MAX_MENDS = 5
/** How far a mended cell's density lies from the level towards 1. */
const FILL = 0.7

/** The density with the cells around some places raised well above the level. Undefined if they all were. */
function filledAt(
  places: Vec3[],
  density: Float32Array,
  { origin, spacing, counts }: Grid,
  level: number,
): Float32Array | undefined {
  const filled = density.slice()
  const least = Math.fround(level + FILL * (1 - level))
  for (const place of places)
    for (let corner = 0; corner < 8; corner++) {
      const [i, j, k] = place.map((x, axis) => {
        const index = Math.floor((x - origin[axis]) / spacing[axis] - 0.5) + ((corner >> axis) & 1)
        return Math.max(0, Math.min(counts[axis] - 1, index))
      })
      const cell = i + counts[0] * (j + counts[1] * k)
      filled[cell] = Math.max(filled[cell], least)
    }
  return filled.some((value, cell) => value !== density[cell]) ? filled : undefined
}

/**
 * As `exportShape`, with members joined to what is kept solid, and without the pinholes and films at which the surface folds.
 * Those come from densities that hover about the level, so they are filled and the shape is cut again. Gives the cut with
 * the fewest folds.
 */
export async function exportSoundShape(request: ExportRequest): Promise<ExportedShape> {
  let best: { shape: ExportedShape; folds: number } | undefined
  let density: Float32Array | undefined = request.density
  for (let mends = 0; density && mends <= MAX_MENDS; mends++) {
    const shape = await exportShape({ ...request, density, keptContinuation: 'fullest', isTidy: true })
    const folds = request.grid.dimension === 3 && shape.volume > 0 ? findFolds(shape.surface) : []
    if (!best || folds.length < best.folds) best = { shape, folds: folds.length }
    density = filledAt(folds, density, request.grid, shape.level)
  }
  return best!.shape
}
