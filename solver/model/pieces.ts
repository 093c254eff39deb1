import type { Grid } from '../core/grid'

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

/** Cells belong together when they share a face. A shared edge or corner is a hinge, and holds nothing. */
export function findPieces(grid: Grid, cells: Int32Array): Pieces {
  const UNSEEN = -1
  const labelAt = new Int32Array(grid.counts[0] * grid.counts[1] * grid.counts[2])
  for (const cell of cells) labelAt[cell] = UNSEEN
  const stack = new Int32Array(cells.length)
  let count = 0
  let top = 0
  const claim = (cell: number): void => {
    if (labelAt[cell] !== UNSEEN) return
    labelAt[cell] = count
    stack[top++] = cell
  }
  for (const seed of cells) {
    if (labelAt[seed] !== UNSEEN) continue
    count++
    claim(seed)
    while (top > 0) forEachNeighbor(grid, stack[--top], claim)
  }
  return { count, labels: cells.map((cell) => labelAt[cell] - 1) }
}
