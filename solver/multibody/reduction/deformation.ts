import { Matrix } from 'ml-matrix'
import { weightedSum } from '../../algebra/dense/block'
import { symmetricEigen } from '../../algebra/dense/symmetric'
import type { Analysis } from '../../analysis/analysis'
import type { Loading } from '../../analysis/loading'
import { governingStates } from '../../analysis/stress/stress-envelope'
import {
  adjointLoadOverSeries,
  sensitivitiesByCoordinate,
  type StressHistory,
  type StressSensitivity,
  type StressSource,
} from '../../analysis/stress/stress-history'
import { addScaled, dotProduct, maxMagnitude } from '../../core/arrays'
import { add, cross, dot, toVec3, type Vec3 } from '../../core/vector'
import { AXES } from '../../fem/boundary/rigid-motion'
import type { Structure } from '../../fem/structure'
import { findEnvelope, measuredShapes, type Envelope, type LinearField } from './envelope'
import type { FlexibleBody, Reduction } from './flexible-body'

/** Gives the array, one entry an element, to which a structure's ∂/∂density is added. */
export type GradientOf = (structure: Structure) => Float64Array

/** The sensitivities of a response by one body's coordinates at each sample, and by its reduced numbers directly. */
export interface Sensitivities {
  coordinates: Float64Array
  integrals: Float64Array
}

/** An analysis in which bodies deform over time. */
export interface DeformingAnalysis extends Analysis {
  readonly bodies: FlexibleBody[]
  deformation(body: FlexibleBody): Deformation
  /** Adds the gradient of a response with these sensitivities, through all that decides the deformation. */
  addGradient(gradientOf: GradientOf, sensitivities: Map<FlexibleBody, Sensitivities>): void
}

export interface Samples {
  times: number[]
  /** Each one's fraction of the whole. They add up to 1. */
  weights: number[]
  /** Sample after sample, one for each shape. */
  coordinates: Float64Array
  /** In body axes: the acceleration of the frame's origin, its angular acceleration, its spin, and that of each shape. */
  accelerations(sample: number): ArrayLike<number>
}

export type FieldKind = 'stress' | 'deflection'

const ROOT_3 = Math.sqrt(3)
/** The length of these times the stress is the von Mises stress. */
const VON_MISES = {
  2: [
    [1, -0.5, 0],
    [0, ROOT_3 / 2, 0],
    [0, 0, ROOT_3],
  ],
  3: [
    [1, -0.5, -0.5, 0, 0, 0],
    [0, ROOT_3 / 2, -ROOT_3 / 2, 0, 0, 0],
    [0, 0, 0, ROOT_3, 0, 0],
    [0, 0, 0, 0, ROOT_3, 0],
    [0, 0, 0, 0, 0, ROOT_3],
  ],
}
/** Solves for the adjoint outside the shapes, where each is a multigrid solve. */
const MAX_ITERATIVE_PATTERNS = 4

/** The trapezoid rule, as fractions of the whole stretch. */
export function timeWeights(times: number[]): number[] {
  const last = times.length - 1
  const span = times[last] - times[0]
  return times.map((_, i) =>
    span > 0 ? (times[Math.min(i + 1, last)] - times[Math.max(i - 1, 0)]) / (2 * span) : 1 / times.length,
  )
}

/** How one body deforms over a window of time, and what follows from that. */
export class Deformation {
  readonly reduction: Reduction
  readonly loading: Loading
  private readonly stiffness: number[]
  private readonly fields = new Map<FieldKind, LinearField>()
  private readonly envelopes = new Map<FieldKind, Envelope>()

  constructor(
    readonly body: FlexibleBody,
    readonly samples: Samples,
    private readonly tolerance: number,
  ) {
    const { layout, values, shapes } = (this.reduction = body.reduction())
    this.loading = { structure: body.structure, singular: [], displacements: () => governingStates(this.history()) }
    this.stiffness = shapes.map((_, k) => values[layout.stiffness(k, k)])
  }

  coordinatesAt(sample: number): Float64Array {
    const width = this.stiffness.length
    return this.samples.coordinates.subarray(sample * width, (sample + 1) * width)
  }

  displacementAt(sample: number): Float64Array {
    return weightedSum(this.reduction.shapes, this.coordinatesAt(sample))
  }

  /** uᵀKu */
  complianceOf(coordinates: Float64Array): number {
    return coordinates.reduce((total, value, k) => total + this.stiffness[k] * value * value, 0)
  }

  complianceAt(sample: number): number {
    return this.complianceOf(this.coordinatesAt(sample))
  }

  meanCompliance(): number {
    return this.samples.weights.reduce((total, weight, sample) => total + weight * this.complianceAt(sample), 0)
  }

  emptySensitivities(): Sensitivities {
    return {
      coordinates: new Float64Array(this.samples.coordinates.length),
      integrals: new Float64Array(this.reduction.layout.size),
    }
  }

  /** The weighted sum of p pᵀ over the samples, row by row. */
  private covariance(weights: ArrayLike<number>): Float64Array[] {
    const rows = this.stiffness.map(() => new Float64Array(this.stiffness.length))
    for (let sample = 0; sample < weights.length; sample++) {
      const own = this.coordinatesAt(sample)
      if (weights[sample] !== 0) rows.forEach((row, k) => addScaled(row, weights[sample] * own[k], own))
    }
    return rows
  }

  /** Summing over time first leaves the elements nothing to do for each step. */
  meanComplianceSensitivities(): Sensitivities {
    const { weights, coordinates } = this.samples
    const width = this.stiffness.length
    const sensitivities = this.emptySensitivities()
    coordinates.forEach(
      (value, i) =>
        (sensitivities.coordinates[i] = 2 * weights[Math.floor(i / width)] * this.stiffness[i % width] * value),
    )
    this.covariance(weights).forEach((row, k) =>
      sensitivities.integrals.set(row, this.reduction.layout.stiffness(k, 0)),
    )
    return sensitivities
  }

  /**
   * The principal ways in which the weighted samples deform the body, down to the fraction `least` of the first one's
   * energy. Each is a vector of coordinates with pᵀKp = 1, and the weighted sum of the squares of its amounts.
   */
  patterns(weights: ArrayLike<number>, least: number): { coordinates: number[]; energy: number }[] {
    const roots = this.stiffness.map(Math.sqrt)
    const rows = this.covariance(weights)
    const scaledAt = (k: number, l: number): number => roots[k] * roots[l] * rows[Math.min(k, l)][Math.max(k, l)]
    const { values, vectors } = symmetricEigen(new Matrix(roots.map((_, k) => roots.map((_, l) => scaledAt(k, l)))))
    return values
      .map((energy, column) => ({ energy, coordinates: vectors.getColumn(column).map((value, k) => value / roots[k]) }))
      .filter(({ energy }) => energy > least * values[values.length - 1])
      .reverse()
  }

  field(kind: FieldKind): LinearField {
    const { structure } = this.body
    const { dimension } = structure.part
    const { shapes } = this.reduction
    const field =
      this.fields.get(kind) ??
      (kind === 'stress'
        ? { ofShapes: shapes.map((shape) => structure.material.stress(shape)), metric: VON_MISES[dimension] }
        : {
            ofShapes: shapes.map((shape) => structure.discretization.recovery.onMaterial(shape)),
            metric: AXES.slice(0, dimension).map((axis) => axis.slice(0, dimension)),
          })
    this.fields.set(kind, field)
    return field
  }

  /** The peak over time of each element's von Mises stress as if it were solid, or of each node's deflection. */
  envelope(kind: FieldKind): Envelope {
    const { interrupt } = this.body.structure.compute
    const envelope =
      this.envelopes.get(kind) ??
      findEnvelope(this.field(kind), this.samples.coordinates, 10 * this.tolerance, interrupt)
    this.envelopes.set(kind, envelope)
    return envelope
  }

  /** Σ amount · acceleration over samples, as a nodal vector. Deformation is left out of the lever arms. */
  private accelerationField(amounts: number[]): Float64Array {
    const { shapes } = this.reduction
    const total = new Float64Array(9 + shapes.length)
    const centripetal = AXES.map(() => new Float64Array(3))
    amounts.forEach((amount, sample) => {
      if (amount === 0) return
      const own = this.samples.accelerations(sample)
      const spin: Vec3 = [own[6], own[7], own[8]]
      addScaled(total, amount, own)
      centripetal.forEach((row, i) => addScaled(row, amount, cross(spin, cross(spin, AXES[i]))))
    })
    const field = this.body.flexibility.linearField(total, (x) =>
      add(cross(toVec3(total.subarray(3)), x), toVec3(centripetal.map((row) => dot(toVec3(row), x)))),
    )
    addScaled(field, 1, weightedSum(shapes, total.subarray(9)))
    return field
  }

  /** Σ amount · derivative over the samples, as a load on the nodes. */
  private loadOf(kind: FieldKind, sensitivities: StressSensitivity[], amounts: number[]): Float64Array {
    const { structure } = this.body
    if (kind === 'stress') return adjointLoadOverSeries(structure, sensitivities, amounts)
    const { shape } = structure.material.operators
    const load = new Float64Array(this.field(kind).ofShapes[0].length)
    for (const { element: node, state, sensitivity } of sensitivities) {
      sensitivity.forEach((value, axis) => (load[node * sensitivity.length + axis] += amounts[state] * value))
    }
    return shape?.displacementTransposed(load) ?? load
  }

  /**
   * For a function with these sensitivities to a field's components: adds to `gradient` the part that the shapes cannot hold,
   * and gives the sensitivities that are left to the analysis. A few patterns of deformation stand for all the instants.
   */
  fieldSensitivities(kind: FieldKind, sensitivities: StressSensitivity[], gradient: Float64Array): Sensitivities {
    const { body, reduction, stiffness } = this
    const importance = new Float64Array(this.samples.times.length)
    for (const { state, sensitivity } of sensitivities) importance[state] += maxMagnitude(sensitivity)
    const patterns = this.patterns(importance, this.tolerance)
    for (const { coordinates, energy } of patterns.slice(
      0,
      body.flexibility.direct ? undefined : MAX_ITERATIVE_PATTERNS,
    )) {
      const forces = coordinates.map((value, k) => value * stiffness[k])
      const amounts = Array.from(importance, (_, sample) => dotProduct(forces, this.coordinatesAt(sample)))
      const acceleration = this.accelerationField(
        amounts.map((amount, sample) => (importance[sample] * amount) / energy),
      )
      body.addResidualGradient(
        gradient,
        this.loadOf(kind, sensitivities, amounts),
        weightedSum(reduction.shapes, coordinates),
        acceleration,
      )
    }
    const left = this.emptySensitivities()
    this.field(kind).ofShapes.forEach((values, k) =>
      sensitivitiesByCoordinate(sensitivities, values, importance.length).forEach(
        (sensitivity, sample) => (left.coordinates[sample * stiffness.length + k] = sensitivity),
      ),
    )
    return left
  }

  /** As `fieldSensitivities`, for Σ weight · envelope. */
  envelopeSensitivities(kind: FieldKind, weights: Float64Array, gradient: Float64Array): Sensitivities {
    const field = this.field(kind)
    const { values, samples } = this.envelope(kind)
    const { metric } = field
    const width = this.stiffness.length
    const shapes = new Float64Array(metric.length * width)
    const rows = metric.map((_, row) => shapes.subarray(row * width, (row + 1) * width))
    const sensitivities: StressSensitivity[] = []
    weights.forEach((weight, element) => {
      if (weight === 0 || values[element] === 0) return
      const coordinates = this.coordinatesAt(samples[element])
      measuredShapes(field, element, shapes)
      const along = rows.map((row) => (weight * dotProduct(row, coordinates)) / values[element])
      const sensitivity = metric[0].map((_, c) =>
        along.reduce((total, value, row) => total + value * metric[row][c], 0),
      )
      sensitivities.push({ element, state: samples[element], angle: 0, sensitivity })
    })
    return this.fieldSensitivities(kind, sensitivities, gradient)
  }

  history(): StressHistory {
    const { times, coordinates } = this.samples
    const width = this.stiffness.length
    const series = this.stiffness.map((_, k) =>
      Float64Array.from(times, (_, sample) => coordinates[sample * width + k]),
    )
    return { shapes: this.reduction.shapes, stresses: this.field('stress').ofShapes, coordinates: series }
  }

  /** The `count` samples that best stand for all: the most strained, then each time the one least like those taken. */
  criticalSamples(count: number): number[] {
    const { stiffness } = this
    const distances = this.samples.times.map((_, sample) => this.complianceAt(sample))
    const taken: number[] = []
    while (taken.length < count) {
      const next = distances.reduce((best, distance, sample) => (distance > distances[best] ? sample : best), 0)
      if (taken.length > 0 && !(distances[next] > 1e-4 * this.complianceAt(taken[0]))) break
      taken.push(next)
      const forces = this.coordinatesAt(next).map((value, k) => value * stiffness[k])
      const energy = this.complianceAt(next)
      // A weaker or reversed copy of a state is no new case, so distance is measured from the whole span of those.
      distances.forEach((distance, sample) => {
        const overlap = dotProduct(forces, this.coordinatesAt(sample))
        const amount = Math.max(-1, Math.min(1, overlap / energy || 0))
        distances[sample] = Math.min(
          distance,
          this.complianceAt(sample) - 2 * amount * overlap + amount * amount * energy,
        )
      })
    }
    return taken.sort((a, b) => a - b)
  }
}

export const deforms = (analysis: Analysis): analysis is DeformingAnalysis =>
  'deformation' in analysis && (analysis as DeformingAnalysis).bodies.length > 0

/** The stress envelope of each body, in the form that stress limits take. */
export function stressFields(analysis: DeformingAnalysis): {
  structure: Structure
  loading: Loading
  values(): Float64Array
  addGradient(gradientOf: GradientOf, weights: Float64Array): void
}[] {
  return analysis.bodies.map((body) => ({
    structure: body.structure,
    get loading() {
      return analysis.deformation(body).loading
    },
    values: () => analysis.deformation(body).envelope('stress').values,
    addGradient(gradientOf, weights) {
      const sensitivities = analysis
        .deformation(body)
        .envelopeSensitivities('stress', weights, gradientOf(body.structure))
      analysis.addGradient(gradientOf, new Map([[body, sensitivities]]))
    },
  }))
}

/** The stress history of each body, in the form that fatigue takes. */
export function stressSources(analysis: Omit<DeformingAnalysis, keyof Analysis>): StressSource[] {
  return analysis.bodies.map((body) => ({
    structure: body.structure,
    get loading() {
      return analysis.deformation(body).loading
    },
    history: () => analysis.deformation(body).history(),
    addGradient(gradient, sensitivities, _key, gradientOf) {
      analysis.addGradient(
        gradientOf,
        new Map([[body, analysis.deformation(body).fieldSensitivities('stress', sensitivities, gradient)]]),
      )
    },
  }))
}
