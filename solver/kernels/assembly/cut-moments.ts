// The moments ∫ xᵃ yᵇ zᶜ of what lies behind a sheet of surface in the cell from −1 to 1, at 36 a + 6 b + c.
// The divergence theorem takes them from the sheet, then from its trace on the face x = 1, then from where that meets
// the edge x = y = 1. If the corner (1, 1, 1) lies behind the sheet, the caller adds the moments of the whole cell.
import { addProduct, clear, doubleAt, integerAt, setDouble } from './common'

const MOMENT_BYTES: usize = 1728
/** Only moments up to this total degree are exact. */
const DEGREE = 8
const TRIANGLE_POINTS = 30
const LINE_POINTS = 5

/** Six powers of a value, times a weight. */
function fillPowers(out: usize, value: f64, weight: f64): void {
  for (let n = 0; n < 6; n++, weight *= value) setDouble(out, n, weight)
}

/** Their integrals from −1 to the value. */
function fillIntegrals(out: usize, value: f64, weight: f64): void {
  for (let n = 0, high = value, low = -1.0; n < 6; n++, high *= value, low = -low)
    setDouble(out, n, (weight * (high - low)) / (n + 1))
}

/** Adds the outer product of three lists of six numbers that follow each other. */
function addOuterProduct(moments: usize, lists: usize): void {
  const first = v128.load(lists, 96)
  const second = v128.load(lists, 112)
  const third = v128.load(lists, 128)
  for (let a = 0; a < 6; a++)
    for (let b = 0; b < 6 && a + b <= DEGREE; b++) {
      const factor = f64x2.splat(doubleAt(lists, a) * doubleAt(lists, 6 + b))
      const row = moments + <usize>(288 * a + 48 * b)
      v128.store(row, addProduct(v128.load(row), factor, first))
      v128.store(row, addProduct(v128.load(row, 16), factor, second), 16)
      v128.store(row, addProduct(v128.load(row, 32), factor, third), 32)
    }
}

function between(a: usize, b: usize, axis: i32): f64 {
  return doubleAt(b, axis) - doubleAt(a, axis)
}

function addTriangle(moments: usize, lists: usize, rule: usize, a: usize, b: usize, c: usize): void {
  const shadow = (between(a, b, 1) * between(a, c, 2) - between(a, b, 2) * between(a, c, 1)) / 2
  for (let i = 0; shadow !== 0 && i < TRIANGLE_POINTS; i++, rule += 24) {
    const u = doubleAt(rule, 0)
    const v = doubleAt(rule, 1)
    fillIntegrals(lists, doubleAt(a, 0) + u * between(a, b, 0) + v * between(a, c, 0), shadow * doubleAt(rule, 2))
    fillPowers(lists + 48, doubleAt(a, 1) + u * between(a, b, 1) + v * between(a, c, 1), 1)
    fillPowers(lists + 96, doubleAt(a, 2) + u * between(a, b, 2) + v * between(a, c, 2), 1)
    addOuterProduct(moments, lists)
  }
}

/** A side that lies on the face x = 1. The outline of the material there runs the other way. */
function addTrace(moments: usize, lists: usize, rule: usize, a: usize, b: usize): void {
  fillIntegrals(lists, 1, 1)
  for (let i = 0; i < LINE_POINTS; i++, rule += 16) {
    const t = doubleAt(rule, 0)
    fillIntegrals(lists + 48, doubleAt(a, 1) + t * between(a, b, 1), -between(a, b, 2) * doubleAt(rule, 1))
    fillPowers(lists + 96, doubleAt(a, 2) + t * between(a, b, 2), 1)
    addOuterProduct(moments, lists)
  }
  fillIntegrals(lists + 48, 1, 1)
  for (let end = 0; end < 2; end++) {
    const point = end ? b : a
    if (doubleAt(point, 1) !== 1) continue
    fillIntegrals(lists + 96, doubleAt(point, 2), end ? 1 : -1)
    addOuterProduct(moments, lists)
  }
}

/** `sheets` has where each sheet's polygons start, and `polygons` where their points do. Each task needs 192 bytes. */
export function findCutMoments(
  task: i32,
  tasks: i32,
  count: i32,
  sheets: usize,
  polygons: usize,
  points: usize,
  rules: usize,
  scratch: usize,
  out: usize,
): void {
  const lists = scratch + <usize>task * 192
  for (let sheet = task; sheet < count; sheet += tasks) {
    const moments = out + <usize>sheet * MOMENT_BYTES
    clear(moments, MOMENT_BYTES)
    for (let polygon = integerAt(sheets, sheet); polygon < integerAt(sheets, sheet + 1); polygon++) {
      const first = points + <usize>integerAt(polygons, polygon) * 24
      const end = points + <usize>integerAt(polygons, polygon + 1) * 24
      for (let c = first + 48; c < end; c += 24) addTriangle(moments, lists, rules, first, c - 24, c)
      for (let a = end - 24, b = first; b < end; a = b, b += 24)
        if (load<f64>(a) === 1 && load<f64>(b) === 1) addTrace(moments, lists, rules + 24 * TRIANGLE_POINTS, a, b)
    }
  }
}
