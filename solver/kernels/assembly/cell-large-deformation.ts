// Total Lagrangian finite cells, on quadrature points inside the material.
import { fillMonomials } from './cell-samples'
import { addDerivative, Cells, dot, MATRIX_BYTES, nodeCountOf, nodeOf, WORK_BYTES, writeCellMatrix } from './cells'
import { clear, doubleAt, integerAt, mirrorLowerTriangle, setDouble, taskStart } from './common'
import { respond, stiffen } from './hyperelastic'
import { addInternalForces, addMaterialStiffness, addStressStiffness, equivalentStrain } from './large-deformation'
import {
  activeEntry,
  bendDerivatives,
  DEFORMATION,
  DERIVATIVES,
  pointOf,
  setStrain,
  Solid,
  STRAIN,
  STRESS,
  VOLUME,
} from './material-point'
import { writeTrueStress } from './true-stress'

/** The tangent has this fraction of the linear stiffness of each whole cell, so that a sliver cannot make it singular. */
const STABILIZATION = 1e-8
const ROOM_BYTES: usize = 2 * MATRIX_BYTES + WORK_BYTES

function differentiate(cells: Cells, point: usize, element: i32, vector: usize): void {
  clear(point + DEFORMATION, 80)
  for (let k = 0, count = nodeCountOf(cells, element); k < count; k++)
    for (let i = 0; i < cells.dimension; i++) {
      const value = doubleAt(vector, cells.dimension * nodeOf(cells, element, k) + i)
      for (let j = 0; j < cells.dimension; j++)
        setDouble(
          point + DEFORMATION,
          3 * i + j,
          doubleAt(point + DEFORMATION, 3 * i + j) + value * doubleAt(point + DERIVATIVES, 3 * k + j),
        )
    }
}

/** The kernels work on pairs of numbers, so an odd count of nodes gets one more that does nothing. */
function paddedCount(cells: Cells, element: i32): i32 {
  return (nodeCountOf(cells, element) + 1) & ~1
}

function deformAt(
  solid: Solid,
  cells: Cells,
  point: usize,
  element: i32,
  local: usize,
  displacement: usize,
  work: usize,
): void {
  const bytes = <usize>(8 * cells.terms)
  const slopes = work + bytes
  const count = nodeCountOf(cells, element)
  fillMonomials(cells, local, work)
  clear(slopes, 3 * bytes)
  clear(point + DERIVATIVES, <usize>(24 * paddedCount(cells, element)))
  for (let axis = 0; axis < cells.dimension; axis++) {
    addDerivative(cells, axis, doubleAt(cells.scales, element), work, slopes + bytes * axis, true)
    for (let k = 0, basis = <usize>integerAt(cells.bases, element); k < count; k++, basis += bytes)
      setDouble(point + DERIVATIVES, 3 * k + axis, dot(basis, slopes + bytes * axis, bytes))
  }
  store<f64>(point + VOLUME, 1)
  if (solid.imperfection) {
    differentiate(cells, point, element, solid.imperfection)
    bendDerivatives(point, count)
  }
  differentiate(cells, point, element, displacement)
  setStrain(point, cells.dimension)
}

/**
 * Each element's energy and largest equivalent strain at weight 1, and if `forces` is given, its weighted forces as
 * `multiplyCells` lays them out. `starts` has where its `points` start, each of which is three coordinates and a volume.
 */
export function findCellForces(
  task: i32,
  tasks: i32,
  material: usize,
  record: usize,
  starts: usize,
  points: usize,
  displacement: usize,
  scratch: usize,
  weights: usize,
  figures: usize,
  forces: usize,
): void {
  const solid = changetype<Solid>(material)
  const cells = changetype<Cells>(record)
  const point = pointOf(solid, task)
  const own = scratch + <usize>task * ROOM_BYTES
  for (let element = task; element < cells.elementCount; element += tasks) {
    let energy = 0.0
    let strain = 0.0
    const count = paddedCount(cells, element)
    clear(own, <usize>(8 * cells.dimension * count))
    for (let i = integerAt(starts, element); i < integerAt(starts, element + 1); i++) {
      const local = points + <usize>i * 32
      deformAt(solid, cells, point, element, local, displacement, own + MATRIX_BYTES)
      const volume = load<f64>(point + VOLUME) * doubleAt(local, 3)
      energy += respond(solid, point) * volume
      strain = max(strain, equivalentStrain(point + STRAIN))
      if (forces) addInternalForces(point, cells.dimension, count, volume * doubleAt(weights, element), own)
    }
    setDouble(figures, 2 * element, energy)
    setDouble(figures, 2 * element + 1, strain)
    const first = cells.dimension * integerAt(cells.starts, element)
    for (let i = 0; forces && i < cells.dimension * nodeCountOf(cells, element); i++)
      setDouble(forces, first + i, doubleAt(own, i))
  }
}

/** The matrices of elements and ties, each at its place in `offsets`. `whole` is the same cells without their cuts. */
export function findCellTangents(
  task: i32,
  tasks: i32,
  material: usize,
  whole: usize,
  starts: usize,
  points: usize,
  displacement: usize,
  scratch: usize,
  weights: usize,
  isDefinite: bool,
  offsets: usize,
  tangents: usize,
): void {
  const solid = changetype<Solid>(material)
  const cells = changetype<Cells>(whole)
  const point = pointOf(solid, task)
  const dimension = cells.dimension
  const padded = scratch + <usize>task * ROOM_BYTES
  const linear = padded + MATRIX_BYTES
  for (let element = task; element < cells.totalCount; element += tasks) {
    const isTie = element >= cells.elementCount
    const weight = doubleAt(weights, integerAt(cells.hosts, element))
    const count = paddedCount(cells, element)
    const stride = dimension * count
    clear(padded, <usize>(8 * stride * stride))
    for (
      let i = isTie ? 0 : integerAt(starts, element), end = isTie ? 0 : integerAt(starts, element + 1);
      i < end;
      i++
    ) {
      const local = points + <usize>i * 32
      deformAt(solid, cells, point, element, local, displacement, linear)
      respond(solid, point)
      stiffen(solid, point)
      const factor = weight * load<f64>(point + VOLUME) * doubleAt(local, 3)
      addMaterialStiffness(point, dimension, count, factor, padded)
      addStressStiffness(point, dimension, count, factor, isDefinite, padded)
    }
    writeCellMatrix(cells, element, isTie ? weight : STABILIZATION * weight, 0, linear)
    const size = dimension * nodeCountOf(cells, element)
    const matrix = tangents + <usize>integerAt(offsets, element) * 8
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++)
        setDouble(matrix, i * size + j, doubleAt(padded, i * stride + j) + doubleAt(linear, i * size + j))
    mirrorLowerTriangle(matrix, size)
  }
}

/** The Cauchy stress at Young's modulus `modulus`, or if that is 0, the second Piola-Kirchhoff stress at 1. */
export function sampleLargeStress(
  task: i32,
  tasks: i32,
  material: usize,
  record: usize,
  elements: usize,
  locals: usize,
  displacement: usize,
  scratch: usize,
  count: i32,
  modulus: f64,
  out: usize,
): void {
  const solid = changetype<Solid>(material)
  const cells = changetype<Cells>(record)
  const point = pointOf(solid, task)
  for (let i = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); i < end; i++) {
    deformAt(
      solid,
      cells,
      point,
      integerAt(elements, i),
      locals + <usize>i * 24,
      displacement,
      scratch + <usize>task * ROOM_BYTES,
    )
    const own = out + <usize>i * <usize>(24 * cells.dimension - 24)
    if (modulus !== 0) writeTrueStress(solid, point, modulus, own)
    else {
      respond(solid, point)
      for (let c = 0; c < 3 * cells.dimension - 3; c++)
        setDouble(own, c, doubleAt(point + STRESS, activeEntry(cells.dimension, c)))
    }
  }
}
