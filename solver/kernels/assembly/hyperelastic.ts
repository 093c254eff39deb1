// St Venant-Kirchhoff, and the neo-Hookean W = μ/2 (J^(−2/3) I₁ − 3) + κ/2 (J − 1)². In 2D they are in plane stress.
import { clear, doubleAt, setDouble } from './common'
import {
  activeEntry,
  DEFORMATION,
  determinant,
  entryOf,
  firstAxis,
  LAW,
  MODULI,
  secondAxis,
  Solid,
  STRAIN,
  STRESS,
  THINNING,
} from './material-point'

/** The neo-Hookean law keeps C⁻¹, and then the factors of I ⊗ C⁻¹, C⁻¹ ⊗ C⁻¹ and C⁻¹ ⊙ C⁻¹ in the moduli. */
const FACTORS = LAW + 48

function bulkModulus(solid: Solid): f64 {
  return solid.lambda + (2 * solid.mu) / 3
}

function respondKirchhoff(solid: Solid, point: usize): f64 {
  const strain = point + STRAIN
  const inPlane = doubleAt(strain, 0) + doubleAt(strain, 1)
  if (solid.dimension === 2) setDouble(strain, 2, (-solid.lambda / (solid.lambda + 2 * solid.mu)) * inPlane)
  const swelling = solid.lambda * (inPlane + doubleAt(strain, 2))
  let energy = 0.0
  for (let i = 0; i < 6; i++) {
    const stress = i < 3 ? swelling + 2 * solid.mu * doubleAt(strain, i) : solid.mu * doubleAt(strain, i)
    setDouble(point + STRESS, i, stress)
    energy += 0.5 * stress * doubleAt(strain, i)
  }
  return energy
}

/** C through the thickness, by Newton's method on t = J^(1/3), in which the stress there is a polynomial. */
function thicknessStretch(mu: f64, bulk: f64, trace: f64, area: f64): f64 {
  if (!(area > 0)) return NaN
  let t = 1.0
  for (let iteration = 0, step = 1.0; iteration < 100 && abs(step) > 1e-9 * t; iteration++) {
    const cube = t * t * t
    const value = (mu / 3) * ((2 * cube * cube) / area - trace) + bulk * cube * t * t * (cube - 1)
    const derivative = t * t * t * t * ((4 * mu * t) / area + bulk * (8 * cube - 5))
    step = derivative > 0 ? max(-0.2 * t, min(0.2 * t, -value / derivative)) : -0.2 * t * Math.sign(value)
    t += step
  }
  const volume = t * t * t
  return (volume * volume) / area
}

function respondNeoHookean(solid: Solid, point: usize): f64 {
  const strain = point + STRAIN
  const inverse = point + LAW
  const mu = solid.mu
  const bulk = bulkModulus(solid)
  clear(point + STRESS, 48)
  clear(inverse, 64)
  setDouble(inverse, 8, 0)
  if (!(determinant(point + DEFORMATION) > 0)) return Infinity
  const xx = 1 + 2 * doubleAt(strain, 0)
  const yy = 1 + 2 * doubleAt(strain, 1)
  const xy = doubleAt(strain, 3)
  const yz = doubleAt(strain, 4)
  const zx = doubleAt(strain, 5)
  if (solid.dimension === 2) setDouble(strain, 2, (thicknessStretch(mu, bulk, xx + yy, xx * yy - xy * xy) - 1) / 2)
  const zz = 1 + 2 * doubleAt(strain, 2)
  setDouble(inverse, 0, yy * zz - yz * yz)
  setDouble(inverse, 1, zz * xx - zx * zx)
  setDouble(inverse, 2, xx * yy - xy * xy)
  setDouble(inverse, 3, yz * zx - xy * zz)
  setDouble(inverse, 4, zx * xy - yz * xx)
  setDouble(inverse, 5, xy * yz - zx * yy)
  const squared = xx * doubleAt(inverse, 0) + xy * doubleAt(inverse, 3) + zx * doubleAt(inverse, 5)
  if (!(squared > 0)) return Infinity
  const volume = sqrt(squared)
  const shear = mu / Math.cbrt(squared)
  const mean = (shear * (xx + yy + zz)) / 3
  const pressure = mean - bulk * volume * (volume - 1)
  setDouble(point + FACTORS, 0, (-2.0 / 3) * shear)
  setDouble(point + FACTORS, 1, (2.0 / 3) * mean + bulk * volume * (2 * volume - 1))
  setDouble(point + FACTORS, 2, pressure)
  for (let i = 0; i < 6; i++) {
    setDouble(inverse, i, doubleAt(inverse, i) / squared)
    setDouble(point + STRESS, i, (i < 3 ? shear : 0) - pressure * doubleAt(inverse, i))
  }
  return 1.5 * (mean - mu) + 0.5 * bulk * (volume - 1) * (volume - 1)
}

/** Sets the stress at the point's strain, and in 2D the strain zz. Gives the energy density, or Infinity where there is none. */
export function respond(solid: Solid, point: usize): f64 {
  return solid.isNeoHookean ? respondNeoHookean(solid, point) : respondKirchhoff(solid, point)
}

function neoHookeanModulus(point: usize, i: i32, j: i32): f64 {
  const inverse = point + LAW
  const a = firstAxis(i)
  const b = secondAxis(i)
  const c = firstAxis(j)
  const d = secondAxis(j)
  const crossed =
    doubleAt(inverse, entryOf(a, c)) * doubleAt(inverse, entryOf(b, d)) +
    doubleAt(inverse, entryOf(a, d)) * doubleAt(inverse, entryOf(b, c))
  return (
    doubleAt(point + FACTORS, 0) * ((i < 3 ? doubleAt(inverse, j) : 0) + (j < 3 ? doubleAt(inverse, i) : 0)) +
    doubleAt(point + FACTORS, 1) * doubleAt(inverse, i) * doubleAt(inverse, j) +
    doubleAt(point + FACTORS, 2) * crossed
  )
}

function kirchhoffModulus(solid: Solid, i: i32, j: i32): f64 {
  if (i < 3 && j < 3) return solid.lambda + (i === j ? 2 * solid.mu : 0)
  return i === j ? solid.mu : 0
}

/** Sets the moduli and the thinning at the last `respond`. */
export function stiffen(solid: Solid, point: usize): void {
  const moduli = point + MODULI
  for (let i = 0; i < 2 * solid.dimension; i++)
    for (let j = 0; j <= i; j++) {
      const modulus = solid.isNeoHookean ? neoHookeanModulus(point, i, j) : kirchhoffModulus(solid, i, j)
      setDouble(moduli, 6 * i + j, modulus)
      setDouble(moduli, 6 * j + i, modulus)
    }
  for (let j = 0; j < 3 && solid.dimension === 2; j++) {
    const column = activeEntry(2, j)
    const thinning = -doubleAt(moduli, 12 + column) / doubleAt(moduli, 14)
    setDouble(point + THINNING, column, thinning)
    for (let i = 0; i < 3; i++) {
      const row = activeEntry(2, i)
      setDouble(moduli, 6 * row + column, doubleAt(moduli, 6 * row + column) + doubleAt(moduli, 12 + row) * thinning)
    }
  }
}
