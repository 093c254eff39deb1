import type { Figure } from '../../analysis/analysis'
import type { Loading, Peak } from '../../analysis/loading'
import type { Structure } from '../../fem/structure'
import { extrapolatedError, type Trial } from './extrapolation'
import type { Indicators } from './indicators'
import type { Tolerances } from './settings'

export interface Estimate {
  value: number
  /** In the value's own unit. Absent where none could be made. */
  error?: number
  settled: boolean
}

/** Something whose error is wanted. */
export interface Watched extends Pick<Figure, 'value' | 'scale' | 'role'> {
  /** The same from mesh to mesh. */
  key: string
  /** What it depends on. */
  loadings: Loading[]
  /** It is a power of the largest of these, if it has any. */
  peaks?: Peak[]
}

/** A mesh is refined for a little less than the tolerance, or the next one would often just miss it. */
const AIM = 0.8
/** Error elsewhere changes the forces that reach a hot spot, by this much of the indicator of the energy's error. */
const POLLUTION = 0.5

/** Estimates the errors of figures, mesh after mesh, and marks what must be refined for those that have not settled. */
export class Estimator {
  private readonly trials = new Map<string, Trial[]>()

  constructor(private readonly tolerances: Tolerances) {}

  estimate(watched: Watched, indicatorsOf: (structure: Structure) => Indicators): Estimate {
    const { value, role, peaks } = watched
    if (role === 'locates') return { value, settled: true }
    if (!Number.isFinite(value)) return { value, settled: !Number.isNaN(value) }
    return peaks?.length ? this.ofPeaks(watched, peaks, indicatorsOf) : this.ofWhole(watched, indicatorsOf)
  }

  private ofWhole(
    { key, value, scale = 0, role, loadings }: Watched,
    indicatorsOf: (structure: Structure) => Indicators,
  ): Estimate {
    const indicators = loadings.map((loading) => indicatorsOf(loading.structure).energyError(loading))
    const indicator = Math.max(0, ...indicators)
    const trials = [...(this.trials.get(key) ?? []), { value, indicator }]
    this.trials.set(key, trials)
    const error = extrapolatedError(trials)
    const allowed = this.tolerances.other * Math.max(Math.abs(value), scale)
    const settled = error !== undefined && error <= allowed
    const wanted = error ? (AIM * indicator * allowed) / error : indicator / 4
    loadings.forEach((loading, i) => {
      if (!settled && role !== 'informs' && indicators[i] > wanted)
        indicatorsOf(loading.structure).markForEnergy(loading, wanted / indicators[i])
    })
    return { value, error, settled }
  }

  private ofPeaks(
    { value, role }: Watched,
    peaks: Peak[],
    indicatorsOf: (structure: Structure) => Indicators,
  ): Estimate {
    const found = peaks.map((peak) => indicatorsOf(peak.loading.structure).peakError(peak))
    const top = found.reduce((a, b) => (b.value > a.value ? b : a))
    const indicators = peaks.map(({ loading }) => indicatorsOf(loading.structure).energyError(loading))
    const pollution = found.map((each, i) => POLLUTION * indicators[i] * each.value)
    const error = Math.max(...found.map((each, i) => each.value + each.error + pollution[i])) - top.value
    const allowed = this.tolerances.stress * top.size
    const settled = error <= allowed
    found.forEach((each, i) => {
      if (settled || role === 'informs') return
      const room = top.value + AIM * allowed - each.value
      const { loading } = peaks[i]
      if (pollution[i] > room / 2) indicatorsOf(loading.structure).markForEnergy(loading, room / 3 / pollution[i])
      each.mark((room - Math.min(pollution[i], room / 2)) / each.size)
    })
    const { power = 1 } = peaks[0]
    return { value, error: top.value > 0 ? Math.abs(value * ((1 + error / top.value) ** power - 1)) : error, settled }
  }
}
