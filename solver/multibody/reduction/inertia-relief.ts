import { inverse, Matrix } from 'ml-matrix'
import { addScaled, dotProduct } from '../../core/arrays'
import { cross, subtract } from '../../core/vector'
import { AXES, rigidDofs } from '../../fem/boundary/rigid-motion'
import { Deformation, type Sensitivities } from './deformation'
import type { FlexibleBody } from './flexible-body'

/** Loads on a body's sites over time: sample after sample, a force and a moment for each site, in the part's axes. */
export interface SiteLoads {
  times: number[]
  weights: number[]
  wrenches: Float64Array
}

/** An entry of the mass matrix, as a signed sum of the body's integrals. */
type Entry = [sign: number, index: number][]

/**
 * A free body under joint forces alone, balanced by its own inertia: M a = f for the rigid motion, and
 * K p = Φᵀ(f − M a) for the shapes. The shapes hold the answer to each unit load, so this is exact superposition.
 */
export class InertiaRelief {
  readonly deformation: Deformation
  /** Rigid freedoms first, then shapes, against the rigid freedoms. */
  private readonly entries: Entry[][]
  private readonly coupling: number[][]
  private readonly yielding: number[][]
  private readonly accelerations: number[][] = []

  constructor(
    private readonly body: FlexibleBody,
    { times, weights, wrenches }: SiteLoads,
    tolerance: number,
  ) {
    const { layout, values, shapes } = body.reduction()
    const { sites, center } = body.description
    const freedoms = rigidDofs(layout.dimension)
    this.entries = this.massEntries()
    const masses = this.entries.map((row) =>
      row.map((entry) => entry.reduce((total, [sign, i]) => total + sign * values[i], 0)),
    )
    this.yielding = inverse(new Matrix(masses.slice(0, freedoms.length))).to2DArray()
    this.coupling = masses.slice(freedoms.length)
    const ofSites = (entry: (site: number, component: number) => number): number[] =>
      sites.flatMap((_, site) => rigidDofs(3).map((component) => entry(site, component)))
    const resultants = freedoms.map((freedom) =>
      ofSites((site, component) =>
        freedom >= 3 && component < 3
          ? cross(subtract(sites[site].pad.at, center), AXES[component])[freedom - 3]
          : Number(freedom === component),
      ),
    )
    const onShapes = shapes.map((_, k) => ofSites((site, component) => values[layout.site(site, component, k)]))
    const coordinates = new Float64Array(times.length * shapes.length)
    times.forEach((_, sample) => {
      const loads = wrenches.subarray(6 * sites.length * sample, 6 * sites.length * (sample + 1))
      const total = resultants.map((row) => dotProduct(row, loads))
      const acceleration = this.yielding.map((row) => dotProduct(row, total))
      this.accelerations.push(acceleration)
      onShapes.forEach((row, k) => {
        const force = dotProduct(row, loads) - dotProduct(this.coupling[k], acceleration)
        coordinates[sample * shapes.length + k] = force / values[layout.stiffness(k, k)]
      })
    })
    const accelerations = (sample: number): Float64Array => {
      const all = new Float64Array(9 + shapes.length)
      freedoms.forEach((freedom, i) => (all[freedom] = this.accelerations[sample][i]))
      return all
    }
    this.deformation = new Deformation(body, { times, weights, coordinates, accelerations }, tolerance)
  }

  private massEntries(): Entry[][] {
    const { layout, shapes } = this.body.reduction()
    const axes = Array.from({ length: layout.dimension }, (_, i) => i)
    /** Component i of a motion, as signed components j of field k. Field −1 is 1 everywhere. */
    type Motion = (i: number) => [sign: number, j: number, k: number][]
    const rigid = rigidDofs(layout.dimension).map(
      (freedom): Motion =>
        (i) =>
          freedom < 3
            ? [[Number(i === freedom), 0, -1]]
            : axes.map((j) => [cross(AXES[freedom - 3], AXES[j])[i], j, 0]),
    )
    const flexible = shapes.map((_, k): Motion => (i) => [[1, i, k + 1]])
    const integral = (i: number, k: number, j: number, l: number): number => {
      if (k < 0) return l < 0 ? layout.mass : layout.first(j, l)
      return l < 0 ? layout.first(i, k) : layout.second(i, j, k, l)
    }
    return [...rigid, ...flexible].map((row) =>
      rigid.map((column) =>
        axes
          .flatMap((axis) =>
            row(axis).flatMap(([a, i, k]) =>
              column(axis).map(([b, j, l]): Entry[number] => [a * b, integral(i, k, j, l)]),
            ),
          )
          .filter(([sign]) => sign !== 0),
      ),
    )
  }

  addGradient(gradient: Float64Array, sensitivities: Sensitivities): void {
    const { layout, values, shapes } = this.body.reduction()
    const integrals = sensitivities.integrals.slice()
    const byMass = this.entries.map((row) => new Float64Array(row.length))
    this.accelerations.forEach((acceleration, sample) => {
      const own = sensitivities.coordinates.subarray(sample * shapes.length, (sample + 1) * shapes.length)
      if (own.every((sensitivity) => sensitivity === 0)) return
      const onShapes = own.map((sensitivity, k) => -sensitivity / values[layout.stiffness(k, k)])
      const pushed = acceleration.map((_, i) =>
        onShapes.reduce((total, value, k) => total - value * this.coupling[k][i], 0),
      )
      const adjoint = [...this.yielding.map((row) => dotProduct(row, pushed)), ...onShapes]
      byMass.forEach((row, i) => addScaled(row, adjoint[i], acceleration))
      const coordinates = this.deformation.coordinatesAt(sample)
      onShapes.forEach((value, k) =>
        addScaled(integrals.subarray(layout.stiffness(k, 0), layout.stiffness(k + 1, 0)), value, coordinates),
      )
    })
    this.entries.forEach((row, i) =>
      row.forEach((entry, j) => entry.forEach(([sign, index]) => (integrals[index] += sign * byMass[i][j]))),
    )
    this.body.addGradient(gradient, integrals)
  }
}

/** The given samples of a history, each counting alike. */
export function pickSamples({ times, wrenches }: SiteLoads, samples: number[]): SiteLoads {
  const width = wrenches.length / times.length
  return {
    times: samples.map((sample) => times[sample]),
    weights: samples.map(() => 1 / samples.length),
    wrenches: Float64Array.from(
      samples.flatMap((sample) => [...wrenches.subarray(sample * width, (sample + 1) * width)]),
    ),
  }
}
