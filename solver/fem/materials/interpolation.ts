/** A property as a share of the solid material's, against density from 0 to 1. */
export interface Curve {
  value(density: number): number
  slope(density: number): number
  /** The same curve for kernels, if it has this form. */
  formula?: Formula
}

/** base + slant · ρ + (1 − base − slant) · f(ρ), where f is SIMP's power (family 0) or RAMP's fraction (1). */
export type Formula = [family: 0 | 1, penalty: number, base: number, slant: number]

export interface Interpolation {
  stiffness: Curve
  mass: Curve
}

/** Void keeps this share of the stiffness, so that the equations stay solvable. */
export const VOID_STIFFNESS = 1e-9

export const linear: Curve = { value: (density) => density, slope: () => 1, formula: [0, 1, 0, 0] }

/** ρᵖ */
export function simp(penalty: number): Curve {
  const formula: Formula = [0, penalty, 0, 0]
  if (penalty === 3) return { value: (x) => x * x * x, slope: (x) => 3 * x * x, formula }
  return { value: (x) => x ** penalty, slope: (x) => penalty * x ** (penalty - 1), formula }
}

/** ρ / (1 + q (1 − ρ)). Its slope at zero is finite, so faint material can carry its own weight. */
export function ramp(penalty: number): Curve {
  return {
    value: (x) => x / (1 + penalty * (1 - x)),
    slope: (x) => (1 + penalty) / (1 + penalty * (1 - x)) ** 2,
    formula: [1, penalty, 0, 0],
  }
}

/** floor + slant · ρ + (1 − floor − slant) · curve */
export function withFloor(curve: Curve, floor: number, slant = 0): Curve {
  const rest = 1 - floor - slant
  const { formula } = curve
  return {
    value: (x) => floor + slant * x + rest * curve.value(x),
    slope: (x) => slant + rest * curve.slope(x),
    formula: formula && [formula[0], formula[1], floor + rest * formula[2], slant + rest * formula[3]],
  }
}

export const UNPENALIZED: Interpolation = { stiffness: linear, mass: linear }
