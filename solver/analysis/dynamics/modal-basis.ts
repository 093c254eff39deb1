import { Matrix } from 'ml-matrix'
import { combine, weightedSum } from '../../algebra/dense/block'
import { symmetricEigen } from '../../algebra/dense/symmetric'
import { admissible } from '../../algebra/eigen/modes'
import { solveStiffened } from '../../algebra/eigen/stiffened-solve'
import { addSparse, dotSparse } from '../../algebra/sparse-vectors'
import type { SparseVector } from '../../algebra/types'
import { addScaled, dotProduct, scaleInPlace } from '../../core/arrays'
import { nodalForces, type LoadCase } from '../../fem/boundary/loads'
import type { Product } from '../../fem/materials/material-field'
import { REPORT_TOLERANCE } from '../../fem/model'
import type { WarmStarts } from '../../fem/state'
import type { DampingSpec } from '../../study/schema/dynamics'
import { perRevision } from '../analysis'
import { allUpTo } from '../eigen/spectrum'
import { toEigenvalue, type Vibration } from '../eigen/vibration'
import type { SupportedSystem } from '../supported-system'

/** z̈ + C ż + diag(ω²) z = F h(t) on mass-orthonormal shapes: rigid modes, then modes, then residual vectors. */
export interface ReducedModel {
  shapes: Float64Array[]
  /** ω² */
  eigenvalues: number[]
  rigidCount: number
  /** With the rigid ones. */
  modeCount: number
  damping: Matrix
  /** F, with a column for each load case. */
  loads: number[][]
}

/** The derivatives of some number by the entries of a reduced model's matrices. */
export interface ReducedSensitivities {
  stiffness: Matrix
  damping: Matrix
  loads: number[][]
  /** Beyond what follows from the others, which the basis adds. */
  mass: Matrix
}

export function zeroSensitivities({ shapes, loads }: ReducedModel): ReducedSensitivities {
  const square = (): Matrix => Matrix.zeros(shapes.length, shapes.length)
  return { stiffness: square(), damping: square(), mass: square(), loads: loads.map((row) => row.map(() => 0)) }
}

const MIN_MODES = 6
/** Modes are kept to this multiple of the load's frequency. A design on its way makes do with fewer. */
const COVER = { reported: 5, optimizing: 2 }
/** A static response adds a residual vector when this fraction of it lies outside the shapes before it. */
const MIN_RESIDUAL = 1e-7

/** Mode superposition with residual vectors, which make the static part of every response exact. */
export class ModalBasis {
  readonly system: SupportedSystem
  readonly reduced: () => ReducedModel
  /** Forces whose static responses are kept in the basis, by name. Add to it before anything is solved. */
  readonly residualLoads = new Map<string, () => Float64Array>()
  /** Displacements that are kept in the basis. */
  readonly extraShapes: (() => Float64Array)[] = []
  private readonly warmStarts: WarmStarts

  constructor(
    private readonly spec: { name: string; modes?: number; damping?: DampingSpec; inertiaRelief?: boolean },
    readonly vibration: Vibration,
    private readonly loadCases: LoadCase[],
    /** The highest frequency of the load, and the most modes to take for it unasked. */
    cover: { frequency: number; most: number },
  ) {
    const { system } = vibration
    this.system = system
    this.warmStarts = system.model.warmStarts(`residual vectors of ${spec.name}`, system.structure)
    vibration.demand((found) => {
      const reported = system.model.tolerance <= REPORT_TOLERANCE
      const reach = toEigenvalue(COVER[reported ? 'reported' : 'optimizing'] * cover.frequency)
      return spec.modes ?? Math.max(MIN_MODES, allUpTo(reach, found, 1, reported ? cover.most : cover.most / 2))
    })
    const forces = loadCases.map((loadCase) =>
      perRevision(system.model, () => nodalForces(system.vibrating.mass, loadCase)),
    )
    forces.forEach((own, i) => this.residualLoads.set(`load/${i}`, own))
    system.connections.damping.flatMap(({ vectors }) => vectors).forEach((row, i) => this.watch(`damper/${i}`, row))
    this.reduced = perRevision(system.model, () => {
      const basis = this.shapes()
      const loads = basis.shapes.map((shape) => forces.map((own) => dotProduct(shape, own())))
      return { ...basis, loads, damping: this.dampingMatrix(basis) }
    })
  }

  /** Keeps the static response to a force in the basis. For a point that is watched, that makes gradients accurate. */
  watch(name: string, row: SparseVector): void {
    const forces = this.system.structure.nodalVector()
    addSparse(forces, 1, row)
    this.residualLoads.set(name, () => forces)
  }

  /** The static response with any preload, mass-orthogonal to the rigid modes. */
  private staticResponse(forces: Float64Array, key: string): Float64Array {
    const { model } = this.system
    const response = this.warmStarts.of(key)
    const tolerance = Math.max(model.tolerance, 1e-10)
    model.solverIterations += solveStiffened(this.vibration.elastic(), forces, response, tolerance)
    return response.slice()
  }

  private shapes(): Omit<ReducedModel, 'loads' | 'damping'> {
    const { mass, rigid } = this.system.vibrating
    const elastic: Float64Array[] = this.vibration.modes().shapes.map((shape) => shape.slice())
    const modes = elastic.length
    const { right: applyStiffness, constrain } = admissible(this.vibration.elastic())
    const responses = [...this.residualLoads].map(([key, forces]) => this.staticResponse(forces(), key))
    for (const shape of [...responses, ...this.extraShapes.map((extra) => extra().slice())]) {
      const before = dotProduct(shape, mass.times(shape))
      for (let pass = 0; pass < 2; pass++) {
        constrain(shape)
        const inertia = mass.times(shape)
        for (const known of elastic) addScaled(shape, -dotProduct(known, inertia), known)
      }
      const after = dotProduct(shape, mass.times(shape))
      if (!(after > MIN_RESIDUAL ** 2 * before)) continue
      scaleInPlace(shape, 1 / Math.sqrt(after))
      elastic.push(shape)
    }
    const stiffness = Matrix.zeros(elastic.length, elastic.length)
    const forces = this.system.structure.nodalVector()
    elastic.forEach((shape, i) => {
      applyStiffness(shape, forces)
      for (let j = 0; j <= i; j++) stiffness.set(i, j, dotProduct(elastic[j], forces)).set(j, i, stiffness.get(i, j))
    })
    const { values, vectors } = symmetricEigen(stiffness)
    combine(this.system.structure.vectorOps, elastic, vectors.transpose().to2DArray(), elastic)
    const free = rigid().shapes
    const eigenvalues = [...free.map(() => 0), ...values]
    return { shapes: [...free, ...elastic], eigenvalues, rigidCount: free.length, modeCount: free.length + modes }
  }

  private ratioOf(mode: number, rigidCount: number): number {
    const ratios = [this.spec.damping?.ratio ?? 0].flat()
    return ratios[Math.min(Math.max(mode - rigidCount, 0), ratios.length - 1)]
  }

  /** α + βω² + 2ζω for each shape. */
  private ownDamping({ eigenvalues, rigidCount }: Pick<ReducedModel, 'eigenvalues' | 'rigidCount'>): number[] {
    const { alpha = 0, beta = 0 } = this.spec.damping ?? {}
    return eigenvalues.map((value, i) => alpha + beta * value + 2 * this.ratioOf(i, rigidCount) * Math.sqrt(value))
  }

  private dampingMatrix(basis: Omit<ReducedModel, 'loads' | 'damping'>): Matrix {
    const damping = Matrix.diag(this.ownDamping(basis))
    for (const { vectors, core } of this.system.connections.damping) {
      const along = new Matrix(basis.shapes.map((shape) => vectors.map((row) => dotSparse(row, shape))))
      damping.add(along.mmul(Matrix.from1DArray(vectors.length, vectors.length, core)).mmul(along.transpose()))
    }
    return damping
  }

  /** What each shape adds to a displacement that results show. Under inertia relief, rigid modes add nothing. */
  shown(row: SparseVector): number[] {
    const { shapes } = this.reduced()
    return this.hideRigid(shapes.map((shape) => dotSparse(row, shape)))
  }

  private hideRigid(values: number[]): number[] {
    return this.spec.inertiaRelief ? values.fill(0, 0, this.reduced().rigidCount) : values
  }

  displacement(coordinates: number[]): Float64Array {
    return weightedSum(this.reduced().shapes, this.hideRigid([...coordinates]))
  }

  /** The frame of inertia relief moves with the mass. `weighted` is Σ ∂J/∂(shown displacement) · z over all states. */
  addFrameSensitivities(sensitivities: ReducedSensitivities, row: SparseVector, weighted: number[]): void {
    const { shapes, rigidCount } = this.reduced()
    for (let i = 0; i < (this.spec.inertiaRelief ? rigidCount : 0); i++) {
      const along = dotSparse(row, shapes[i])
      for (let j = rigidCount; j < shapes.length; j++)
        sensitivities.mass.set(i, j, sensitivities.mass.get(i, j) - along * weighted[j])
    }
  }

  /**
   * gradient += ∂J/∂ρ with the shapes held fixed. The response depends on M⁻¹K, M⁻¹C and M⁻¹F alone, which gives the
   * sensitivities to the mass. Damping is M·c(M⁻¹K), whose derivative holds the divided differences of c.
   */
  addGradient(gradient: Float64Array, sensitivities: ReducedSensitivities, key: string): void {
    const reduced = this.reduced()
    const { shapes, eigenvalues, rigidCount, damping, loads } = reduced
    const own = this.ownDamping(reduced)
    const divided = (i: number, j: number): number => {
      const [ratio, gap] = [this.ratioOf(i, rigidCount), eigenvalues[i] - eigenvalues[j]]
      if (ratio !== this.ratioOf(j, rigidCount) && gap !== 0) return (own[i] - own[j]) / gap
      return (
        (this.spec.damping?.beta ?? 0) +
        (2 * ratio) / (Math.sqrt(eigenvalues[i]) + Math.sqrt(eigenvalues[j]) || Infinity)
      )
    }
    const byDamping = sensitivities.damping.mmul(damping)
    const [stiffness, mass]: Product[][] = [[], []]
    shapes.forEach((a, i) => {
      const byStiffness = eigenvalues.map(
        (_, j) => sensitivities.stiffness.get(i, j) + sensitivities.damping.get(i, j) * divided(i, j),
      )
      const byMass = eigenvalues.map(
        (value, j) =>
          sensitivities.mass.get(i, j) +
          sensitivities.damping.get(i, j) * own[j] -
          byStiffness[j] * value -
          byDamping.get(i, j) -
          dotProduct(sensitivities.loads[i], loads[j]),
      )
      if (i >= rigidCount) stiffness.push({ weight: 1, a, b: weightedSum(shapes, byStiffness.fill(0, 0, rigidCount)) })
      const b = weightedSum(shapes, byMass)
      this.loadCases.forEach(
        ({ acceleration }, k) => acceleration && addScaled(b, sensitivities.loads[i][k], acceleration),
      )
      mass.push({ weight: 1, a, b })
    })
    this.vibration.addGradient(gradient, stiffness, mass, key)
  }

  /**
   * A stress is local, so most of its adjoint lies outside the shapes, where it follows the load without inertia.
   * This adds that part. `byShape` holds ∂J/∂shape, and `byLoad` the same sums over each load's factor in place of z.
   */
  addResidualGradient(gradient: Float64Array, byShape: Float64Array[], byLoad: Float64Array[], key: string): void {
    const { shapes, eigenvalues, rigidCount, loads } = this.reduced()
    const outside = (sensitivity: Float64Array, name: string): Float64Array => {
      const adjoint = this.staticResponse(sensitivity, `${key}/${name}`)
      const along = shapes.map((shape, i) => (i < rigidCount ? 0 : dotProduct(shape, sensitivity) / eigenvalues[i]))
      addScaled(adjoint, -1, weightedSum(shapes, along))
      return adjoint
    }
    const [stiffness, mass]: Product[][] = [[], []]
    const sizes = shapes.map((shape, i) => Math.sqrt(eigenvalues[i] * dotProduct(byShape[i], byShape[i])))
    shapes.forEach((b, i) => {
      if (!(sizes[i] > 1e-3 * Math.max(...sizes))) return
      const a = outside(byShape[i], `shape/${i}`)
      stiffness.push({ weight: -1, a, b })
      mass.push({ weight: eigenvalues[i], a, b })
    })
    byLoad.forEach((sensitivity, k) => {
      const b = weightedSum(
        shapes,
        loads.map((row) => -row[k]),
      )
      const { acceleration } = this.loadCases[k]
      if (acceleration) addScaled(b, 1, acceleration)
      mass.push({ weight: 1, a: outside(sensitivity, `load/${k}`), b })
    })
    this.vibration.addGradient(gradient, stiffness, mass, `${key}/outside`)
  }
}
