import { SolveError, type Interrupt } from '../../core/errors'
import type { VectorOps } from '../../runtime/vector-ops'
import { dotPairs } from '../dense/block'
import { SearchSpace, type Operator, type Pencil } from './search-space'

export interface Eigenproblem extends Pencil {
  /** Approximates the inverse of the stiffness. Its result obeys `constrain`. */
  precondition: Operator
  /** The same for several residuals, where that costs less than one at a time. */
  preconditionMany?(residuals: Float64Array[], outs: Float64Array[]): void
  /** Removes from a vector what is not allowed: fixed unknowns and rigid motion. */
  constrain(x: Float64Array): void
  /** The size against which rᵀ·precondition(r) of an R-normalized vector is measured. */
  errorScale(value: number): number
  /** Turns noise into a load, where not every unknown may be loaded. */
  seedLoad?: Operator
  /** Eigenvalues above this are of no interest. */
  cutoff?: number
}

export interface EigenRequest {
  vectorOps: VectorOps
  count: number
  /** `modeStorage` numbers: the last solution or zeros. It is overwritten. */
  start: Float64Array
  /** As for a linear solve. It is roughly the relative error of the eigenvalues. */
  tolerance: number
  interrupt?: Interrupt
}

export interface Eigenpairs {
  /** Ascending. There are fewer than asked for only where the cutoff or the unknowns allow no more. */
  values: number[]
  /** R-orthonormal views into `start`. */
  vectors: Float64Array[]
  /** How often the preconditioner was applied. */
  iterations: number
}

const MAX_STEPS = 600
const RESTART_STEPS = 30
const RESIDUALS_AT_ONCE = 8
/** Spare vectors only have to show that nothing lower lies beyond the wanted ones. */
const SPARE_ERROR = 0.02
/** At this tolerance or less a result is reported, so the search for missed modes starts afresh. */
const THOROUGH = 1e-6

const blockSize = (count: number): number => count + Math.max(2, Math.ceil(count / 4))

/** The length of the array that carries a solution to the next solve. */
export const modeStorage = (count: number, unknowns: number): number => blockSize(count) * unknowns

/** Seeded from the last solution, so that each solve probes anew and a resumed run still repeats itself. */
function noiseFrom(start: Float64Array): (out: Float64Array) => void {
  const digest = Float64Array.of(start.subarray(0, 4096).reduce((total, value) => total + Math.abs(value), 1))
  let state = (new Int32Array(digest.buffer)[0] ^ 0x2545f491) | 1
  return (out) => {
    for (let i = 0; i < out.length; i++) {
      state ^= state << 13
      state ^= state >>> 17
      state ^= state << 5
      out[i] = state / 2 ** 31
    }
  }
}

/**
 * The lowest eigenpairs of L x = θ R x, by Knyazev's locally optimal block preconditioned conjugate gradients.
 * A block finds repeated eigenvalues. A warm start alone could converge past a mode that it lacks, so a spare vector
 * that starts from noise must also converge: it falls to the lowest eigenvalue that the others leave.
 */
export function lowestEigenpairs(problem: Eigenproblem, request: EigenRequest): Eigenpairs {
  const length = request.start.length / blockSize(request.count)
  return request.vectorOps.lend((create) => search(problem, request, () => create(length)))
}

function search(problem: Eigenproblem, request: EigenRequest, create: () => Float64Array): Eigenpairs {
  const { vectorOps, count, start, tolerance } = request
  const { cutoff = Infinity } = problem
  const size = blockSize(count)
  const length = start.length / size
  const slots = Array.from({ length: size }, (_, i) => start.subarray(i * length, (i + 1) * length))
  const space = new SearchSpace(vectorOps, problem, create, size)
  const fillWithNoise = noiseFrom(start)
  const thorough = tolerance <= THOROUGH
  const wantedError = 0.3 * Math.sqrt(tolerance)
  let iterations = 0

  const constrained = (fill: (out: Float64Array) => void): Float64Array => {
    const vector = space.take()
    fill(vector)
    problem.constrain(vector)
    return vector
  }
  const smoothNoise = (): Float64Array => {
    const [noise, smooth] = [constrained(fillWithNoise), space.take()]
    if (problem.seedLoad) problem.seedLoad(noise.slice(), noise)
    problem.precondition(noise, smooth)
    space.giveBack(noise)
    iterations++
    return smooth
  }
  const residualOf = (mode: number): Float64Array => {
    const x = space.vectors[mode]
    const [left, right] = space.apply(x)
    const [[top], [bottom]] = dotPairs(vectorOps, left, right, [x])
    const residual = space.take()
    const value = (space.values[mode] = top / bottom)
    vectorOps.copy(residual, left)
    vectorOps.addScaled(residual, -value, right)
    return residual
  }
  /** The preconditioned residual of each of some Ritz vectors, unless that has converged. */
  const correctionsOf = (modes: number[], allowed: (mode: number) => number): (Float64Array | undefined)[] => {
    const [residuals, directions] = [modes.map(residualOf), modes.map(() => space.take())]
    if (problem.preconditionMany) problem.preconditionMany(residuals, directions)
    else residuals.forEach((residual, i) => problem.precondition(residual, directions[i]))
    iterations += modes.length
    return modes.map((mode, i) => {
      const error = Math.abs(vectorOps.dot(residuals[i], directions[i]))
      space.giveBack(residuals[i])
      if (!(error <= allowed(mode) ** 2 * problem.errorScale(space.values[mode]))) return directions[i]
      space.giveBack(directions[i])
      return undefined
    })
  }

  const warm = slots.slice(0, thorough ? count : size).filter((slot) => slot.some((value) => value !== 0))
  const guesses = warm.map((slot) => constrained((out) => out.set(slot)))
  space.extend([...guesses, ...Array.from({ length: Math.max(1, size - warm.length) }, smoothNoise)], [])

  /** The step at which each Ritz vector was last found converged. */
  const settledAt: (number | undefined)[] = []
  let exhausted = false
  for (let step = 1; step <= MAX_STEPS; step++) {
    request.interrupt?.()
    if (step % RESTART_STEPS === 0) space.restart()
    const found = space.values.length
    const wanted = space.values.slice(0, count).filter((value) => value < cutoff).length
    const needed = Math.min(found, thorough || warm.length === 0 || wanted === 0 ? wanted + 1 : wanted)
    const corrections = new Map<number, Float64Array>()
    const examine = (from: number, to: number, isDue = (mode: number) => settledAt[mode] === undefined): void => {
      const due = Array.from({ length: to - from }, (_, i) => from + i).filter(isDue)
      while (due.length > 0) {
        const modes = due.splice(0, problem.preconditionMany ? RESIDUALS_AT_ONCE : 1)
        correctionsOf(modes, (mode) => (mode < wanted ? wantedError : SPARE_ERROR)).forEach((direction, i) => {
          if (direction) corrections.set(modes[i], direction)
          settledAt[modes[i]] = direction ? undefined : step
        })
      }
    }
    examine(0, needed)
    // A vector that settled earlier may since have made way for a lower one.
    if (corrections.size === 0) examine(0, needed, (mode) => settledAt[mode] !== step)
    if (corrections.size === 0 && (found === size || exhausted)) {
      slots.forEach((slot, i) => (i < found ? slot.set(space.vectors[i]) : slot.fill(0)))
      const order = Array.from({ length: wanted }, (_, i) => i).sort((a, b) => space.values[a] - space.values[b])
      return { values: order.map((i) => space.values[i]), vectors: order.map((i) => slots[i]), iterations }
    }
    const helping = Math.min(found, wanted + size - count)
    examine(needed, helping)
    const topUp = Array.from({ length: size - found }, () => constrained(fillWithNoise))
    space.extend([...corrections.values(), ...topUp], [...corrections.keys()])
    exhausted = space.values.length === found
  }
  throw new SolveError(
    `The modes did not converge in ${MAX_STEPS} steps. Ask for fewer modes, or check for parts that hang by a thread.`,
  )
}
