import type { Loading, Peak } from '../../analysis/loading'
import { vonMises } from '../../analysis/stress/stress'
import { peakIndex, sum } from '../../core/arrays'
import type { CellDiscretization } from '../../fem/discretizations/finite-cell/cell-discretization'
import { Residuals } from '../../fem/discretizations/finite-cell/residuals'
import { stressComponentCount } from '../../kernels/element-matrices'

/**
 * The error of stress goes with the residual r in its element, and changes sign there. So less is left of it in a mean
 * over small elements: this fraction of r, from cells four times the radius on.
 */
const LEFT_IN_MEAN = 0.5
const WIDE_CELL = 4
/** Places whose error is this much of the tolerance are refined too, where few others are. */
export const NEARLY = 0.5
/** At a point, which may be an element's corner, the error is up to this many times the element's mean residual. */
const AT_POINT = 3
/** Of the peak. No place that shows less will turn out to be the hottest. */
const COLD = 0.3
/** Of a mean error. The elements that have at least this much are refined for it. */
const WORSE = 0.7
/** Of displacement over size. A smaller strain is the round-off of a rigid motion, as on springs. */
const NO_STRAIN = 1e-6
/** Refining for energy takes the elements that hold between these shares of the error (Dörfler 1996). */
const SHARE = { least: 0.65, most: 0.9 }
/** What refining an element leaves of its error, about. */
const LEFT = 0.25

interface Indicator {
  /** Each element's part of the error, as a fraction of the energy, and their sum. */
  energy: Float64Array
  total: number
  /** The largest residual stress in each element. */
  residual: Float64Array
  /** The largest von Mises stress at each point on the surface, and at each probe. */
  stress: Float64Array
}

export interface PeakError {
  value: number
  error: number
  /** What the error is held against: the value, but for a probe no less than the mean stress on the surface. */
  size: number
  /** Asks for finer cells wherever the peak could lie higher than this fraction above its value. */
  mark(tolerance: number): void
}

/** Where the error of one mesh lies, and which of its elements are to be refined. */
export class Indicators {
  /** How much each element needs it: from 1 up for those that are marked. */
  readonly urgency: Float64Array
  private readonly residuals: Residuals
  private readonly peaks = new Map<Float64Array, PeakError>()
  private readonly known = new Map<Loading, Indicator>()

  constructor(readonly cells: CellDiscretization) {
    this.residuals = new Residuals(cells)
    this.urgency = new Float64Array(cells.elementCount)
  }

  /** A loading's states are weighed against the one with the most energy. */
  private of(loading: Loading): Indicator {
    if (this.known.has(loading)) return this.known.get(loading)!
    const { residuals, cells } = this
    const [states, large] = [loading.displacements(), loading.large?.()]
    const { youngsModulus } = loading.structure.part.material
    const strained = large
      ? large.energy / youngsModulus
      : Math.max(...states.map((state) => residuals.energyOf(state)))
    const noise =
      (NO_STRAIN * Math.max(...states.map((state) => cells.recovery.largestDisplacement(state)))) / cells.extent
    const whole = strained > noise ** 2 * cells.shape.grid.volume ? strained : 0
    const [energy, residual] = [0, 1].map(() => new Float64Array(cells.elementCount))
    const stress = new Float64Array(cells.shape.points.surfaceCount + cells.shape.probes.length)
    for (const state of whole > 0 ? states : []) {
      const own = residuals.of(state, large?.elements)
      for (let e = 0; e < energy.length; e++) {
        energy[e] = Math.max(energy[e], own.energy[e] / whole)
        residual[e] = Math.max(residual[e], own.stress[e])
      }
      for (let point = 0; point < own.surfaceStress.length / stressComponentCount(cells.dimension); point++)
        stress[point] = Math.max(stress[point], vonMises(own.surfaceStress, point, cells.dimension))
    }
    this.known.set(loading, { energy, total: sum(energy), residual, stress })
    return this.known.get(loading)!
  }

  /** It falls as the error of an energy does. */
  energyError(loading: Loading): number {
    return this.of(loading).total
  }

  /** Marks enough elements to bring that error down to a fraction of itself. */
  markForEnergy(loading: Loading, fraction: number): void {
    const { energy, total } = this.of(loading)
    const share = Math.min(SHARE.most, Math.max(SHARE.least, (1 - fraction) / (1 - LEFT)))
    let taken = 0
    const least =
      energy
        .slice()
        .sort()
        .reverse()
        .find((value) => (taken += value) >= share * total) ?? 0
    // Elements that are alike but for round-off are taken together, so that a symmetric part stays so.
    energy.forEach((value, e) => least > 0 && this.mark(e, (1.001 * value) / least))
  }

  private mark(element: number, urgency: number): void {
    if (!this.residuals.frozen[element]) this.urgency[element] = Math.max(this.urgency[element], urgency)
  }

  peakError(peak: Peak): PeakError {
    if (!this.peaks.has(peak.values)) this.peaks.set(peak.values, this.findPeakError(peak))
    return this.peaks.get(peak.values)!
  }

  private findPeakError({ loading, values, kind }: Peak): PeakError {
    const { residual, stress } = this.of(loading)
    const { shape, mesh, recovery } = this.cells
    const { elements } = recovery.located
    const { average, stressRadius } = shape
    const isMean = kind === 'averaged'
    const [own, counted] = [new Float64Array(values.length).fill(NaN), new Float64Array(values.length).fill(NaN)]
    for (let point = 0; point < values.length; point++) {
      if (Number.isNaN(values[point])) continue
      const r = residual[elements[point]]
      const left = LEFT_IN_MEAN * Math.min(1, mesh.cells[elements[point]].size / (WIDE_CELL * stressRadius))
      counted[point] = stress[point]
      // Von Mises stress is a norm, so what cancels in the stress still raises its mean, by r² / 2σ.
      own[point] = isMean && r > 0 ? left * r + (r * r) / (2 * Math.max(r, stress[point])) : AT_POINT * r
    }
    const at = (point: number, field: Float64Array): number => (isMean ? average.at(point, field) : field[point])
    const top = peakIndex(values)
    const value = values[top]
    // The peak may be a stress, a fraction of the strength or a root of damage.
    const unit = at(top, counted) > 0 ? value / at(top, counted) : 0
    const rivals: { point: number; error: number; excess: number }[] = []
    for (let point = 0; point < values.length; point++) {
      if (!(values[point] >= COLD * value)) continue
      const error = at(point, own)
      const excess = values[point] + unit * error - value
      if (excess > 0) rivals.push({ point, error, excess })
    }
    const size = kind === 'probe' ? Math.max(value, (unit * sum(stress)) / stress.length) : value
    const mark = (tolerance: number): void => {
      for (const { point, error, excess } of rivals.filter(({ excess }) => excess > NEARLY * tolerance * size))
        for (const other of isMean ? average.around(point) : [point])
          if (own[other] >= WORSE * error) this.mark(elements[other], (excess / (tolerance * size)) ** 2)
    }
    return { value, error: rivals.reduce((most, { excess }) => Math.max(most, excess), 0), size, mark }
  }
}
