/** A property as a share of the solid material's, against density from 0 to 1. */
export interface Curve {
  value(density: number): number
  slope(density: number): number
}

export interface Interpolation {
  stiffness: Curve
  mass: Curve
}

/** Void keeps this share of the stiffness, so that the equations stay solvable. */
export const VOID_STIFFNESS = 1e-9

export const linear: Curve = { value: (density) => density, slope: () => 1 }

/** ρᵖ */
export function simp(penalty: number): Curve {
  if (penalty === 3) return { value: (x) => x * x * x, slope: (x) => 3 * x * x }
  return { value: (x) => x ** penalty, slope: (x) => penalty * x ** (penalty - 1) }
}

/** ρ / (1 + q (1 − ρ)). Its slope at zero is finite, so faint material can carry its own weight. */
export function ramp(penalty: number): Curve {
  return {
    value: (x) => x / (1 + penalty * (1 - x)),
    slope: (x) => (1 + penalty) / (1 + penalty * (1 - x)) ** 2,
  }
}

export function withFloor(curve: Curve, floor: number): Curve {
  return { value: (x) => floor + (1 - floor) * curve.value(x), slope: (x) => (1 - floor) * curve.slope(x) }
}

export const UNPENALIZED: Interpolation = { stiffness: linear, mass: linear }
