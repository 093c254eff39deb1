import type { Grid } from '../../../core/grid'
import { DisjointSets } from '../../../geometry/mesh/topology'

export interface Pieces {
  count: number
  /** The piece of each listed cell. */
  labels: Int32Array
}

/** Calls `visit` for each cell that shares a face with `cell`. */
export function forEachNeighbor({ counts }: Grid, cell: number, visit: (neighbor: number) => void): void {
  for (let axis = 0, stride = 1; axis < 3; stride *= counts[axis++]) {
    const position = Math.floor(cell / stride) % counts[axis]
    if (position > 0) visit(cell - stride)
    if (position < counts[axis] - 1) visit(cell + stride)
  }
}

/** Where each stretch of cells along x starts in an ascending list, and the end of the last. */
function runStarts(cells: Int32Array, width: number): number[] {
  const starts: number[] = []
  for (let i = 0, rowEnd = 0; i < cells.length; i++) {
    if (cells[i] < rowEnd && cells[i] === cells[i - 1] + 1) continue
    starts.push(i)
    rowEnd = cells[i] - (cells[i] % width) + width
  }
  return [...starts, cells.length]
}

/**
 * Cells belong together when they share a face. A shared edge or corner is a hinge, and holds nothing.
 * `cells` ascend, and pieces are numbered in the order of their first cells.
 */
export function findPieces({ counts: [nx, ny] }: Grid, cells: Int32Array): Pieces {
  const starts = runStarts(cells, nx)
  const runCount = starts.length - 1
  const first = (run: number): number => cells[starts[run]]
  const last = (run: number): number => cells[starts[run + 1] - 1]
  const sets = new DisjointSets(runCount)
  for (const [axis, stride] of [nx, nx * ny].entries())
    for (let run = 0, earlier = 0; run < runCount; run++) {
      if (axis === 0 && Math.floor(first(run) / nx) % ny === 0) continue
      while (last(earlier) + stride < first(run)) earlier++
      for (let other = earlier; first(other) + stride <= last(run); other++) sets.join(other, run)
    }
  const { count, labels: ofRuns } = sets.label()
  const labels = new Int32Array(cells.length)
  ofRuns.forEach((label, run) => label > 0 && labels.fill(label, starts[run], starts[run + 1]))
  return { count, labels }
}
