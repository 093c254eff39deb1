import type { Dimension } from '../../core/grid'
import { elasticity, lameConstants } from '../../kernels/element-matrices'

/** The axes of each entry of a symmetric tensor: xx, yy, zz, xy, yz, zx. Strains have doubled shears. */
export const FIRST_AXIS = [0, 1, 2, 0, 1, 0]
export const SECOND_AXIS = [0, 1, 2, 1, 2, 2]
/** The entry of each pair of axes, row by row. */
export const ENTRY = [0, 3, 5, 3, 1, 4, 5, 4, 2]

export type MaterialModel = 'stVenantKirchhoff' | 'neoHookean'

/** A hyperelastic material of Young's modulus 1. */
export interface Law {
  /** The second Piola-Kirchhoff stress, and its 6 × 6 slope, at the last `respond`. */
  readonly stress: Float64Array
  readonly moduli: Float64Array
  /** Gives the energy density at a Green-Lagrange strain, or Infinity where there is none. */
  respond(strain: Float64Array): number
}

function stVenantKirchhoff(poissonsRatio: number): Law {
  const { lambda, mu } = lameConstants(3, poissonsRatio)
  const stress = new Float64Array(6)
  return {
    stress,
    moduli: elasticity(3, poissonsRatio),
    respond(strain) {
      const swelling = lambda * (strain[0] + strain[1] + strain[2])
      let energy = 0
      for (let i = 0; i < 6; i++) {
        stress[i] = i < 3 ? swelling + 2 * mu * strain[i] : mu * strain[i]
        energy += 0.5 * stress[i] * strain[i]
      }
      return energy
    },
  }
}

/** W = μ/2 (J^(−2/3) I₁ − 3) + κ/2 (J − 1)² */
function neoHookean(poissonsRatio: number): Law {
  const { lambda, mu } = lameConstants(3, poissonsRatio)
  const bulk = lambda + (2 * mu) / 3
  const [stress, inverse, moduli] = [6, 6, 36].map((length) => new Float64Array(length))
  const at = (a: number, b: number): number => inverse[ENTRY[3 * a + b]]
  return {
    stress,
    moduli,
    respond(strain) {
      const xx = 1 + 2 * strain[0]
      const yy = 1 + 2 * strain[1]
      const zz = 1 + 2 * strain[2]
      const [xy, yz, zx] = [strain[3], strain[4], strain[5]]
      inverse.set([
        yy * zz - yz * yz,
        zz * xx - zx * zx,
        xx * yy - xy * xy,
        yz * zx - xy * zz,
        zx * xy - yz * xx,
        xy * yz - zx * yy,
      ])
      const determinant = xx * inverse[0] + xy * inverse[3] + zx * inverse[5]
      if (!(determinant > 0)) return Infinity
      for (let i = 0; i < 6; i++) inverse[i] /= determinant
      const volume = Math.sqrt(determinant)
      const shear = mu / Math.cbrt(determinant)
      const third = (xx + yy + zz) / 3
      const pressure = bulk * volume * (volume - 1)
      const outer = (2 / 3) * shear * third + bulk * volume * (2 * volume - 1)
      const crossed = shear * third - pressure
      for (let i = 0; i < 6; i++) {
        const [a, b] = [FIRST_AXIS[i], SECOND_AXIS[i]]
        stress[i] = (i < 3 ? shear : 0) - crossed * inverse[i]
        for (let j = 0; j <= i; j++) {
          const [c, d] = [FIRST_AXIS[j], SECOND_AXIS[j]]
          moduli[6 * i + j] = moduli[6 * j + i] =
            outer * inverse[i] * inverse[j] -
            (2 / 3) * shear * ((i < 3 ? inverse[j] : 0) + (j < 3 ? inverse[i] : 0)) +
            crossed * (at(a, c) * at(b, d) + at(a, d) * at(b, c))
        }
      }
      return 1.5 * (shear * third - mu) + 0.5 * bulk * (volume - 1) ** 2
    },
  }
}

export interface Sheet extends Law {
  /** How the strain through the thickness follows the others. Zero in 3D. */
  readonly thinning: Float64Array
}

const IN_PLANE = [0, 1, 3]

/** Finds the strain through the thickness that leaves no stress there, and writes it into `strain`. */
function planeStress(law: Law): Sheet {
  const [thinning, moduli] = [6, 36].map((length) => new Float64Array(length))
  return {
    stress: law.stress,
    moduli,
    thinning,
    respond(strain) {
      strain[2] = 0
      for (let iteration = 0; iteration < 50; iteration++) {
        const energy = law.respond(strain)
        if (energy === Infinity) break
        const stiffness = law.moduli[14]
        const step = -law.stress[2] / Math.abs(stiffness)
        const squared = 1 + 2 * strain[2]
        if (Math.abs(step) > 1e-14 * squared) {
          strain[2] += Math.max(-0.25 * squared, Math.min(squared, step))
          continue
        }
        for (const j of IN_PLANE) thinning[j] = -law.moduli[12 + j] / stiffness
        for (const i of IN_PLANE)
          for (const j of IN_PLANE) moduli[6 * i + j] = law.moduli[6 * i + j] + law.moduli[12 + i] * thinning[j]
        return energy
      }
      return Infinity
    },
  }
}

function planeStVenantKirchhoff(poissonsRatio: number): Sheet {
  const law = stVenantKirchhoff(poissonsRatio)
  const sheet = planeStress(law)
  // Its moduli and thinning are constant, so one evaluation settles them.
  sheet.respond(new Float64Array(6))
  const { thinning } = sheet
  return {
    ...sheet,
    respond(strain) {
      strain[2] = thinning[0] * strain[0] + thinning[1] * strain[1]
      return law.respond(strain)
    },
  }
}

export function createLaw(model: MaterialModel, dimension: Dimension, poissonsRatio: number): Sheet {
  const rubber = model === 'neoHookean'
  if (dimension === 2) return rubber ? planeStress(neoHookean(poissonsRatio)) : planeStVenantKirchhoff(poissonsRatio)
  return { ...(rubber ? neoHookean : stVenantKirchhoff)(poissonsRatio), thinning: new Float64Array(6) }
}

/** The entries that a part of this dimension has. */
export const activeEntries = (dimension: Dimension): number[] => (dimension === 2 ? IN_PLANE : [0, 1, 2, 3, 4, 5])
