import { Matrix, solve } from 'ml-matrix'
import { addLowRankProduct, addSparse, dotSparse } from '../../algebra/sparse-vectors'
import { addScaled, dotProduct } from '../../core/arrays'
import type { NonlinearElements, Tangent, TangentKind } from '../../fem/discretizations/discretization'
import type { SupportedSystem } from '../supported-system'

/** Newton stops when the energy still to be gained is below this fraction of the strain energy. */
const TOLERANCE = 1e-17
/** Below this fraction, the energy's round-off hides the gain, and steps are taken whole. */
const NEAR = 1e-9
const HALVINGS = 12

/** The potential energy of one design under a fraction of its load, and Newton's method on it. */
export class Equilibrium {
  iterations = 0
  /** The largest equivalent strain at the last `strainEnergy`. */
  largestStrain = 0
  /** Of each element at weight 1, at the last `strainEnergy`. */
  readonly energies: Float64Array
  /** The factor's answer to each grounded spring, for Woodbury's identity. */
  private springResponses: Float64Array[] = []

  constructor(
    private readonly system: SupportedSystem,
    readonly elements: NonlinearElements,
    private readonly tangent: Tangent,
    readonly weights: Float64Array,
    readonly forces: Float64Array,
  ) {
    this.energies = system.structure.elementVector()
  }

  /** The forces of the stiff springs that hold slanted supports, on what a displacement adds to the prescribed one. */
  private penaltyForces(displacement: Float64Array, load: number): { forces: Float64Array; energy: number } {
    const { springs, prescribed } = this.system.boundary
    const { dimension } = this.system.structure.part
    const forces = new Float64Array(displacement.length)
    const stretch = (unknown: number): number => displacement[unknown] - load * (prescribed?.[unknown] ?? 0)
    let energy = 0
    springs?.nodes.forEach((node, s) => {
      for (let i = 0; i < dimension; i++) {
        for (let j = 0; j < dimension; j++) {
          forces[node * dimension + i] +=
            springs.blocks[(s * dimension + i) * dimension + j] * stretch(node * dimension + j)
        }
        energy += 0.5 * forces[node * dimension + i] * stretch(node * dimension + i)
      }
    })
    return { forces, energy }
  }

  /** With that of springs. */
  strainEnergy(displacement: Float64Array, load: number): number {
    this.largestStrain = this.elements.energies(displacement, this.energies)
    const grounded = new Float64Array(displacement.length)
    addLowRankProduct(this.system.boundary.lowRank, displacement, grounded)
    const springs = this.penaltyForces(displacement, load).energy + 0.5 * dotProduct(grounded, displacement)
    return dotProduct(this.weights, this.energies) + springs
  }

  /** What the material and grounded springs take, less the load. At supports, this is the reaction. */
  imbalance(displacement: Float64Array, load: number): Float64Array {
    const forces = this.forces.map((force) => -load * force)
    this.elements.addForces(this.weights, displacement, forces)
    addLowRankProduct(this.system.boundary.lowRank, displacement, forces)
    return forces
  }

  /** False unless the tangent is positive definite. */
  factor(displacement: Float64Array, kind: TangentKind): boolean {
    this.system.structure.compute.interrupt()
    this.elements.tangents(this.weights, displacement, kind, this.tangent.matrices)
    if (!this.tangent.factor(this.system.boundary.springs)) return false
    this.springResponses = this.system.boundary.lowRank.flatMap(({ vectors }) =>
      vectors.map((vector) => {
        const response = new Float64Array(displacement.length)
        addSparse(response, 1, vector)
        this.tangent.solve(response, response)
        return response
      }),
    )
    return true
  }

  /** Solves with the last factored tangent. */
  solve(load: Float64Array): Float64Array {
    const x = new Float64Array(load.length)
    this.tangent.solve(load, x)
    if (this.springResponses.length === 0) return x
    const springs = this.system.boundary.lowRank.flatMap(({ vectors, core }) =>
      vectors.map((vector, i) => ({ vector, stiffness: core[i * vectors.length + i] })),
    )
    const flexibility = springs.map(({ vector, stiffness }, i) =>
      this.springResponses.map((response, j) => dotSparse(vector, response) + (i === j ? 1 / stiffness : 0)),
    )
    const pulls = solve(new Matrix(flexibility), Matrix.columnVector(springs.map(({ vector }) => dotSparse(vector, x))))
    this.springResponses.forEach((response, i) => addScaled(x, -pulls.get(i, 0), response))
    return x
  }

  /** ∂displacement/∂load at the last factored state. */
  rate(): Float64Array {
    const { prescribed, lowRank } = this.system.boundary
    if (!prescribed) return this.solve(this.forces)
    const taken = new Float64Array(prescribed.length)
    this.elements.addTangentProduct(this.tangent.matrices, prescribed, taken)
    addLowRankProduct(lowRank, prescribed, taken)
    return this.solve(this.forces.map((force, i) => force - taken[i])).map((value, i) => value + prescribed[i])
  }

  /**
   * Moves `displacement` downhill to a stable equilibrium, by Newton steps with a line search on the potential.
   * `error` is the relative error that will do, where full precision is not needed. On success the exact tangent there is factored.
   */
  iterateNewton(displacement: Float64Array, load: number, maxIterations: number, error = 0): boolean {
    let stored = this.strainEnergy(displacement, load)
    let lastGain = Infinity
    for (let iteration = 0; iteration < maxIterations && Number.isFinite(stored); iteration++) {
      this.iterations++
      const stable = this.factor(displacement, 'exact')
      if (!stable && !this.factor(displacement, 'definite')) return false
      const residual = this.imbalance(displacement, load)
      addScaled(residual, 1, this.penaltyForces(displacement, load).forces)
      const step = this.solve(residual)
      const gain = dotProduct(step, residual)
      const near = gain <= NEAR * stored
      if (near && !stable) return false
      const done = (stable && gain <= Math.max(TOLERANCE, error * error) * stored) || (near && gain > 0.5 * lastGain)
      lastGain = gain
      const work = load * dotProduct(this.forces, step)
      for (let halving = 0, length = 1; ; halving++, length /= 2) {
        const trial = displacement.map((value, i) => value - length * step[i])
        const energy = this.strainEnergy(trial, load)
        if (near || energy + length * work <= stored - 1e-4 * length * gain) {
          displacement.set(trial)
          stored = energy
          break
        }
        if (halving === HALVINGS) return false
      }
      if (done) return true
    }
    return false
  }
}
