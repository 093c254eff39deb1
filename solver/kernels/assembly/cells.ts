// Finite cells. An element's field is a polynomial, so each integral is a product with the Gram matrix of its monomials.
// A tie has the same form: its "monomials" are the stretches of its springs, and its Gram matrix holds their stiffness.
import {
  addDouble,
  addProduct,
  addRow,
  clear,
  doubleAt,
  integerAt,
  laneSum,
  mirrorLowerTriangle,
  setDouble,
  taskStart,
} from './common'

/** Written by fem/discretizations/finite-cell/cell-kernels.ts, in this order. The material has Young's modulus 1. */
export class Cells {
  lambda: f64
  mu: f64
  dimension: i32
  /** Monomials in each element. */
  terms: i32
  /** The ties follow the elements. */
  elementCount: i32
  totalCount: i32
  /** Where the nodes of each start, and those nodes. */
  starts: usize
  nodes: usize
  /** The address of each one's shape functions: node after node, the factor of each monomial. */
  bases: usize
  /** The element whose weight each one has. */
  hosts: usize
  /** ∂(local coordinate)/∂x of each element. */
  scales: usize
  /** For the mass of elements, and for the stiffness of elements and ties. */
  massGrams: usize
  stiffnessGrams: usize
  /** Axis after axis, each monomial's power, and the monomial that its derivative is a multiple of. */
  powers: usize
  lowered: usize
}

/** Of the room that a task works in. */
export const WORK_BYTES: usize = 98304
export const MATRIX_BYTES: usize = 524288

export function nodeCountOf(cells: Cells, element: i32): i32 {
  return integerAt(cells.starts, element + 1) - integerAt(cells.starts, element)
}

export function nodeOf(cells: Cells, element: i32, index: i32): i32 {
  return integerAt(cells.nodes, integerAt(cells.starts, element) + index)
}

export function dot(a: usize, b: usize, bytes: usize): f64 {
  let first = f64x2.splat(0)
  let second = first
  for (let at: usize = 0; at < bytes; at += 32) {
    first = addProduct(first, v128.load(a + at), v128.load(b + at))
    second = addProduct(second, v128.load(a + at, 16), v128.load(b + at, 16))
  }
  return laneSum(f64x2.add(first, second))
}

function gramOf(cells: Cells, grams: usize, element: i32): usize {
  return grams + <usize>element * <usize>(8 * cells.terms * cells.terms)
}

function applyGram(cells: Cells, gram: usize, polynomial: usize, factor: f64, out: usize): void {
  const bytes = <usize>(8 * cells.terms)
  for (let p = 0; p < cells.terms; p++, gram += bytes) setDouble(out, p, factor * dot(gram, polynomial, bytes))
}

/** out += factor · ∂polynomial/∂(local axis), or the transpose of that. */
export function addDerivative(
  cells: Cells,
  axis: i32,
  factor: f64,
  polynomial: usize,
  out: usize,
  transposed: bool,
): void {
  for (let p = 0, at = axis * cells.terms; p < cells.terms; p++, at++) {
    const power = integerAt(cells.powers, at)
    if (power === 0) continue
    const lower = integerAt(cells.lowered, at)
    addDouble(
      out + <usize>(8 * (transposed ? p : lower)),
      factor * power * doubleAt(polynomial, transposed ? lower : p),
    )
  }
}

/** The polynomial of each component of a nodal vector. */
export function expand(cells: Cells, element: i32, vector: usize, out: usize): void {
  const bytes = <usize>(8 * cells.terms)
  const dimension = cells.dimension
  clear(out, bytes * dimension)
  let basis = <usize>integerAt(cells.bases, element)
  for (let k = 0, count = nodeCountOf(cells, element); k < count; k++, basis += bytes)
    for (let c = 0, first = dimension * nodeOf(cells, element, k); c < dimension; c++)
      addRow(out + bytes * c, doubleAt(vector, first + c), basis, bytes)
}

/** Turns the polynomials of a displacement into the forces on them. */
function applyElasticity(cells: Cells, element: i32, weight: f64, field: usize, out: usize, work: usize): void {
  const bytes = <usize>(8 * cells.terms)
  const dimension = cells.dimension
  const scale = doubleAt(cells.scales, element)
  const stress = work + bytes
  const weighted = stress + bytes
  clear(work, bytes)
  clear(out, bytes * dimension)
  for (let i = 0; i < dimension; i++) addDerivative(cells, i, cells.lambda, field + bytes * i, work, false)
  for (let i = 0; i < dimension; i++)
    for (let j = 0; j <= i; j++) {
      clear(stress, bytes)
      if (i === j) addRow(stress, 1, work, bytes)
      addDerivative(cells, j, cells.mu, field + bytes * i, stress, false)
      addDerivative(cells, i, cells.mu, field + bytes * j, stress, false)
      applyGram(cells, gramOf(cells, cells.stiffnessGrams, element), stress, weight * scale * scale, weighted)
      addDerivative(cells, j, 1, weighted, out + bytes * i, true)
      if (i !== j) addDerivative(cells, i, 1, weighted, out + bytes * j, true)
    }
}

/** The forces of each one from `first` to `end` on its own nodes: through `grams`, or else those of its stiffness. */
export function multiplyCells(
  task: i32,
  tasks: i32,
  record: usize,
  first: i32,
  end: i32,
  grams: usize,
  weights: usize,
  vector: usize,
  scratch: usize,
  results: usize,
): void {
  const cells = changetype<Cells>(record)
  const bytes = <usize>(8 * cells.terms)
  const dimension = cells.dimension
  const field = scratch + <usize>task * WORK_BYTES
  const forces = field + 3 * bytes
  const last = first + taskStart(end - first, task + 1, tasks)
  for (let element = first + taskStart(end - first, task, tasks); element < last; element++) {
    const weight = doubleAt(weights, integerAt(cells.hosts, element))
    const gram = gramOf(cells, grams ? grams : cells.stiffnessGrams, element)
    expand(cells, element, vector, field)
    if (!grams && element < cells.elementCount)
      applyElasticity(cells, element, weight, field, forces, forces + 3 * bytes)
    else for (let c = 0; c < dimension; c++) applyGram(cells, gram, field + bytes * c, weight, forces + bytes * c)
    let basis = <usize>integerAt(cells.bases, element)
    for (let k = integerAt(cells.starts, element); k < integerAt(cells.starts, element + 1); k++, basis += bytes)
      for (let c = 0; c < dimension; c++) setDouble(results, dimension * k + c, dot(basis, forces + bytes * c, bytes))
  }
}

/** Adds the forces of `multiplyCells` up, in one order whatever the threads were. */
export function scatterCells(
  _task: i32,
  _tasks: i32,
  record: usize,
  first: i32,
  end: i32,
  results: usize,
  out: usize,
): void {
  const cells = changetype<Cells>(record)
  const dimension = cells.dimension
  for (let k = integerAt(cells.starts, first), last = integerAt(cells.starts, end); k < last; k++)
    for (let c = 0, at = dimension * integerAt(cells.nodes, k); c < dimension; c++)
      addDouble(out + <usize>(at + c) * 8, doubleAt(results, dimension * k + c))
}

/** Adds factor · basisᵀ · gram · basis for each component, to the lower triangle of a matrix. */
function addScalarMatrix(cells: Cells, element: i32, grams: usize, factor: f64, matrix: usize, work: usize): void {
  const bytes = <usize>(8 * cells.terms)
  const dimension = cells.dimension
  const basis = <usize>integerAt(cells.bases, element)
  const count = nodeCountOf(cells, element)
  for (let k = 0; k < count; k++) {
    applyGram(cells, gramOf(cells, grams, element), basis + bytes * k, factor, work)
    for (let l = 0; l <= k; l++) {
      const value = dot(work, basis + bytes * l, bytes)
      for (let c = 0; c < dimension; c++)
        addDouble(matrix + <usize>(8 * ((dimension * k + c) * dimension * count + dimension * l + c)), value)
    }
  }
}

function addElasticMatrix(cells: Cells, element: i32, weight: f64, matrix: usize, work: usize): void {
  const bytes = <usize>(8 * cells.terms)
  const dimension = cells.dimension
  const basis = <usize>integerAt(cells.bases, element)
  const size = dimension * nodeCountOf(cells, element)
  const scale = doubleAt(cells.scales, element)
  const products = work
  const weighted = work + 80
  const gradients = weighted + 3 * bytes
  clear(gradients, bytes * size)
  for (let row = 0; row < size; row++)
    addDerivative(cells, row % dimension, scale, basis + bytes * (row / dimension), gradients + bytes * row, false)
  for (let row = 0; row < size; row += dimension) {
    for (let i = 0; i < dimension; i++)
      applyGram(
        cells,
        gramOf(cells, cells.stiffnessGrams, element),
        gradients + bytes * (row + i),
        weight,
        weighted + bytes * i,
      )
    for (let column = 0; column <= row; column += dimension) {
      let trace = 0.0
      for (let i = 0; i < dimension; i++) {
        for (let j = 0; j < dimension; j++)
          setDouble(products, 3 * i + j, dot(weighted + bytes * i, gradients + bytes * (column + j), bytes))
        trace += doubleAt(products, 4 * i)
      }
      for (let i = 0; i < dimension; i++)
        for (let j = 0; j < dimension; j++) {
          const shear = doubleAt(products, 3 * j + i) + (i === j ? trace : 0)
          addDouble(
            matrix + <usize>(8 * ((row + i) * size + column + j)),
            cells.lambda * doubleAt(products, 3 * i + j) + cells.mu * shear,
          )
        }
    }
  }
}

/** Writes stiffness · k₀ + mass · m₀ at the start of `room`, which has `MATRIX_BYTES` and then `WORK_BYTES`. */
export function writeCellMatrix(cells: Cells, element: i32, stiffness: f64, mass: f64, room: usize): void {
  const size = cells.dimension * nodeCountOf(cells, element)
  const work = room + MATRIX_BYTES
  clear(room, <usize>(8 * (size * size + (size & 1))))
  if (element >= cells.elementCount) addScalarMatrix(cells, element, cells.stiffnessGrams, stiffness, room, work)
  else addElasticMatrix(cells, element, stiffness, room, work)
  if (element < cells.elementCount && mass !== 0) addScalarMatrix(cells, element, cells.massGrams, mass, room, work)
  mirrorLowerTriangle(room, size)
}
