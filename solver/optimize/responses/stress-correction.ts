import { maxMagnitude } from '../../core/arrays'
import { vec3At } from '../../core/vector'
import { elementNear } from '../../fem/discretizations/grid/locate'
import { forEachNeighbor } from '../../fem/discretizations/grid/pieces'
import type { Model } from '../../fem/model'
import type { Structure } from '../../fem/structure'
import { SCHEDULE } from '../schedule'
import type { LocatedField } from './response'

const { maxStressFactor, warm } = SCHEDULE.calibration
/** Steps from element to element. A peak on the surface shows at a centre no farther away than this. */
const REACH = 2

/** A factor on each element's stress, which brings each hot spot of the design grid to its verified value. */
export class StressCorrection {
  private readonly state: () => { factors: Float64Array }

  constructor(
    model: Model,
    private readonly structure: Structure,
    name: string,
  ) {
    this.state = model.state.declare(`stress correction of ${name}`, () => ({ factors: new Float64Array() }))
  }

  /** Changes the values in place. */
  applied(values: Float64Array): Float64Array {
    this.state().factors.forEach((factor, e) => (values[e] *= factor))
    return values
  }

  /** Joins each element's value with those of its neighbours, `REACH` times over. */
  private spread(values: Float64Array, join: (own: number, other: number) => number): Float64Array {
    const { grid, cells, elementAt } = this.structure.grid.mesh
    for (let step = 0; step < REACH; step++)
      values = values.map((own, e, all) => {
        forEachNeighbor(grid, cells[e], (cell) => elementAt[cell] >= 0 && (own = join(own, all[elementAt[cell]])))
        return own
      })
    return values
  }

  /** `seen` is what the optimizer sees of the same design, with the present factors. */
  update({ values, positions }: LocatedField, seen: Float64Array): void {
    const { mesh } = this.structure.grid
    const truth = new Float64Array(seen.length)
    values.forEach((value, point) => {
      const element = elementNear(mesh, vec3At(positions, point), 1)
      if (element >= 0 && value > truth[element]) truth[element] = value
    })
    const [trueNear, seenNear] = [truth, seen].map((field) => this.spread(field, Math.max))
    const least = warm * maxMagnitude(truth)
    // The ratios of the hot spots, by their logarithms, fade out over their surroundings.
    const weights = truth.map((value, e) =>
      value > 0 && seenNear[e] > 0
        ? Math.max(0, Math.max(trueNear[e], seenNear[e]) / least - 1) ** 2 * (value / trueNear[e]) ** 4
        : 0,
    )
    const logarithms = weights.map((weight, e) => weight && weight * Math.log(trueNear[e] / seenNear[e]))
    const [total, sum] = [weights, logarithms].map((field) => this.spread(field, (own, other) => own + other))
    const { factors } = this.state()
    this.state().factors = seen.map((_, e) =>
      Math.min(maxStressFactor, Math.max(1, (factors[e] ?? 1) * Math.exp(sum[e] / (total[e] + 0.01)))),
    )
  }
}
