// A front is the dense matrix of one separator (its pivots) and the later unknowns that it touches (its boundary).
// Both are padded to whole tiles of 4 × 4. Four rows are stored together, column after column, so that a product of two
// such strips reads memory in order. Only tiles on and below the diagonal exist.

/** Written by algebra/direct/cholesky.ts, in this order. Never constructed: an address is cast to it. */
export class Front {
  pivotTiles: i32
  boundaryTiles: i32
  boundaryCount: i32
  /** The pivot columns of the factor. Its diagonal holds reciprocals. */
  factor: usize
  /** The Schur complement on the boundary, until the parent has taken it. */
  update: usize
  firstChild: usize
  secondChild: usize
  parent: usize
  /** The row in the parent of each boundary row, ascending. */
  parentRows: usize
  /** The unknown of each pivot row, or −1 for padding. */
  unknowns: usize
  firstElement: i32
  endElement: i32
  /** The byte offset of its rows in the work vector of a solve. */
  work: usize
}

const FRONT_BYTES: usize = 52
export const TILE_BYTES: usize = 128

export function frontAt(fronts: usize, index: i32): Front {
  return changetype<Front>(fronts + <usize>index * FRONT_BYTES)
}

export function triangleBytes(tiles: i32): usize {
  return <usize>(tiles * (tiles + 1)) * (TILE_BYTES / 2)
}

export function factorStrip(front: Front, strip: i32): usize {
  const pivotTiles = front.pivotTiles
  return (
    front.factor + triangleBytes(min(strip, pivotTiles)) + <usize>(max(strip - pivotTiles, 0) * pivotTiles) * TILE_BYTES
  )
}
