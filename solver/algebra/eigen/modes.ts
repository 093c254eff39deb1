import { addScaled, dotProduct, scaleInPlace } from '../../core/arrays'
import { fixedUnknowns } from '../direct/cholesky'
import type { LinearSolver } from '../types'
import { lowestEigenpairs, type Eigenproblem, type EigenRequest } from './lobpcg'
import type { Operator } from './search-space'

export { modeStorage } from './lobpcg'

/** A stiffness on its supports, and a mass. */
export interface ElasticSystem {
  solver: Pick<LinearSolver, 'apply' | 'precondition' | 'preconditionMany'>
  fixed: Uint8Array
  /** Needed for vibration, and wherever there are rigid modes. */
  applyMass: Operator
  /** Mass-orthonormal rigid modes that the supports leave free. Every mode is found mass-orthogonal to them. */
  rigid?: Float64Array[]
  /** The stress stiffness of a constant preload, which must not buckle the structure. */
  applyPrestress?: Operator
  seedLoad?: Eigenproblem['seedLoad']
}

export interface Modes {
  /** Ascending: ω², or load factors. */
  eigenvalues: number[]
  /** Views into the request's `start`. */
  shapes: Float64Array[]
  iterations: number
}

/** The stiffness with its prestress, and what keeps a search among the motions that are allowed. */
export function admissible(
  system: ElasticSystem,
): Pick<Eigenproblem, 'right' | 'precondition' | 'preconditionMany' | 'constrain' | 'seedLoad'> {
  const { solver, fixed, rigid = [], applyPrestress } = system
  const inertia = rigid.map((mode) => {
    const forces = new Float64Array(mode.length)
    system.applyMass(mode, forces)
    return forces
  })
  const held = fixedUnknowns(fixed)
  const constrain = (x: Float64Array): void => {
    for (const i of held) x[i] = 0
    rigid.forEach((mode, k) => addScaled(x, -dotProduct(inertia[k], x), mode))
  }
  const scratch = new Float64Array(rigid.length > 0 || applyPrestress ? fixed.length : 0)
  return {
    constrain,
    seedLoad: system.seedLoad,
    preconditionMany: rigid.length === 0 ? solver.preconditionMany : undefined,
    right: (x, out) => {
      solver.apply(x, out)
      if (!applyPrestress) return
      applyPrestress(x, scratch)
      addScaled(out, 1, scratch)
    },
    precondition: (residual, out) => {
      if (rigid.length === 0) return solver.precondition(residual, out)
      scratch.set(residual)
      rigid.forEach((mode, k) => addScaled(scratch, -dotProduct(mode, scratch), inertia[k]))
      solver.precondition(scratch, out)
      constrain(out)
    },
  }
}

/**
 * The lowest modes of K φ = ω² M φ, mass-normalized. It is solved as −M φ = θ K φ with θ = −1/ω², since void material
 * may have no mass, and since the wanted eigenvalues are then the largest in size, where round-off harms least.
 */
export function lowestModes(request: ElasticSystem & EigenRequest): Modes {
  const left: Operator = (x, out) => {
    request.applyMass(x, out)
    request.vectorOps.scale(out, -1)
  }
  const problem = { ...admissible(request), left, errorScale: (value: number): number => value * value, cutoff: 0 }
  const { values, vectors, iterations } = lowestEigenpairs(problem, request)
  vectors.forEach((shape, i) => scaleInPlace(shape, 1 / Math.sqrt(-values[i])))
  return { eigenvalues: values.map((value) => -1 / value), shapes: vectors, iterations }
}

export interface BucklingRequest extends ElasticSystem, EigenRequest {
  applyStressStiffness: Operator
  /** Load factors beyond this are not looked for. */
  largestFactor: number
}

/** The lowest positive factors of (K + λ G) φ = 0, with φᵀKφ = 1. It is solved as G φ = θ K φ with θ = −1/λ. */
export function lowestLoadFactors(request: BucklingRequest): Modes {
  const cutoff = -1 / request.largestFactor
  const errorScale = (value: number): number => Math.min(value, cutoff) ** 2
  const problem = { ...admissible(request), left: request.applyStressStiffness, errorScale, cutoff }
  const { values, vectors, iterations } = lowestEigenpairs(problem, request)
  return { eigenvalues: values.map((value) => -1 / value), shapes: vectors, iterations }
}
