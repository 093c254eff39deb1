import { SolveError } from '../core/errors'
import type { ComputeContext } from '../runtime/compute-context'
import { Arena, type Address } from '../runtime/heap'
import type { ElementGraph } from './direct/element-graph'
import type { Method } from './method'
import { SparseTerms } from './sparse-terms'
import type { LinearSolver, SolveReport, SystemMatrix } from './types'

const MAXIMUM_ITERATIONS = { direct: 300, multigrid: 3000 }
/**
 * Rounding x alone leaves a residual, which is large where stiff material moves far. A residual that stays is put down to
 * that when it is a small fraction of the load, or a modest one while the work has settled. A singular system shows neither.
 */
const ROUND_OFF = { small: 1e-4, modest: 0.05, work: 1e-6 }

interface Vectors {
  x: Address
  residual: Address
  /** Between rounds of iterations, this holds the load. */
  direction: Address
  image: Address
}

function failure(cause: string): SolveError {
  return new SolveError(`The equations could not be solved: ${cause}. Check that every piece is supported.`)
}

/** Preconditioned conjugate gradients around a sparse factor or a multigrid cycle. It keeps nothing between solves. */
export class ConjugateGradients implements LinearSolver {
  readonly direct: boolean
  /** Let go of on disposal, since its views would keep the solvers' memory alive. */
  private held?: Method
  private terms?: SparseTerms
  private nullSpace: Address[] = []
  private readonly nullSpaceArena: Arena

  constructor(
    private readonly compute: ComputeContext,
    private readonly graph: Pick<ElementGraph, 'elementCount' | 'unknownsPerNode'>,
    private readonly fixed: Uint8Array,
    method: Method,
  ) {
    this.held = method
    this.direct = method.direct
    this.nullSpaceArena = new Arena(compute.heap)
  }

  private get method(): Method {
    if (!this.held) throw new Error('The solver has been disposed of.')
    return this.held
  }

  update(matrix: SystemMatrix): void {
    const { method, graph } = this
    for (const weights of [matrix.stiffness, matrix.mass, matrix.preconditionerShift])
      if (weights && weights.length !== graph.elementCount)
        throw new RangeError('Expected one weight for each element.')
    this.terms = undefined
    this.nullSpaceArena.dispose()
    this.nullSpace = (matrix.nullSpace ?? []).map((mode) => this.read(mode, this.nullSpaceArena))
    method.update(matrix)
    this.terms = new SparseTerms(matrix, graph.unknownsPerNode, this.fixed, (unknown) => method.position(unknown))
  }

  apply(x: Float64Array, out: Float64Array): void {
    this.borrow((scratch) => {
      const [input, product] = [this.read(x, scratch), this.method.space.zeros(scratch)]
      this.multiply(input, product)
      this.method.write(product, out)
    })
  }

  precondition(residual: Float64Array, out: Float64Array): void {
    const { method } = this
    this.borrow((scratch) => {
      const vector = this.read(residual, scratch)
      const result = method.space.zeros(scratch)
      this.project(vector)
      const norm = this.norm(vector)
      if (norm !== 0) method.precondition(vector, norm, result)
      this.project(result)
      method.write(result, out)
    })
  }

  get preconditionMany(): LinearSolver['preconditionMany'] {
    return this.nullSpace.length === 0 ? this.method.preconditionMany : undefined
  }

  solve(load: Float64Array, x: Float64Array, tolerance: number): SolveReport {
    const { method } = this
    return this.borrow((scratch) => {
      const [guess, residual] = [x, load].map((values) => this.read(values, scratch))
      const [direction, image] = [0, 1].map(() => method.space.zeros(scratch))
      const report = this.refine({ x: guess, residual, direction, image }, load, tolerance)
      method.write(guess, x)
      return report
    })
  }

  dispose(): void {
    this.terms = undefined
    this.nullSpaceArena.dispose()
    this.held?.dispose()
    this.held = undefined
  }

  /**
   * The residual that the iteration carries drifts from the true one, so the true one decides. When starting again from
   * it gains nothing, x is as good as round-off allows: on a slender part that can be short of the tolerance.
   */
  private refine(vectors: Vectors, load: Float64Array, tolerance: number): SolveReport {
    const { space } = this.method
    const { x, residual, direction, image } = vectors
    this.project(residual)
    const loadNorm = this.norm(residual)
    if (!Number.isFinite(loadNorm)) throw new SolveError('A load is not a finite number.')
    let work = this.start(vectors)
    if (loadNorm === 0) return { iterations: 0, residual: 0, work }
    const target = Math.max(tolerance, Number.EPSILON) * loadNorm
    const limit = MAXIMUM_ITERATIONS[this.direct ? 'direct' : 'multigrid']
    let norm = this.norm(residual)
    let iterations = 0
    let earlierWork = work
    for (let previous = Infinity; !(norm <= target);) {
      if (!(norm < previous / 2)) {
        const isSettled = Math.abs(work - earlierWork) <= ROUND_OFF.work * work
        if (norm <= ROUND_OFF[isSettled ? 'modest' : 'small'] * loadNorm) break
        throw failure(`the residual stays at ${(norm / loadNorm).toPrecision(2)} of the load`)
      }
      previous = iterations === 0 ? Infinity : norm
      iterations += this.iterate(vectors, norm, target, limit - iterations)
      this.project(x)
      const energy = this.multiply(x, image)
      this.method.read(load, direction)
      earlierWork = work
      work = 2 * space.dot(direction, x) - energy
      space.combine(residual, 1, direction, -1, image)
      this.project(residual)
      norm = this.norm(residual)
    }
    return { iterations, residual: norm / loadNorm, work }
  }

  /** Scales the guess to the least energy, so that it is never worse than zero, and takes it off the load. Returns its work. */
  private start({ x, residual, image }: Vectors): number {
    const { space } = this.method
    this.project(x)
    const [energy, work] = [this.multiply(x, image), space.dot(residual, x)]
    const scale = work / energy
    if (!(energy > 0 && Number.isFinite(scale) && scale !== 0)) {
      space.clear(x)
      return 0
    }
    space.combine(x, scale, x)
    space.combine(residual, 1, residual, -scale, image)
    this.project(residual)
    return scale * work
  }

  private iterate({ x, residual, direction, image }: Vectors, norm: number, target: number, limit: number): number {
    const { method } = this
    const { space } = method
    for (let iteration = 1, previous = Infinity, projected = norm; iteration <= limit; iteration++) {
      this.compute.interrupt()
      const product = method.turn(residual, norm, direction, previous, image)
      const curvature = this.multiply(direction, image)
      if (!(curvature > 0 && product > 0)) throw failure('the stiffness is not positive definite')
      norm = space.advance(product / curvature, x, direction, residual, image)
      // The null space gets only round-off, which matters once the rest has shrunk. What x gains there is removed later.
      if (this.nullSpace.length > 0 && (this.direct || norm < projected / 10)) {
        this.project(residual)
        norm = projected = this.norm(residual)
      }
      if (norm <= target) return iteration
      previous = product
    }
    throw failure('the iteration did not converge')
  }

  private multiply(x: Address, out: Address): number {
    const { space } = this.method
    return this.method.multiply(x, out) + this.terms!.addProduct(space.view(x), space.view(out))
  }

  private project(vector: Address): void {
    this.method.space.project(vector, this.nullSpace)
  }

  private norm(vector: Address): number {
    return Math.sqrt(this.method.space.dot(vector, vector))
  }

  private read(values: Float64Array, arena: Arena): Address {
    if (values.length !== this.fixed.length) throw new RangeError('Expected one value for each unknown.')
    const vector = this.method.space.zeros(arena)
    this.method.read(values, vector)
    return vector
  }

  private borrow<Result>(work: (scratch: Arena) => Result): Result {
    if (!this.terms) throw new Error('The solver has no matrix. Call update first.')
    return this.compute.heap.borrow(work)
  }
}
