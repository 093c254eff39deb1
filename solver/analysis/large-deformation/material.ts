import type { Dimension } from '../../core/grid'
import { elasticity, lameConstants } from '../../kernels/element-matrices'

/** The axes of each entry of a symmetric tensor: xx, yy, zz, xy, yz, zx. Strains have doubled shears. */
export const FIRST_AXIS = [0, 1, 2, 0, 1, 0]
export const SECOND_AXIS = [0, 1, 2, 1, 2, 2]
/** The entry of each pair of axes, row by row. */
export const ENTRY = [0, 3, 5, 3, 1, 4, 5, 4, 2]

export type MaterialModel = 'stVenantKirchhoff' | 'neoHookean'

const IN_PLANE = [0, 1, 3]

/** The entries that a part of this dimension has. */
export const activeEntries = (dimension: Dimension): number[] => (dimension === 2 ? IN_PLANE : [0, 1, 2, 3, 4, 5])

/** A hyperelastic material of Young's modulus 1. In 2D it is in plane stress. */
export abstract class Law {
  /** The second Piola-Kirchhoff stress at the last `respond`. */
  readonly stress = new Float64Array(6)
  /** At the last `stiffen`: the stress's 6 × 6 slope, and in 2D how the strain through the thickness follows the others. */
  readonly moduli = new Float64Array(36)
  readonly thinning = new Float64Array(6)
  protected readonly lambda: number
  protected readonly mu: number

  constructor(
    private readonly dimension: Dimension,
    protected readonly poissonsRatio: number,
  ) {
    ;({ lambda: this.lambda, mu: this.mu } = lameConstants(3, poissonsRatio))
  }

  /** The strain through the thickness that leaves no stress there. */
  protected abstract thicknessStrain(strain: Float64Array): number
  protected abstract solidResponse(strain: Float64Array): number
  protected abstract fillSolidModuli(): void

  /** Gives the energy density at a Green-Lagrange strain, or Infinity where there is none. In 2D it fills in zz. */
  respond(strain: Float64Array): number {
    if (this.dimension === 2) strain[2] = this.thicknessStrain(strain)
    return this.solidResponse(strain)
  }

  stiffen(): void {
    this.fillSolidModuli()
    if (this.dimension === 3) return
    const { moduli, thinning } = this
    for (let j = 0; j < 3; j++) {
      const column = IN_PLANE[j]
      thinning[column] = -moduli[12 + column] / moduli[14]
      for (let i = 0; i < 3; i++) moduli[6 * IN_PLANE[i] + column] += moduli[12 + IN_PLANE[i]] * thinning[column]
    }
  }
}

class StVenantKirchhoff extends Law {
  private readonly constant = elasticity(3, this.poissonsRatio)

  protected thicknessStrain(strain: Float64Array): number {
    return (-this.poissonsRatio / (1 - this.poissonsRatio)) * (strain[0] + strain[1])
  }

  protected solidResponse(strain: Float64Array): number {
    const { stress, mu } = this
    const swelling = this.lambda * (strain[0] + strain[1] + strain[2])
    let energy = 0
    for (let i = 0; i < 6; i++) {
      stress[i] = i < 3 ? swelling + 2 * mu * strain[i] : mu * strain[i]
      energy += 0.5 * stress[i] * strain[i]
    }
    return energy
  }

  protected fillSolidModuli(): void {
    this.moduli.set(this.constant)
  }
}

/** W = μ/2 (J^(−2/3) I₁ − 3) + κ/2 (J − 1)² */
class NeoHookean extends Law {
  private readonly bulk = this.lambda + (2 * this.mu) / 3
  /** C⁻¹, and the factors of I ⊗ C⁻¹, C⁻¹ ⊗ C⁻¹ and C⁻¹ ⊙ C⁻¹ in the moduli. */
  private readonly inverse = new Float64Array(6)
  private readonly factors = new Float64Array(3)

  /** Newton's method on t = J^(1/3), in which the stress through the thickness is a polynomial. */
  protected thicknessStrain(strain: Float64Array): number {
    const { mu, bulk } = this
    const trace = 2 + 2 * (strain[0] + strain[1])
    const area = (1 + 2 * strain[0]) * (1 + 2 * strain[1]) - strain[3] * strain[3]
    if (!(area > 0)) return NaN
    let t = 1
    for (let iteration = 0, step = 1; iteration < 100 && Math.abs(step) > 1e-9 * t; iteration++) {
      const cube = t * t * t
      const value = (mu / 3) * ((2 * cube * cube) / area - trace) + bulk * cube * t * t * (cube - 1)
      const slope = t * t * t * t * ((4 * mu * t) / area + bulk * (8 * cube - 5))
      step = slope > 0 ? Math.max(-0.2 * t, Math.min(0.2 * t, -value / slope)) : -0.2 * t * Math.sign(value)
      t += step
    }
    const volume = t * t * t
    return ((volume * volume) / area - 1) / 2
  }

  protected solidResponse(strain: Float64Array): number {
    const { inverse, factors, stress, mu, bulk } = this
    const xx = 1 + 2 * strain[0]
    const yy = 1 + 2 * strain[1]
    const zz = 1 + 2 * strain[2]
    const xy = strain[3]
    const yz = strain[4]
    const zx = strain[5]
    inverse[0] = yy * zz - yz * yz
    inverse[1] = zz * xx - zx * zx
    inverse[2] = xx * yy - xy * xy
    inverse[3] = yz * zx - xy * zz
    inverse[4] = zx * xy - yz * xx
    inverse[5] = xy * yz - zx * yy
    const determinant = xx * inverse[0] + xy * inverse[3] + zx * inverse[5]
    if (!(determinant > 0)) return Infinity
    const volume = Math.sqrt(determinant)
    const shear = mu / Math.cbrt(determinant)
    const mean = (shear * (xx + yy + zz)) / 3
    factors[0] = (-2 / 3) * shear
    factors[1] = (2 / 3) * mean + bulk * volume * (2 * volume - 1)
    factors[2] = mean - bulk * volume * (volume - 1)
    for (let i = 0; i < 6; i++) {
      inverse[i] /= determinant
      stress[i] = (i < 3 ? shear : 0) - factors[2] * inverse[i]
    }
    return 1.5 * (mean - mu) + 0.5 * bulk * (volume - 1) * (volume - 1)
  }

  protected fillSolidModuli(): void {
    const { inverse, factors, moduli } = this
    for (let i = 0; i < 6; i++) {
      const a = 3 * FIRST_AXIS[i]
      const b = 3 * SECOND_AXIS[i]
      for (let j = 0; j <= i; j++) {
        const c = FIRST_AXIS[j]
        const d = SECOND_AXIS[j]
        moduli[6 * i + j] = moduli[6 * j + i] =
          factors[0] * ((i < 3 ? inverse[j] : 0) + (j < 3 ? inverse[i] : 0)) +
          factors[1] * inverse[i] * inverse[j] +
          factors[2] * (inverse[ENTRY[a + c]] * inverse[ENTRY[b + d]] + inverse[ENTRY[a + d]] * inverse[ENTRY[b + c]])
      }
    }
  }
}

export function createLaw(model: MaterialModel, dimension: Dimension, poissonsRatio: number): Law {
  return new (model === 'neoHookean' ? NeoHookean : StVenantKirchhoff)(dimension, poissonsRatio)
}
