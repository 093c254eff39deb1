// The fields of finite cells at points, each of which is given by its element and three local coordinates.
import { addDerivative, Cells, dot, expand, WORK_BYTES } from './cells'
import { clear, doubleAt, integerAt, setDouble, taskStart } from './common'
import { activeEntry, firstAxis, secondAxis } from './material-point'

// What `sampleCells` gives, unless it is the stress.
const DISPLACEMENT = 0
const GRADIENT = 1

/** It also writes over the nine numbers after the monomials. */
export function fillMonomials(cells: Cells, local: usize, out: usize): void {
  const terms = cells.terms
  const raised = out + <usize>(8 * terms)
  for (let axis = 0; axis < 3; axis++) {
    const value = doubleAt(local, axis)
    setDouble(raised, 3 * axis, 1)
    setDouble(raised, 3 * axis + 1, value)
    setDouble(raised, 3 * axis + 2, value * value)
  }
  for (let p = 0, powers = cells.powers; p < terms; p++)
    setDouble(
      out,
      p,
      doubleAt(raised, integerAt(powers, p)) *
        doubleAt(raised + 24, integerAt(powers, terms + p)) *
        doubleAt(raised + 48, integerAt(powers, 2 * terms + p)),
    )
}

/** Element after element: the polynomials of a nodal vector's components, and then of its gradient, row by row. */
export function expandCells(task: i32, tasks: i32, record: usize, vector: usize, out: usize): void {
  const cells = changetype<Cells>(record)
  const bytes = <usize>(8 * cells.terms)
  const dimension = cells.dimension
  const end = taskStart(cells.elementCount, task + 1, tasks)
  for (let element = taskStart(cells.elementCount, task, tasks); element < end; element++) {
    const field = out + <usize>element * bytes * (dimension * (dimension + 1))
    const gradient = field + bytes * dimension
    expand(cells, element, vector, field)
    clear(gradient, bytes * dimension * dimension)
    for (let i = 0; i < dimension * dimension; i++)
      addDerivative(
        cells,
        i % dimension,
        doubleAt(cells.scales, element),
        field + bytes * (i / dimension),
        gradient + bytes * i,
        false,
      )
  }
}

function writeStress(cells: Cells, h: usize, out: usize): void {
  const dimension = cells.dimension
  let trace = 0.0
  for (let row = 0; row < 3 * dimension - 3; row++) {
    const a = firstAxis(activeEntry(dimension, row))
    const b = secondAxis(activeEntry(dimension, row))
    const doubled = doubleAt(h, dimension * a + b) + doubleAt(h, dimension * b + a)
    if (a === b) trace += doubled / 2
    setDouble(out, row, cells.mu * doubled)
  }
  for (let row = 0; row < dimension; row++) setDouble(out, row, doubleAt(out, row) + cells.lambda * trace)
}

export function sampleCells(
  task: i32,
  tasks: i32,
  record: usize,
  expanded: usize,
  kind: i32,
  count: i32,
  elements: usize,
  locals: usize,
  scratch: usize,
  out: usize,
): void {
  const cells = changetype<Cells>(record)
  const bytes = <usize>(8 * cells.terms)
  const dimension = cells.dimension
  const monomials = scratch + <usize>task * WORK_BYTES
  const rows = kind === DISPLACEMENT ? dimension : dimension * dimension
  const width = kind > GRADIENT ? 3 * dimension - 3 : rows
  for (let point = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); point < end; point++) {
    const field = expanded + <usize>integerAt(elements, point) * bytes * (dimension * (dimension + 1))
    const first = kind === DISPLACEMENT ? field : field + bytes * dimension
    const own = out + <usize>point * <usize>(8 * width)
    const values = kind > GRADIENT ? monomials + bytes : own
    fillMonomials(cells, locals + <usize>point * 24, monomials)
    for (let row = 0; row < rows; row++) setDouble(values, row, dot(first + bytes * row, monomials, bytes))
    if (kind > GRADIENT) writeStress(cells, values, own)
  }
}
