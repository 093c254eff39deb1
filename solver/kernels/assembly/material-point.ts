// The state at one point of one element under large deformation. Symmetric tensors are xx, yy, zz, xy, yz, zx, and
// strains have doubled shears. Other 3 × 3 matrices go row by row.
import { addProduct, clear, doubleAt, integerAt, setDouble } from './common'

/** Written by kernels/solid-record.ts, in this order. The material has Young's modulus 1. */
export class Solid {
  lambda: f64
  mu: f64
  /** That which a Gauss point stands for. */
  pointVolume: f64
  dimension: i32
  isNeoHookean: i32
  lowCorners: usize
  /** ∂N/∂X, three entries a corner, at each Gauss point and then at the centre. */
  derivatives: usize
  /** Moves the nodes of the unloaded shape, if it is given. */
  imperfection: usize
  /** A point for each task. */
  points: usize
}

// Where a point keeps what, in bytes.
/** F */
export const DEFORMATION: usize = 0
export const STRAIN: usize = 80
/** The second Piola-Kirchhoff stress, its 6 × 6 derivative, and in 2D how the strain through the thickness follows the others. */
export const STRESS: usize = 128
export const MODULI: usize = 176
export const THINNING: usize = 464
/** Nine numbers of the material law's own. */
export const LAW: usize = 512
/** The unloaded volume over that of the grid's cell, and ∂N/∂X in the unloaded shape. */
export const VOLUME: usize = 584
export const DERIVATIVES: usize = 592
/** Two tables of six rows, for elements of up to 86 nodes. */
export const ROWS: usize = 2656
export const OTHER_ROWS: usize = 15040
const POINT_BYTES: usize = 27456

export function pointOf(solid: Solid, task: i32): usize {
  return solid.points + <usize>task * POINT_BYTES
}

export function firstAxis(entry: i32): i32 {
  return (0x010210 >> (4 * entry)) & 3
}

export function secondAxis(entry: i32): i32 {
  return (0x221210 >> (4 * entry)) & 3
}

export function entryOf(a: i32, b: i32): i32 {
  return a === b ? a : a + b === 1 ? 3 : 7 - (a + b)
}

/** A 2D part has three entries, which skip zz. */
export function activeEntry(dimension: i32, index: i32): i32 {
  return dimension === 2 && index === 2 ? 3 : index
}

/** Entry (row, column) of the inverse transpose of a matrix, times its determinant. */
export function cofactor(m: usize, row: i32, column: i32): f64 {
  const r1 = 3 * ((row + 1) % 3)
  const r2 = 3 * ((row + 2) % 3)
  const c1 = (column + 1) % 3
  const c2 = (column + 2) % 3
  return doubleAt(m, r1 + c1) * doubleAt(m, r2 + c2) - doubleAt(m, r1 + c2) * doubleAt(m, r2 + c1)
}

export function determinant(m: usize): f64 {
  return (
    doubleAt(m, 0) * (doubleAt(m, 4) * doubleAt(m, 8) - doubleAt(m, 5) * doubleAt(m, 7)) -
    doubleAt(m, 1) * (doubleAt(m, 3) * doubleAt(m, 8) - doubleAt(m, 5) * doubleAt(m, 6)) +
    doubleAt(m, 2) * (doubleAt(m, 3) * doubleAt(m, 7) - doubleAt(m, 4) * doubleAt(m, 6))
  )
}

/** The address of a corner's node in a nodal vector. */
export function nodeIn(vector: usize, solid: Solid, element: i32, corner: i32): usize {
  const node = integerAt(solid.lowCorners, (element << (solid.dimension - 1)) + (corner >> 1)) + (corner & 1)
  return vector + <usize>(8 * solid.dimension) * <usize>node
}

/** Leaves the gradient of a nodal vector in the place of F. */
function differentiate(solid: Solid, point: usize, element: i32, vector: usize): void {
  const dimension = solid.dimension
  clear(point + DEFORMATION, 80)
  for (let corner = 0, derivatives = point + DERIVATIVES; corner < 1 << dimension; corner++, derivatives += 24) {
    const node = nodeIn(vector, solid, element, corner)
    for (let i = 0, row = point + DEFORMATION; i < dimension; i++, row += 24) {
      v128.store(row, addProduct(v128.load(row), v128.load64_splat(node + 8 * i), v128.load(derivatives)))
      if (dimension === 3) setDouble(row, 2, doubleAt(row, 2) + doubleAt(node, i) * doubleAt(derivatives, 2))
    }
  }
}

function addIdentity(matrix: usize): void {
  for (let i = 0; i < 9; i += 4) setDouble(matrix, i, doubleAt(matrix, i) + 1)
}

/** Takes the shape gradients and the volume to the imperfect shape, whose own gradient is in the place of F. */
export function bendDerivatives(point: usize, nodes: i32): void {
  const f = point + DEFORMATION
  addIdentity(f)
  const volume = determinant(f)
  store<f64>(point + VOLUME, volume)
  for (let corner = 0, derivatives = point + DERIVATIVES; corner < nodes; corner++, derivatives += 24) {
    const x = doubleAt(derivatives, 0)
    const y = doubleAt(derivatives, 1)
    const z = doubleAt(derivatives, 2)
    for (let j = 0; j < 3; j++)
      setDouble(derivatives, j, (cofactor(f, j, 0) * x + cofactor(f, j, 1) * y + cofactor(f, j, 2) * z) / volume)
  }
}

function doubledStrain(h: usize, a: i32, b: i32): f64 {
  const linear = doubleAt(h, 3 * a + b) + doubleAt(h, 3 * b + a)
  const inPlane = linear + doubleAt(h, a) * doubleAt(h, b) + doubleAt(h, 3 + a) * doubleAt(h, 3 + b)
  return inPlane + doubleAt(h, 6 + a) * doubleAt(h, 6 + b)
}

/** Sets F and the Green-Lagrange strain at one of the solid's places in an element. */
export function deform(solid: Solid, point: usize, element: i32, place: i32, displacement: usize): void {
  const bytes = <usize>(24 << solid.dimension)
  for (let at: usize = 0, derivatives = solid.derivatives + place * bytes; at < bytes; at += 16)
    v128.store(point + DERIVATIVES + at, v128.load(derivatives + at))
  store<f64>(point + VOLUME, 1)
  if (solid.imperfection) {
    differentiate(solid, point, element, solid.imperfection)
    bendDerivatives(point, 1 << solid.dimension)
  }
  differentiate(solid, point, element, displacement)
  setStrain(point, solid.dimension)
}

/** Turns the displacement gradient in the place of F into F and the strain. */
export function setStrain(point: usize, dimension: i32): void {
  // From the displacement gradient rather than from F, which would lose small strains to round-off.
  const h = point + DEFORMATION
  const strain = point + STRAIN
  setDouble(strain, 0, doubledStrain(h, 0, 0) / 2)
  setDouble(strain, 1, doubledStrain(h, 1, 1) / 2)
  setDouble(strain, 3, doubledStrain(h, 0, 1))
  const isSolid = dimension === 3
  setDouble(strain, 2, isSolid ? doubledStrain(h, 2, 2) / 2 : 0)
  setDouble(strain, 4, isSolid ? doubledStrain(h, 1, 2) : 0)
  setDouble(strain, 5, isSolid ? doubledStrain(h, 0, 2) : 0)
  addIdentity(h)
}
