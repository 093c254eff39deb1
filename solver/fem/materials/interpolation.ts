/** A property as a fraction of the solid material's, against density from 0 to 1. */
export interface Curve {
  value(density: number): number
  derivative(density: number): number
  /** The same curve for kernels, if it has this form. */
  formula?: Formula
}

/** base + slant · ρ + (1 − base − slant) · f(ρ), where f is SIMP's power (family 0) or RAMP's fraction (1). */
export type Formula = [family: 0 | 1, penalty: number, base: number, slant: number]

export interface Interpolation {
  stiffness: Curve
  mass: Curve
  /**
   * For frequencies that are only bounded from below. With linear mass they would keep grey webs, which are light for the
   * stiffness they give, and which the exported shape loses.
   */
  penalizedMass?: Curve
  /** How a moving body's mass is formed. The thesis has no guard against void modes, and may lump the mass. */
  bodyMass?: 'unguarded' | 'lumped'
}

/** Void keeps this fraction of the stiffness, so that the equations stay solvable. */
export const VOID_STIFFNESS = 1e-9

export const linear: Curve = { value: (density) => density, derivative: () => 1, formula: [0, 1, 0, 0] }

/** ρᵖ */
export function simp(penalty: number): Curve {
  const formula: Formula = [0, penalty, 0, 0]
  if (penalty === 3) return { value: (x) => x * x * x, derivative: (x) => 3 * x * x, formula }
  return { value: (x) => x ** penalty, derivative: (x) => penalty * x ** (penalty - 1), formula }
}

/** ρ / (1 + q (1 − ρ)). Its derivative at zero is finite, so low-density material can carry its own weight. */
export function ramp(penalty: number): Curve {
  return {
    value: (x) => x / (1 + penalty * (1 - x)),
    derivative: (x) => (1 + penalty) / (1 + penalty * (1 - x)) ** 2,
    formula: [1, penalty, 0, 0],
  }
}

/** floor + slant · ρ + (1 − floor − slant) · curve */
export function withFloor(curve: Curve, floor: number, slant = 0): Curve {
  const rest = 1 - floor - slant
  const { formula } = curve
  return {
    value: (x) => floor + slant * x + rest * curve.value(x),
    derivative: (x) => slant + rest * curve.derivative(x),
    formula: formula && [formula[0], formula[1], floor + rest * formula[2], slant + rest * formula[3]],
  }
}

export const UNPENALIZED: Interpolation = { stiffness: linear, mass: linear }

/** Material has a low density below this fraction of the stiffness: under 0.1 with SIMP. */
const LOW_STIFFNESS = 1e-3

function lowDensityThreshold(stiffness: Curve): number {
  let [low, high] = [0, 1]
  for (let step = 0; step < 30; step++) {
    const middle = (low + high) / 2
    if (stiffness.value(middle) < LOW_STIFFNESS) low = middle
    else high = middle
  }
  return high
}

/**
 * One curve of an interpolation, falling away as ρ⁵ at low density and smooth where it joins (Du and Olhoff 2007).
 * Void then has no low modes of its own. Fading any sooner would offer the optimizer stiffness without mass.
 */
export function fading(interpolation: Interpolation, property: 'stiffness' | 'mass'): Curve {
  const [curve, low] = [interpolation[property], lowDensityThreshold(interpolation.stiffness)]
  const fade = (x: number): number => (x >= 1 ? 1 : x ** 5 * (6 - 5 * x))
  const fadeDerivative = (x: number): number => (x >= 1 ? 0 : (30 * x ** 4 * (1 - x)) / low)
  return {
    value: (density) => curve.value(density) * fade(density / low),
    derivative: (density) =>
      curve.derivative(density) * fade(density / low) + curve.value(density) * fadeDerivative(density / low),
  }
}
