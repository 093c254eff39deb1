import type { Structure } from '../../model/structure'
import type { Elements } from './elements'
import { ENTRY, FIRST_AXIS, SECOND_AXIS } from './material'
import { cofactor, determinant, shapeSlopes, type MaterialPoint } from './point'

/** The deformed volume over the unloaded one. In 2D, F knows nothing of the thickness. */
function swelling({ deformation, strain }: MaterialPoint, dimension: number): number {
  return determinant(deformation) * (dimension === 2 ? Math.sqrt(1 + 2 * strain[2]) : 1)
}

/** Entry (i, j) of A X Aᵀ for a symmetric X, with A = F, or Fᵀ if `back`. */
function transformed(f: Float64Array, tensor: ArrayLike<number>, i: number, j: number, back: boolean): number {
  const [along, across] = back ? [3, 1] : [1, 3]
  let value = 0
  for (let a = 0; a < 3; a++) {
    for (let b = 0; b < 3; b++)
      value += f[across * i + along * a] * tensor[ENTRY[3 * a + b]] * f[across * j + along * b]
  }
  return value
}

/** The Cauchy stress σ = F S Fᵀ / J at the element centres, as if they were solid, laid out as linear stress is. */
export function trueStress(structure: Structure, { point }: Elements, displacement: Float64Array): Float64Array {
  const { mesh, part } = structure
  const center = shapeSlopes(mesh.grid, [0.5, 0.5, 0.5])
  const stress = structure.elementVector(point.entries.length)
  for (let element = 0; element < mesh.elementCount; element++) {
    point.moveTo(element, center, displacement)
    const factor = part.material.youngsModulus / swelling(point, part.dimension)
    // Void that has been crushed flat has no stress to speak of.
    if (!(factor > 0 && factor < Infinity)) continue
    point.entries.forEach((entry, i) => {
      const value = transformed(point.deformation, point.law.stress, FIRST_AXIS[entry], SECOND_AXIS[entry], false)
      stress[element * point.entries.length + i] = factor * value
    })
  }
  return stress
}

/** Turns ∂f/∂σ = N into ∂f/∂u, from J dσ : N = 2 N F S : dF + FᵀN F : dS − (N : F S Fᵀ) dJ/J. */
export function trueStressTransposed(
  structure: Structure,
  elements: Elements,
  displacement: Float64Array,
  slopes: Float64Array,
): Float64Array {
  const { mesh, part } = structure
  const { point } = elements
  const { entries, law, deformation } = point
  const { dimension } = part
  const center = shapeSlopes(mesh.grid, [0.5, 0.5, 0.5])
  const result = structure.nodalVector()
  const [weight, pulled, byStrain] = [0, 1, 2].map(() => new Float64Array(6))
  for (let element = 0; element < mesh.elementCount; element++) {
    entries.forEach((entry, i) => (weight[entry] = slopes[element * entries.length + i] / (entry < 3 ? 1 : 2)))
    if (weight.every((value) => value === 0)) continue
    point.moveTo(element, center, displacement)
    const factor = part.material.youngsModulus / swelling(point, dimension)
    if (!(factor > 0 && factor < Infinity)) continue
    law.stiffen()
    let product = 0
    for (const entry of entries) {
      pulled[entry] =
        (entry < 3 ? 1 : 2) * transformed(deformation, weight, FIRST_AXIS[entry], SECOND_AXIS[entry], true)
      product += pulled[entry] * law.stress[entry]
    }
    for (const entry of entries) {
      byStrain[entry] = -(product * law.thinning[entry]) / (1 + 2 * point.strain[2])
      for (const other of entries) byStrain[entry] += law.moduli[6 * other + entry] * pulled[other]
    }
    const unknowns = elements.unknownsOf(element)
    for (let i = 0; i < dimension; i++) {
      for (let j = 0; j < dimension; j++) {
        let byF = (-product * cofactor(deformation, i, j)) / determinant(deformation)
        for (let a = 0; a < dimension; a++) {
          byF += deformation[3 * i + a] * byStrain[ENTRY[3 * a + j]]
          for (let b = 0; b < dimension; b++)
            byF += 2 * weight[ENTRY[3 * i + a]] * deformation[3 * a + b] * law.stress[ENTRY[3 * b + j]]
        }
        for (let corner = 0; corner < unknowns.length / dimension; corner++) {
          result[unknowns[corner * dimension + i]] += factor * byF * point.slopes[3 * corner + j]
        }
      }
    }
  }
  return result
}
