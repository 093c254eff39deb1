import { Matrix } from 'ml-matrix'
import { exponential, exponentialPullback } from '../../algebra/dense/exponential'
import type { Interrupt } from '../../core/errors'
import type { ReducedModel, ReducedSensitivities } from './modal-basis'

export interface Start {
  displacement: number[]
  velocity: number[]
}

/** The rows of a matrix without their zeros. Modes that no damper couples leave few entries. */
function sparseRows(rows: number[][]): (x: Float64Array, out: Float64Array) => void {
  const columns = rows.map((row) => Int32Array.from([...row.keys()].filter((j) => row[j] !== 0)))
  const values = columns.map((own, i) => Float64Array.from(own, (j) => rows[i][j]))
  return (x, out) => {
    for (let i = 0; i < columns.length; i++) {
      let total = 0
      for (let k = 0; k < columns[i].length; k++) total += values[i][k] * x[columns[i][k]]
      out[i] = total
    }
  }
}

/**
 * The motion of a reduced model in equal steps. A matrix exponential makes each step exact for loads that are straight
 * within it, whatever the damping. Its state is [w z, ż, h, Δh], with w near ω so that all entries are of one size.
 */
export class TimeResponse {
  /** z of each shape at each instant. */
  readonly coordinates: Float64Array[]
  private readonly velocities: Float64Array[]
  private readonly scales: number[]
  private readonly loadScales: number[]
  private readonly generator: Matrix
  private readonly propagator: number[][]

  constructor(
    model: ReducedModel,
    private readonly step: number,
    /** h of each load case at each instant. */
    readonly factors: Float64Array[],
    readonly instants: number,
    start: Start,
    interrupt: Interrupt,
  ) {
    const { eigenvalues, damping, loads } = model
    const count = eigenvalues.length
    this.scales = eigenvalues.map((value) => Math.max(Math.sqrt(value), 1 / (step * instants)))
    this.loadScales = factors.map((_, k) => step * Math.max(...loads.map((row) => Math.abs(row[k]))) || 1)
    const size = 2 * (count + factors.length)
    this.generator = Matrix.zeros(size, size).setSubMatrix(Matrix.mul(damping, -step), count, count)
    this.scales.forEach((scale, i) => {
      this.generator.set(i, count + i, step * scale).set(count + i, i, (-step * eigenvalues[i]) / scale)
      this.loadScales.forEach((own, k) => this.generator.set(count + i, 2 * count + k, (step * loads[i][k]) / own))
    })
    factors.forEach((_, k) => this.generator.set(2 * count + k, 2 * count + factors.length + k, 1))
    this.propagator = exponential(this.generator)
      .to2DArray()
      .slice(0, 2 * count)

    const series = (first: number[]): Float64Array[] =>
      first.map((value) => new Float64Array(instants).fill(value, 0, 1))
    this.coordinates = series(start.displacement)
    this.velocities = series(start.velocity)
    const advance = sparseRows(this.propagator)
    const [state, next] = [new Float64Array(size), new Float64Array(2 * count)]
    for (let now = 0; now < instants - 1; now++) {
      if (now % 4096 === 0) interrupt()
      advance(this.stateAt(now, state), next)
      for (let i = 0; i < count; i++) {
        this.coordinates[i][now + 1] = next[i] / this.scales[i]
        this.velocities[i][now + 1] = next[count + i]
      }
    }
  }

  private stateAt(now: number, state: Float64Array): Float64Array {
    const { scales, factors, loadScales } = this
    const count = scales.length
    for (let i = 0; i < count; i++) {
      state[i] = scales[i] * this.coordinates[i][now]
      state[count + i] = this.velocities[i][now]
    }
    for (let k = 0; k < factors.length; k++) {
      state[2 * count + k] = loadScales[k] * factors[k][now]
      state[2 * count + factors.length + k] = loadScales[k] * (factors[k][now + 1] - factors[k][now])
    }
    return state
  }

  /** Adds the sensitivities of J, given ∂J/∂z of each shape at each instant, and gives those by the start. */
  addSensitivities(sensitivities: ReducedSensitivities, byCoordinates: Float64Array[]): Start {
    const { scales, loadScales, step } = this
    const count = scales.length
    const size = this.generator.rows
    const retreat = sparseRows(this.propagator.map((_, j) => this.propagator.map((row) => row[j])))
    const byPropagator = Array.from({ length: size }, () => new Float64Array(size))
    const state = new Float64Array(size)
    let [adjoint, earlier] = [new Float64Array(2 * count), new Float64Array(2 * count)]
    let now = this.instants - 1
    while (now > 0 && byCoordinates.every((series) => series[now] === 0)) now--
    for (; ; now--) {
      for (let i = 0; i < count; i++) adjoint[i] += byCoordinates[i][now] / scales[i]
      if (now === 0) break
      this.stateAt(now - 1, state)
      for (let i = 0; i < 2 * count; i++) {
        const [row, weight] = [byPropagator[i], adjoint[i]]
        for (let j = 0; j < size; j++) row[j] += weight * state[j]
      }
      retreat(adjoint, earlier)
      ;[adjoint, earlier] = [earlier, adjoint]
    }
    const byGenerator = exponentialPullback(this.generator, new Matrix(byPropagator))
    for (let i = 0; i < count; i++) {
      const row = byGenerator.getRow(count + i)
      for (let j = 0; j < count; j++) {
        sensitivities.stiffness.set(i, j, sensitivities.stiffness.get(i, j) - (step * row[j]) / scales[j])
        sensitivities.damping.set(i, j, sensitivities.damping.get(i, j) - step * row[count + j])
      }
      loadScales.forEach((own, k) => (sensitivities.loads[i][k] += (step * row[2 * count + k]) / own))
    }
    return {
      displacement: scales.map((scale, i) => scale * adjoint[i]),
      velocity: scales.map((_, i) => adjoint[count + i]),
    }
  }
}
