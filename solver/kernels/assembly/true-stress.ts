// The Cauchy stress σ = F S Fᵀ / J at the element centres, as if they were solid, laid out as linear stress is.
import { addDouble, clear, doubleAt, setDouble, taskStart } from './common'
import { respond, stiffen } from './hyperelastic'
import {
  activeEntry,
  cofactor,
  deform,
  DEFORMATION,
  determinant,
  entryOf,
  firstAxis,
  MODULI,
  pointOf,
  ROWS,
  secondAxis,
  DERIVATIVES,
  Solid,
  STRAIN,
  STRESS,
  THINNING,
} from './material-point'

/** Gives modulus / J, or 0 for void that has been crushed flat, which has no stress to speak of. */
function stressFactor(solid: Solid, point: usize, modulus: f64): f64 {
  respond(solid, point)
  // In 2D, F knows nothing of the thickness.
  const thickness = solid.dimension === 2 ? sqrt(1 + 2 * doubleAt(point + STRAIN, 2)) : 1
  const factor = modulus / (determinant(point + DEFORMATION) * thickness)
  return factor > 0 && factor < Infinity ? factor : 0
}

/** An entry of A X Aᵀ for a symmetric X, with A = F, or Fᵀ if `back`. */
function transformed(f: usize, tensor: usize, entry: i32, back: bool): f64 {
  const along = back ? 3 : 1
  const i = (4 - along) * firstAxis(entry)
  const j = (4 - along) * secondAxis(entry)
  let value = 0.0
  for (let a = 0; a < 3; a++)
    for (let b = 0; b < 3; b++)
      value += doubleAt(f, i + along * a) * doubleAt(tensor, entryOf(a, b)) * doubleAt(f, j + along * b)
  return value
}

/** At a point that has been deformed. */
export function writeTrueStress(solid: Solid, point: usize, modulus: f64, out: usize): void {
  const factor = stressFactor(solid, point, modulus)
  for (let i = 0; i < 3 * solid.dimension - 3; i++) {
    const value = transformed(point + DEFORMATION, point + STRESS, activeEntry(solid.dimension, i), false)
    setDouble(out, i, factor > 0 ? factor * value : 0)
  }
}

export function findTrueStress(
  task: i32,
  tasks: i32,
  record: usize,
  count: i32,
  displacement: usize,
  modulus: f64,
  stress: usize,
): void {
  const solid = changetype<Solid>(record)
  const point = pointOf(solid, task)
  const width = 3 * solid.dimension - 3
  for (let element = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); element < end; element++) {
    deform(solid, point, element, 1 << solid.dimension, displacement)
    writeTrueStress(solid, point, modulus, stress + <usize>element * <usize>(8 * width))
  }
}

/** J dσ : N = 2 N F S : dF + FᵀN F : dS − (N : F S Fᵀ) dJ/J, for the tensor N at `weight`. */
function addStressDerivatives(solid: Solid, point: usize, weight: usize, factor: f64, forces: usize): void {
  const dimension = solid.dimension
  const width = 3 * dimension - 3
  const f = point + DEFORMATION
  const pulled = weight + 48
  const byStrain = weight + 96
  stiffen(solid, point)
  let product = 0.0
  for (let i = 0; i < width; i++) {
    const entry = activeEntry(dimension, i)
    setDouble(pulled, entry, (entry < 3 ? 1 : 2) * transformed(f, weight, entry, true))
    product += doubleAt(pulled, entry) * doubleAt(point + STRESS, entry)
  }
  for (let i = 0; i < width; i++) {
    const entry = activeEntry(dimension, i)
    let total = -(product * doubleAt(point + THINNING, entry)) / (1 + 2 * doubleAt(point + STRAIN, 2))
    for (let k = 0; k < width; k++)
      total +=
        doubleAt(point + MODULI, 6 * activeEntry(dimension, k) + entry) * doubleAt(pulled, activeEntry(dimension, k))
    setDouble(byStrain, entry, total)
  }
  for (let i = 0; i < dimension; i++)
    for (let j = 0; j < dimension; j++) {
      let byF = (-product * cofactor(f, i, j)) / determinant(f)
      for (let a = 0; a < dimension; a++) {
        byF += doubleAt(f, 3 * i + a) * doubleAt(byStrain, entryOf(a, j))
        for (let b = 0; b < dimension; b++)
          byF += 2 * doubleAt(weight, entryOf(i, a)) * doubleAt(f, 3 * a + b) * doubleAt(point + STRESS, entryOf(b, j))
      }
      for (let corner = 0; corner < 1 << dimension; corner++)
        addDouble(forces + 8 * (corner * dimension + i), factor * byF * doubleAt(point + DERIVATIVES, 3 * corner + j))
    }
}

/** Turns ∂f/∂σ into ∂f/∂u for each unknown of each element. */
export function transposeTrueStress(
  task: i32,
  tasks: i32,
  record: usize,
  count: i32,
  displacement: usize,
  modulus: f64,
  derivatives: usize,
  forces: usize,
): void {
  const solid = changetype<Solid>(record)
  const point = pointOf(solid, task)
  const width = 3 * solid.dimension - 3
  const bytes = <usize>((8 * solid.dimension) << solid.dimension)
  const weight = point + ROWS
  for (let element = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); element < end; element++) {
    const own = forces + <usize>element * bytes
    clear(own, bytes)
    clear(weight, 48)
    let matters = false
    for (let i = 0; i < width; i++) {
      const entry = activeEntry(solid.dimension, i)
      const derivative = doubleAt(derivatives, element * width + i)
      setDouble(weight, entry, entry < 3 ? derivative : derivative / 2)
      if (derivative !== 0) matters = true
    }
    if (!matters) continue
    deform(solid, point, element, 1 << solid.dimension, displacement)
    const factor = stressFactor(solid, point, modulus)
    if (factor > 0) addStressDerivatives(solid, point, weight, factor, own)
  }
}
