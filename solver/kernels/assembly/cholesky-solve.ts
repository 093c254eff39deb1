// Each front has its own rows of the work vector, so that subtrees never write to the same place.
import { addDouble, addProduct, clear, doubleAt, integerAt, setDouble, subtractProduct } from './common'
import { factorStrip, Front, frontAt, TILE_BYTES } from './front'

function addChildRows(rows: usize, child: Front, work: usize): void {
  const source = work + child.work + <usize>child.pivotTiles * 32
  const parentRows = child.parentRows
  for (let i = 0, count = child.boundaryCount; i < count; i++)
    addDouble(rows + <usize>integerAt(parentRows, i) * 8, doubleAt(source, i))
}

function forwardFront(front: Front, vector: usize, work: usize): void {
  const rows = work + front.work
  const pivotTiles = front.pivotTiles
  const tiles = pivotTiles + front.boundaryTiles
  clear(rows, <usize>tiles * 32)
  for (let row = 0; row < 4 * pivotTiles; row++) {
    const unknown = integerAt(front.unknowns, row)
    if (unknown >= 0) setDouble(rows, row, doubleAt(vector, unknown))
  }
  if (front.firstChild) addChildRows(rows, changetype<Front>(front.firstChild), work)
  if (front.secondChild) addChildRows(rows, changetype<Front>(front.secondChild), work)
  let entry = front.factor
  for (let strip = 0; strip < tiles; strip++) {
    const target = rows + <usize>strip * 32
    let upper = v128.load(target)
    let lower = v128.load(target, 16)
    let upperOdd = f64x2.splat(0)
    let lowerOdd = upperOdd
    for (let known = rows, end = rows + <usize>min(strip, pivotTiles) * 32; known < end; known += 16, entry += 64) {
      const even = v128.load64_splat(known)
      const odd = v128.load64_splat(known, 8)
      upper = subtractProduct(upper, even, v128.load(entry))
      lower = subtractProduct(lower, even, v128.load(entry, 16))
      upperOdd = addProduct(upperOdd, odd, v128.load(entry, 32))
      lowerOdd = addProduct(lowerOdd, odd, v128.load(entry, 48))
    }
    v128.store(target, f64x2.sub(upper, upperOdd))
    v128.store(target, f64x2.sub(lower, lowerOdd), 16)
    if (strip >= pivotTiles) continue
    const a = doubleAt(target, 0) * doubleAt(entry, 0)
    const b = (doubleAt(target, 1) - a * doubleAt(entry, 1)) * doubleAt(entry, 5)
    const c = (doubleAt(target, 2) - a * doubleAt(entry, 2) - b * doubleAt(entry, 6)) * doubleAt(entry, 10)
    const d = doubleAt(target, 3) - a * doubleAt(entry, 3) - b * doubleAt(entry, 7) - c * doubleAt(entry, 11)
    setDouble(target, 0, a)
    setDouble(target, 1, b)
    setDouble(target, 2, c)
    setDouble(target, 3, d * doubleAt(entry, 15))
    entry += TILE_BYTES
  }
}

/** Takes a strip's four solved rows out of the first `tiles` tiles of pivot rows. The whole pass reads memory downward. */
function subtractStrip(rows: usize, tiles: i32, entry: usize, solved: usize): void {
  const upper = v128.load(solved)
  const lower = v128.load(solved, 16)
  entry += <usize>tiles * TILE_BYTES
  for (let target = rows + <usize>tiles * 32; target > rows;) {
    target -= 16
    entry -= 64
    const even = addProduct(f64x2.mul(upper, v128.load(entry)), lower, v128.load(entry, 16))
    const odd = addProduct(f64x2.mul(upper, v128.load(entry, 32)), lower, v128.load(entry, 48))
    const sums = f64x2.add(f64x2.shuffle(even, odd, 0, 2), f64x2.shuffle(even, odd, 1, 3))
    v128.store(target, f64x2.sub(v128.load(target), sums))
  }
}

function backwardFront(front: Front, vector: usize, work: usize): void {
  const rows = work + front.work
  const pivotTiles = front.pivotTiles
  if (front.parent) {
    const source = work + changetype<Front>(front.parent).work
    const parentRows = front.parentRows
    for (let i = 0, count = front.boundaryCount; i < count; i++)
      setDouble(rows, 4 * pivotTiles + i, doubleAt(source, integerAt(parentRows, i)))
  }
  for (let strip = pivotTiles + front.boundaryTiles - 1; strip >= pivotTiles; strip--)
    subtractStrip(rows, pivotTiles, factorStrip(front, strip), rows + <usize>strip * 32)
  for (let strip = pivotTiles - 1; strip >= 0; strip--) {
    const target = rows + <usize>strip * 32
    const entry = factorStrip(front, strip) + <usize>strip * TILE_BYTES
    const d = doubleAt(target, 3) * doubleAt(entry, 15)
    const c = (doubleAt(target, 2) - d * doubleAt(entry, 11)) * doubleAt(entry, 10)
    const b = (doubleAt(target, 1) - d * doubleAt(entry, 7) - c * doubleAt(entry, 6)) * doubleAt(entry, 5)
    const a = doubleAt(target, 0) - d * doubleAt(entry, 3) - c * doubleAt(entry, 2) - b * doubleAt(entry, 1)
    setDouble(target, 0, a * doubleAt(entry, 0))
    setDouble(target, 1, b)
    setDouble(target, 2, c)
    setDouble(target, 3, d)
    subtractStrip(rows, strip, factorStrip(front, strip), target)
  }
  for (let row = 0; row < 4 * pivotTiles; row++) {
    const unknown = integerAt(front.unknowns, row)
    if (unknown >= 0) setDouble(vector, unknown, doubleAt(rows, row))
  }
}

/** Each task takes one range [first, end) of fronts: upward through the tree, or back down. */
export function substitute(
  task: i32,
  _tasks: i32,
  fronts: usize,
  ranges: usize,
  backward: bool,
  vector: usize,
  work: usize,
): void {
  const first = integerAt(ranges, 2 * task)
  const end = integerAt(ranges, 2 * task + 1)
  for (let index = first; index < end; index++) {
    if (backward) backwardFront(frontAt(fronts, first + end - 1 - index), vector, work)
    else forwardFront(frontAt(fronts, index), vector, work)
  }
}
