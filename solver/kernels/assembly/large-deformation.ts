// Total Lagrangian elements, fully integrated. Each kernel writes results of its own for every element.
import { addDouble, addProduct, addRow, clear, doubleAt, mirrorLowerTriangle, setDouble, taskStart } from './common'
import { respond, stiffen } from './hyperelastic'
import {
  activeEntry,
  deform,
  DEFORMATION,
  entryOf,
  firstAxis,
  MODULI,
  OTHER_ROWS,
  pointOf,
  ROWS,
  secondAxis,
  DERIVATIVES,
  Solid,
  STRAIN,
  STRESS,
  VOLUME,
} from './material-point'

/** √(⅔ e : e) of the strain's deviator. */
export function equivalentStrain(e: usize): f64 {
  let squared = 0.0
  for (let i = 0; i < 3; i++) {
    const difference = doubleAt(e, i) - doubleAt(e, i === 2 ? 0 : i + 1)
    squared += 2 * difference * difference + 3 * doubleAt(e, 3 + i) * doubleAt(e, 3 + i)
  }
  return sqrt(squared) / 3
}

/** The energy of each element at weight 1, and the largest equivalent strain of each task. */
export function findEnergies(
  task: i32,
  tasks: i32,
  record: usize,
  count: i32,
  displacement: usize,
  energies: usize,
  strains: usize,
): void {
  const solid = changetype<Solid>(record)
  const point = pointOf(solid, task)
  let largest = 0.0
  for (let element = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); element < end; element++) {
    let energy = 0.0
    for (let place = 0; place < 1 << solid.dimension; place++) {
      deform(solid, point, element, place, displacement)
      energy += respond(solid, point) * load<f64>(point + VOLUME) * solid.pointVolume
      largest = max(largest, equivalentStrain(point + STRAIN))
    }
    setDouble(energies, element, energy)
  }
  setDouble(strains, task, largest)
}

/** Sets the point's rows to ∂strain/∂(the element's unknowns), one for each active entry. */
function fillStrainDerivatives(point: usize, dimension: i32, nodes: i32): void {
  let at = point + ROWS
  for (let row = 0; row < 3 * dimension - 3; row++) {
    const a = firstAxis(activeEntry(dimension, row))
    const b = secondAxis(activeEntry(dimension, row))
    for (let corner = 0, derivatives = point + DERIVATIVES; corner < nodes; corner++, derivatives += 24) {
      const alongB = doubleAt(derivatives, b)
      const alongA = a === b ? 0 : doubleAt(derivatives, a)
      for (let i = 0, f = point + DEFORMATION; i < dimension; i++, f += 24, at += 8)
        store<f64>(at, doubleAt(f, a) * alongB + doubleAt(f, b) * alongA)
    }
  }
}

export function addInternalForces(point: usize, dimension: i32, nodes: i32, volume: f64, forces: usize): void {
  const bytes = <usize>(8 * dimension * nodes)
  fillStrainDerivatives(point, dimension, nodes)
  for (let row = 0; row < 3 * dimension - 3; row++)
    addRow(forces, volume * doubleAt(point + STRESS, activeEntry(dimension, row)), point + ROWS + row * bytes, bytes)
}

/** The internal force on each unknown of each element, at weight 1. */
export function findElementForces(
  task: i32,
  tasks: i32,
  record: usize,
  count: i32,
  displacement: usize,
  forces: usize,
): void {
  const solid = changetype<Solid>(record)
  const point = pointOf(solid, task)
  const dimension = solid.dimension
  const bytes = <usize>((8 * dimension) << dimension)
  for (let element = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); element < end; element++) {
    const own = forces + <usize>element * bytes
    clear(own, bytes)
    for (let place = 0; place < 1 << dimension; place++) {
      deform(solid, point, element, place, displacement)
      respond(solid, point)
      addInternalForces(point, dimension, 1 << dimension, load<f64>(point + VOLUME) * solid.pointVolume, own)
    }
  }
}

/** Σ weights[k] · rows[k] at one pair of columns, over three rows of `bytes`. */
function mixThree(total: v128, weights: usize, stride: usize, rows: usize, bytes: usize): v128 {
  total = addProduct(total, v128.load64_splat(weights), v128.load(rows))
  total = addProduct(total, v128.load64_splat(weights + stride), v128.load(rows + bytes))
  return addProduct(total, v128.load64_splat(weights + 2 * stride), v128.load(rows + 2 * bytes))
}

/** Adds Bᵀ D B to the lower triangle, and to a little more. */
export function addMaterialStiffness(point: usize, dimension: i32, nodes: i32, factor: f64, matrix: usize): void {
  const bytes = <usize>(8 * dimension * nodes)
  fillStrainDerivatives(point, dimension, nodes)
  const rows = 3 * dimension - 3
  const strains = point + ROWS
  const stresses = point + OTHER_ROWS
  clear(stresses, rows * bytes)
  for (let row = 0; row < rows; row++)
    for (let k = 0; k < rows; k++) {
      const modulus = doubleAt(point + MODULI, 6 * activeEntry(dimension, row) + activeEntry(dimension, k))
      if (modulus !== 0) addRow(stresses + row * bytes, factor * modulus, strains + k * bytes, bytes)
    }
  for (let i: usize = 0, target = matrix; i < bytes; i += 8, target += bytes)
    for (let j: usize = 0; j <= i; j += 16) {
      let total = mixThree(v128.load(target + j), strains + i, bytes, stresses + j, bytes)
      if (dimension === 3) total = mixThree(total, strains + 3 * bytes + i, bytes, stresses + 3 * bytes + j, bytes)
      v128.store(target + j, total)
    }
}

/** Gershgorin's bound on the most compressive principal stress. */
function compression(stress: usize, dimension: i32): f64 {
  let most = 0.0
  for (let a = 0; a < dimension; a++) {
    let radius = 0.0
    for (let b = 0; b < dimension; b++) if (b !== a) radius += abs(doubleAt(stress, entryOf(a, b)))
    most = max(most, radius - doubleAt(stress, a))
  }
  return most
}

export function addStressStiffness(
  point: usize,
  dimension: i32,
  nodes: i32,
  factor: f64,
  isDefinite: bool,
  matrix: usize,
): void {
  const size = dimension * nodes
  const stress = point + STRESS
  const lift = isDefinite ? compression(stress, dimension) : 0
  for (let i = 0, own = point + DERIVATIVES; i < nodes; i++, own += 24) {
    const x = factor * doubleAt(own, 0)
    const y = factor * doubleAt(own, 1)
    const z = factor * doubleAt(own, 2)
    const pullX = x * (doubleAt(stress, 0) + lift) + y * doubleAt(stress, 3) + z * doubleAt(stress, 5)
    const pullY = x * doubleAt(stress, 3) + y * (doubleAt(stress, 1) + lift) + z * doubleAt(stress, 4)
    const pullZ = x * doubleAt(stress, 5) + y * doubleAt(stress, 4) + z * (doubleAt(stress, 2) + lift)
    for (let j = 0, other = point + DERIVATIVES; j <= i; j++, other += 24) {
      const value = pullX * doubleAt(other, 0) + pullY * doubleAt(other, 1) + pullZ * doubleAt(other, 2)
      const block = matrix + <usize>(8 * dimension * (i * size + j))
      for (let c = 0; c < dimension; c++) addDouble(block + <usize>(8 * c * (size + 1)), value)
    }
  }
}

/** A definite tangent leaves out the stiffness of stress where it is compressive. */
export function findTangents(
  task: i32,
  tasks: i32,
  record: usize,
  count: i32,
  displacement: usize,
  weights: usize,
  isDefinite: bool,
  tangents: usize,
): void {
  const solid = changetype<Solid>(record)
  const point = pointOf(solid, task)
  const dimension = solid.dimension
  const size = dimension << dimension
  for (let element = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); element < end; element++) {
    const matrix = tangents + <usize>element * <usize>(8 * size * size)
    clear(matrix, 8 * size * size)
    for (let place = 0; place < 1 << dimension; place++) {
      deform(solid, point, element, place, displacement)
      respond(solid, point)
      if (solid.isNeoHookean || place === 0) stiffen(solid, point)
      const factor = doubleAt(weights, element) * load<f64>(point + VOLUME) * solid.pointVolume
      addMaterialStiffness(point, dimension, 1 << dimension, factor, matrix)
      addStressStiffness(point, dimension, 1 << dimension, factor, isDefinite, matrix)
    }
    mirrorLowerTriangle(matrix, size)
  }
}
