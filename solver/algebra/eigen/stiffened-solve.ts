import { addScaled, dotProduct } from '../../core/arrays'
import { SolveError } from '../../core/errors'
import { admissible, type ElasticSystem } from './modes'

const MAX_ITERATIONS = 2000

/**
 * Solves (K + G) x = load from the x given, by conjugate gradients that are preconditioned for K alone, and returns
 * their count. The tolerance is on the error's energy norm, which round-off lets fall further than the residual.
 */
export function solveStiffened(system: ElasticSystem, load: Float64Array, x: Float64Array, tolerance: number): number {
  const { right: apply, precondition, constrain } = admissible(system)
  const [residual, work, direction] = [0, 1, 2].map(() => new Float64Array(load.length))
  constrain(x)
  if (load.every((value) => value === 0)) x.fill(0)
  apply(x, work)
  for (let i = 0; i < load.length; i++) residual[i] = load[i] - work[i]
  for (let iteration = 1, previous = Infinity; iteration <= MAX_ITERATIONS; iteration++) {
    precondition(residual, work)
    const product = dotProduct(residual, work)
    if (product <= tolerance ** 2 * Math.abs(dotProduct(load, x))) return iteration
    for (let i = 0; i < load.length; i++) direction[i] = work[i] + (product / previous) * direction[i]
    apply(direction, work)
    const step = product / dotProduct(direction, work)
    if (!(step > 0)) break
    addScaled(x, step, direction)
    addScaled(residual, -step, work)
    previous = product
  }
  throw new SolveError('The equations of motion could not be solved. Check that no preload buckles the part.')
}
