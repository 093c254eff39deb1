import { cellsAbove, MIN_VOLUME_FRACTION, type Grid, type GridMesh } from '../../../core/grid'
import type { TriangleMesh } from '../../../geometry/types'
import { findPieces } from './pieces'

/** A solid on a grid. */
export interface GridShape {
  readonly mesh: GridMesh
  /** How much of each element lies inside `surface`. */
  readonly volumeFraction: Float64Array
  readonly surface: TriangleMesh
}

/** The cells that hold elements. Fragments under one cell are left out, and with `onePiece` all but the largest piece. */
export function meshCells(grid: Grid, volumeFractions: Float32Array, onePiece: boolean): Int32Array {
  const cells = cellsAbove(volumeFractions, MIN_VOLUME_FRACTION)
  const { count, labels } = findPieces(grid, cells)
  if (count === 1) return cells
  const volumes = new Float64Array(count)
  cells.forEach((cell, i) => (volumes[labels[i]] += volumeFractions[cell]))
  const largest = volumes.reduce((a, b) => Math.max(a, b), 0)
  return cells.filter((_, i) => volumes[labels[i]] >= (onePiece ? largest : Math.min(1, largest)))
}
