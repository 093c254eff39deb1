// As cholesky-solve.ts, for four right-hand sides side by side in each row of the work vector. Small fronts are bound by
// their bookkeeping, which is then done once. The rows are laid out like a strip, so the factor's own tile kernel serves.
import { reduceTile } from './cholesky-factor'
import { addProduct, clear, doubleAt, integerAt, setDouble, subtractProduct } from './common'
import { factorStrip, Front, frontAt, TILE_BYTES } from './front'

const ROW_BYTES: usize = 32

function addChildRows(rows: usize, child: Front, work: usize): void {
  let source = work + 4 * child.work + <usize>child.pivotTiles * TILE_BYTES
  const parentRows = child.parentRows
  for (let i = 0, count = child.boundaryCount; i < count; i++, source += ROW_BYTES) {
    const target = rows + <usize>integerAt(parentRows, i) * ROW_BYTES
    v128.store(target, f64x2.add(v128.load(target), v128.load(source)))
    v128.store(target, f64x2.add(v128.load(target, 16), v128.load(source, 16)), 16)
  }
}

function forwardFour(front: Front, vectors: usize, count: i32, vectorBytes: usize, work: usize): void {
  const rows = work + 4 * front.work
  const pivotTiles = front.pivotTiles
  const tiles = pivotTiles + front.boundaryTiles
  clear(rows, <usize>tiles * TILE_BYTES)
  for (let row = 0; row < 4 * pivotTiles; row++) {
    const unknown = integerAt(front.unknowns, row)
    for (let i = 0; i < count && unknown >= 0; i++)
      setDouble(rows, 4 * row + i, doubleAt(vectors + <usize>i * vectorBytes, unknown))
  }
  if (front.firstChild) addChildRows(rows, changetype<Front>(front.firstChild), work)
  if (front.secondChild) addChildRows(rows, changetype<Front>(front.secondChild), work)
  for (let strip = 0; strip < tiles; strip++) {
    const entry = factorStrip(front, strip)
    const done = <usize>min(strip, pivotTiles) * TILE_BYTES
    reduceTile(rows + <usize>strip * TILE_BYTES, rows, entry, done, strip < pivotTiles ? entry + done : 0)
  }
}

/** Takes a strip's four solved rows out of the first `bytes` of pivot rows. */
function subtractStrip(rows: usize, bytes: usize, entry: usize, solved: usize): void {
  const a0 = v128.load(solved),
    a1 = v128.load(solved, 16)
  const b0 = v128.load(solved, 32),
    b1 = v128.load(solved, 48)
  const c0 = v128.load(solved, 64),
    c1 = v128.load(solved, 80)
  const d0 = v128.load(solved, 96),
    d1 = v128.load(solved, 112)
  for (let at = bytes; at > 0;) {
    at -= ROW_BYTES
    const a = v128.load64_splat(entry + at),
      b = v128.load64_splat(entry + at, 8)
    const c = v128.load64_splat(entry + at, 16),
      d = v128.load64_splat(entry + at, 24)
    const low = addProduct(addProduct(addProduct(f64x2.mul(a, a0), b, b0), c, c0), d, d0)
    const high = addProduct(addProduct(addProduct(f64x2.mul(a, a1), b, b1), c, c1), d, d1)
    v128.store(rows + at, f64x2.sub(v128.load(rows + at), low))
    v128.store(rows + at, f64x2.sub(v128.load(rows + at, 16), high), 16)
  }
}

function solveTransposedTile(tile: usize, diagonal: usize): void {
  for (let half = tile; half < tile + ROW_BYTES; half += 16) {
    const d = f64x2.mul(v128.load(half, 96), v128.load64_splat(diagonal, 120))
    let c = subtractProduct(v128.load(half, 64), d, v128.load64_splat(diagonal, 88))
    let b = subtractProduct(v128.load(half, 32), d, v128.load64_splat(diagonal, 56))
    let a = subtractProduct(v128.load(half), d, v128.load64_splat(diagonal, 24))
    c = f64x2.mul(c, v128.load64_splat(diagonal, 80))
    b = f64x2.mul(subtractProduct(b, c, v128.load64_splat(diagonal, 48)), v128.load64_splat(diagonal, 40))
    a = subtractProduct(subtractProduct(a, c, v128.load64_splat(diagonal, 16)), b, v128.load64_splat(diagonal, 8))
    v128.store(half, f64x2.mul(a, v128.load64_splat(diagonal)))
    v128.store(half, b, 32)
    v128.store(half, c, 64)
    v128.store(half, d, 96)
  }
}

function backwardFour(front: Front, vectors: usize, count: i32, vectorBytes: usize, work: usize): void {
  const rows = work + 4 * front.work
  const pivotTiles = front.pivotTiles
  if (front.parent) {
    const parent = work + 4 * changetype<Front>(front.parent).work
    let target = rows + <usize>pivotTiles * TILE_BYTES
    for (let i = 0, end = front.boundaryCount; i < end; i++, target += ROW_BYTES) {
      const source = parent + <usize>integerAt(front.parentRows, i) * ROW_BYTES
      v128.store(target, v128.load(source))
      v128.store(target, v128.load(source, 16), 16)
    }
  }
  for (let strip = pivotTiles + front.boundaryTiles - 1; strip >= 0; strip--) {
    const entry = factorStrip(front, strip)
    const solved = rows + <usize>strip * TILE_BYTES
    const bytes = <usize>min(strip, pivotTiles) * TILE_BYTES
    if (strip < pivotTiles) solveTransposedTile(solved, entry + bytes)
    subtractStrip(rows, bytes, entry, solved)
  }
  for (let row = 0; row < 4 * pivotTiles; row++) {
    const unknown = integerAt(front.unknowns, row)
    for (let i = 0; i < count && unknown >= 0; i++)
      setDouble(vectors + <usize>i * vectorBytes, unknown, doubleAt(rows, 4 * row + i))
  }
}

export function substituteFour(
  task: i32,
  _tasks: i32,
  fronts: usize,
  ranges: usize,
  backward: bool,
  vectors: usize,
  work: usize,
  count: i32,
  vectorBytes: usize,
): void {
  const first = integerAt(ranges, 2 * task)
  const end = integerAt(ranges, 2 * task + 1)
  for (let index = first; index < end; index++) {
    if (backward) backwardFour(frontAt(fronts, first + end - 1 - index), vectors, count, vectorBytes, work)
    else forwardFour(frontAt(fronts, index), vectors, count, vectorBytes, work)
  }
}
