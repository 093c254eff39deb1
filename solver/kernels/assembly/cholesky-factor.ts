import { Cells, MATRIX_BYTES, WORK_BYTES, writeCellMatrix } from './cells'
import { addDouble, clear, doubleAt, integerAt, subtractProduct } from './common'
import { factorStrip, Front, frontAt, TILE_BYTES, triangleBytes } from './front'

/** What is to be factored. Written by algebra/direct/cholesky.ts, in this order. */
class Assembly {
  /** Set to 1 at a pivot that is not positive. */
  failed: i32
  unknownsPerNode: i32
  /**
   * The elements in the order of their fronts, as `listElements` in algebra/direct/fronts.ts has them. Each has its
   * unknowns, ascending, as 256 · the front's row + the index in the element. Fixed ones are negative.
   */
  elements: usize
  elementRows: usize
  /** A matrix for each element, or else k₀ and m₀ with `weights` holding a pair for each element. */
  matrices: usize
  weights: usize
  /** A block for each node, if any. */
  springs: usize
  /** In place of `matrices`: finite cells, whose matrices each task writes into its own part of `rooms` as it goes. */
  cells: usize
  rooms: usize
}

function pivotRow(front: Front, row: i32): usize {
  return factorStrip(front, row >> 2) + <usize>(row & 3) * 8
}

/** Where column 0 would be, if the row's boundary columns went that far back. */
function updateRow(front: Front, row: i32): usize {
  const pivotTiles = front.pivotTiles
  return front.update + triangleBytes((row >> 2) - pivotTiles) - <usize>pivotTiles * TILE_BYTES + <usize>(row & 3) * 8
}

function addElements(front: Front, assembly: Assembly, boost: f64, task: i32): void {
  const pivots = 256 * 4 * front.pivotTiles
  const weights = assembly.weights
  for (let position = front.firstElement; position < front.endElement; position++) {
    const firstRow = integerAt(assembly.elements, 3 * position)
    const size = integerAt(assembly.elements, 3 * position + 3) - firstRow
    const element = integerAt(assembly.elements, 3 * position + 1)
    const unknowns = assembly.elementRows + <usize>firstRow * 4
    let matrix = assembly.matrices + (weights ? 0 : <usize>integerAt(assembly.elements, 3 * position + 2) * 8)
    let stiffness = weights ? doubleAt(weights, 2 * element) : 1
    let mass = weights ? doubleAt(weights, 2 * element + 1) : 0
    if (assembly.cells) {
      matrix = assembly.rooms + <usize>task * (MATRIX_BYTES + WORK_BYTES)
      writeCellMatrix(changetype<Cells>(assembly.cells), element, stiffness, mass, matrix)
      stiffness = 1
      mass = 0
    }
    let first = 0
    while (first < size && integerAt(unknowns, first) < 0) first++
    for (let i = first; i < size; i++) {
      const own = integerAt(unknowns, i)
      const left = pivotRow(front, own >> 8)
      const right = updateRow(front, own >> 8)
      const entries = matrix + <usize>((own & 255) * size * 8)
      for (let j = first; j <= i; j++) {
        const other = integerAt(unknowns, j)
        let value = stiffness * doubleAt(entries, other & 255)
        if (mass !== 0) value += mass * doubleAt(entries, size * size + (other & 255))
        if (boost !== 0 && i === j) value += boost * value
        addDouble(select<usize>(left, right, other < pivots) + <usize>(other >> 8) * 32, value)
      }
    }
  }
}

function addSpringsAndPadding(front: Front, assembly: Assembly): void {
  const block = assembly.unknownsPerNode
  for (let row = 0; row < 4 * front.pivotTiles; row++) {
    const unknown = integerAt(front.unknowns, row)
    if (unknown < 0) store<f64>(pivotRow(front, row) + <usize>row * 32, 1)
    if (unknown < 0 || !assembly.springs) continue
    for (let column = row; column >= 0; column--) {
      const component = integerAt(front.unknowns, column) - (unknown - (unknown % block))
      if (<u32>component >= <u32>block) break
      addDouble(pivotRow(front, row) + <usize>column * 32, doubleAt(assembly.springs, unknown * block + component))
    }
  }
}

function addChild(front: Front, child: Front): void {
  const rows = child.parentRows
  const count = child.boundaryCount
  const pivots = 4 * front.pivotTiles
  for (let i = 0; i < count; i++) {
    const row = integerAt(rows, i)
    const left = pivotRow(front, row)
    const right = updateRow(front, row)
    let source = child.update + triangleBytes(i >> 2) + <usize>(i & 3) * 8
    // Two rows that are neighbors within a strip on both sides move together.
    const paired = i + 1 < count && (i & 3) !== 3 && (row & 3) !== 3 && integerAt(rows, i + 1) === row + 1
    if (paired) i++
    if (paired)
      for (let j = 0; j <= i; j++, source += 32) {
        const column = integerAt(rows, j)
        const target = select<usize>(left, right, column < pivots) + <usize>column * 32
        v128.store(target, f64x2.add(v128.load(target), v128.load(source)))
      }
    else
      for (let j = 0; j <= i; j++, source += 32) {
        const column = integerAt(rows, j)
        addDouble(select<usize>(left, right, column < pivots) + <usize>column * 32, load<f64>(source))
      }
  }
}

/** tile −= left · rightᵀ over the first `bytes` of two strips; then, if given, tile ← tile · diagonal⁻ᵀ. */
export function reduceTile(tile: usize, left: usize, right: usize, bytes: usize, diagonal: usize): void {
  let a0 = v128.load(tile)
  let a1 = v128.load(tile, 16)
  let b0 = v128.load(tile, 32)
  let b1 = v128.load(tile, 48)
  let c0 = v128.load(tile, 64)
  let c1 = v128.load(tile, 80)
  let d0 = v128.load(tile, 96)
  let d1 = v128.load(tile, 112)
  for (const end = left + bytes; left < end; left += 32, right += 32) {
    const upper = v128.load(left)
    const lower = v128.load(left, 16)
    let factor = v128.load64_splat(right)
    a0 = subtractProduct(a0, upper, factor)
    a1 = subtractProduct(a1, lower, factor)
    factor = v128.load64_splat(right, 8)
    b0 = subtractProduct(b0, upper, factor)
    b1 = subtractProduct(b1, lower, factor)
    factor = v128.load64_splat(right, 16)
    c0 = subtractProduct(c0, upper, factor)
    c1 = subtractProduct(c1, lower, factor)
    factor = v128.load64_splat(right, 24)
    d0 = subtractProduct(d0, upper, factor)
    d1 = subtractProduct(d1, lower, factor)
  }
  v128.store(tile, a0)
  v128.store(tile, a1, 16)
  v128.store(tile, b0, 32)
  v128.store(tile, b1, 48)
  v128.store(tile, c0, 64)
  v128.store(tile, c1, 80)
  v128.store(tile, d0, 96)
  v128.store(tile, d1, 112)
  if (!diagonal) return
  for (let half = tile; half < tile + 32; half += 16) {
    const a = f64x2.mul(v128.load(half), v128.load64_splat(diagonal))
    let b = subtractProduct(v128.load(half, 32), a, v128.load64_splat(diagonal, 8))
    let c = subtractProduct(v128.load(half, 64), a, v128.load64_splat(diagonal, 16))
    let d = subtractProduct(v128.load(half, 96), a, v128.load64_splat(diagonal, 24))
    b = f64x2.mul(b, v128.load64_splat(diagonal, 40))
    c = f64x2.mul(subtractProduct(c, b, v128.load64_splat(diagonal, 48)), v128.load64_splat(diagonal, 80))
    d = subtractProduct(subtractProduct(d, b, v128.load64_splat(diagonal, 56)), c, v128.load64_splat(diagonal, 88))
    v128.store(half, a)
    v128.store(half, b, 32)
    v128.store(half, c, 64)
    v128.store(half, f64x2.mul(d, v128.load64_splat(diagonal, 120)), 96)
  }
}

function factorTile(tile: usize): bool {
  for (let j = 0; j < 4; j++) {
    const pivot = doubleAt(tile, 5 * j)
    if (!(pivot > 0 && pivot < Infinity)) return false
    const reciprocal = 1 / sqrt(pivot)
    const column = tile + <usize>j * 32
    store<f64>(column + <usize>j * 8, reciprocal)
    for (let i = j + 1; i < 4; i++) {
      const value = doubleAt(column, i) * reciprocal
      store<f64>(column + <usize>i * 8, value)
      for (let k = j + 1; k <= i; k++) addDouble(tile + <usize>(4 * k + i) * 8, -value * doubleAt(column, k))
    }
  }
  return true
}

function eliminateTile(front: Front, strip: usize, column: i32): void {
  const pivots = front.factor + triangleBytes(column)
  const done = <usize>column * TILE_BYTES
  reduceTile(strip + done, strip, pivots, done, pivots + done)
}

function factorPivots(front: Front, assembly: Assembly, boost: f64, task: i32): void {
  clear(front.factor, factorStrip(front, front.pivotTiles + front.boundaryTiles) - front.factor)
  clear(front.update, triangleBytes(front.boundaryTiles))
  addElements(front, assembly, boost, task)
  addSpringsAndPadding(front, assembly)
  if (front.firstChild) addChild(front, changetype<Front>(front.firstChild))
  if (front.secondChild) addChild(front, changetype<Front>(front.secondChild))
  for (let row = 0; row < front.pivotTiles; row++) {
    const strip = factorStrip(front, row)
    const done = <usize>row * TILE_BYTES
    for (let column = 0; column < row; column++) eliminateTile(front, strip, column)
    reduceTile(strip + done, strip, strip, done, 0)
    if (!factorTile(strip + done)) {
      assembly.failed = 1
      return
    }
  }
}

// Strips are taken a few at a time, so that the strip that they all multiply stays in the cache.
const STRIP_BATCH = 4

function eliminateBoundary(front: Front, part: i32, parts: i32): void {
  const tiles = front.boundaryTiles
  const first = factorStrip(front, front.pivotTiles)
  const bytes = <usize>front.pivotTiles * TILE_BYTES
  for (let batch = part * STRIP_BATCH; batch < tiles; batch += parts * STRIP_BATCH)
    for (let column = 0; column < front.pivotTiles; column++)
      for (let row = batch, end = min(batch + STRIP_BATCH, tiles); row < end; row++)
        eliminateTile(front, first + <usize>row * bytes, column)
}

function updateBoundary(front: Front, part: i32, parts: i32): void {
  const tiles = front.boundaryTiles
  const first = factorStrip(front, front.pivotTiles)
  const bytes = <usize>front.pivotTiles * TILE_BYTES
  for (let batch = part * STRIP_BATCH; batch < tiles; batch += parts * STRIP_BATCH)
    for (let column = 0, end = min(batch + STRIP_BATCH, tiles); column < end; column++)
      for (let row = max(batch, column); row < end; row++) {
        const tile = front.update + triangleBytes(row) + <usize>column * TILE_BYTES
        reduceTile(tile, first + <usize>row * bytes, first + <usize>column * bytes, bytes, 0)
      }
}

/** Each task factors one range [first, end) of fronts, which is a whole subtree. */
export function factorSubtrees(task: i32, _tasks: i32, fronts: usize, ranges: usize, matrix: usize, boost: f64): void {
  const assembly = changetype<Assembly>(matrix)
  for (let index = integerAt(ranges, 2 * task); index < integerAt(ranges, 2 * task + 1) && !assembly.failed; index++) {
    const front = frontAt(fronts, index)
    factorPivots(front, assembly, boost, task)
    eliminateBoundary(front, 0, 1)
    updateBoundary(front, 0, 1)
  }
}

/** Above the subtrees, each range is one front, whose boundary is shared among `parts` tasks in two further steps. */
export function factorFrontPivots(
  task: i32,
  _tasks: i32,
  fronts: usize,
  ranges: usize,
  matrix: usize,
  boost: f64,
): void {
  factorPivots(frontAt(fronts, integerAt(ranges, 2 * task)), changetype<Assembly>(matrix), boost, task)
}

export function eliminateFrontBoundaries(task: i32, _tasks: i32, fronts: usize, ranges: usize, parts: i32): void {
  eliminateBoundary(frontAt(fronts, integerAt(ranges, 2 * (task / parts))), task % parts, parts)
}

export function updateFrontBoundaries(task: i32, _tasks: i32, fronts: usize, ranges: usize, parts: i32): void {
  updateBoundary(frontAt(fronts, integerAt(ranges, 2 * (task / parts))), task % parts, parts)
}
