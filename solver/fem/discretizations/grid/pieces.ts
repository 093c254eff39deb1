import { cornerCount, cornerNode, elementCenter, type Grid, type GridMesh } from '../../../core/grid'
import type { Vec3 } from '../../../core/vector'
import { DisjointSets } from '../../../geometry/mesh/topology'
import type { Connectivity } from '../discretization'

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

export function findConnectivity(mesh: GridMesh): Connectivity {
  const pieces = findPieces(mesh.grid, mesh.cells)
  const corners = cornerCount(mesh.grid)
  const pieceOfNode = new Int32Array(mesh.nodeCount)
  const points: Vec3[] = [elementCenter(mesh, 0)]
  const hinges: { node: number; piece: number }[] = []
  if (pieces.count > 1) pieceOfNode.fill(-1)
  for (let element = 0; pieces.count > 1 && element < mesh.elementCount; element++) {
    const piece = pieces.labels[element]
    points[piece] ??= elementCenter(mesh, element)
    for (let c = 0; c < corners; c++) {
      const node = cornerNode(mesh, element, c)
      if (pieceOfNode[node] < 0) pieceOfNode[node] = piece
      else if (pieceOfNode[node] !== piece) hinges.push({ node, piece })
    }
  }

  return { points, pieceOfNode, hinges }
}
