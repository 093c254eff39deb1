import type { Vec3 } from '../../core/vector'

/** Receives a convex piece as `size` packed points, in a buffer that the next piece overwrites. */
export type PieceVisitor = (points: Float64Array, size: number, cell: Int32Array) => void

/** A triangle cut by six planes has at most nine corners; the rest is room for round-off. */
const BUFFER_LENGTH = 3 * 32

/**
 * Cuts triangles, given in units of cells, along the planes of a grid. Whatever lies beyond the grid on an axis
 * stays in one piece, with the index -1 or the count of cells.
 */
export class CellSlicer {
  private readonly cell = new Int32Array(3)
  private readonly corners = new Float64Array(9)
  private readonly buffers = Array.from({ length: 9 }, () => new Float64Array(BUFFER_LENGTH))

  constructor(
    private readonly counts: Vec3,
    private readonly visit: PieceVisitor,
  ) {}

  sliceTriangle(positions: ArrayLike<number>, a: number, b: number, c: number): void {
    for (let axis = 0; axis < 3; axis++) {
      this.corners[axis] = positions[3 * a + axis]
      this.corners[3 + axis] = positions[3 * b + axis]
      this.corners[6 + axis] = positions[3 * c + axis]
    }
    this.slice(this.corners, 3, 0)
  }

  private slice(points: Float64Array, size: number, axis: number): void {
    if (size < 3) return
    if (axis === 3) return this.visit(points, size, this.cell)
    let low = Infinity
    let high = -Infinity
    for (let at = axis; at < 3 * size; at += 3) {
      if (points[at] < low) low = points[at]
      if (points[at] > high) high = points[at]
    }
    const count = this.counts[axis]
    const first = Math.max(-1, Math.min(count, Math.floor(low))) | 0
    const last = Math.max(first, Math.min(count, Math.ceil(high) - 1)) | 0
    const below = this.buffers[3 * axis]
    for (let index = first; index < last; index++) {
      const above = this.buffers[3 * axis + 1 + (index & 1)]
      let belowEnd = 0
      let aboveEnd = 0
      for (let from = 3 * size - 3, to = 0; to < 3 * size; from = to, to += 3) {
        const before = points[from + axis] - (index + 1)
        const after = points[to + axis] - (index + 1)
        const x = points[to]
        const y = points[to + 1]
        const z = points[to + 2]
        if (before * after < 0) {
          const along = before / (before - after)
          below[belowEnd] = above[aboveEnd] = points[from] + along * (x - points[from])
          below[belowEnd + 1] = above[aboveEnd + 1] = points[from + 1] + along * (y - points[from + 1])
          below[belowEnd + 2] = above[aboveEnd + 2] = points[from + 2] + along * (z - points[from + 2])
          below[belowEnd + axis] = above[aboveEnd + axis] = index + 1
          belowEnd += 3
          aboveEnd += 3
        }
        if (after <= 0) {
          below[belowEnd++] = x
          below[belowEnd++] = y
          below[belowEnd++] = z
        }
        if (after >= 0) {
          above[aboveEnd++] = x
          above[aboveEnd++] = y
          above[aboveEnd++] = z
        }
      }
      this.cell[axis] = index
      this.slice(below, (belowEnd / 3) | 0, axis + 1)
      points = above
      size = (aboveEnd / 3) | 0
    }
    this.cell[axis] = last
    this.slice(points, size, axis + 1)
  }
}
