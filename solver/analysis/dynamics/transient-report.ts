import { addScaled, peakIndex } from '../../core/arrays'
import type { Column, Frame, Table } from '../../core/views'
import { formatNumber } from '../../study/units'
import { highlight, type AnalysisReport, type Figure } from '../analysis'
import type { Loading } from '../loading'
import { vonMisesField, vonMisesView } from '../stress/stress'
import type { StressPeaks } from '../stress/stress-peaks'
import type { TransientProblem } from './transient-problem'

interface TransientProbe {
  /** The largest length of the displacement. Under base excitation, relative to the supports. */
  peakDisplacement: number
  peakTime: number
  /** The root of the mean square over the duration. */
  rmsDisplacement: number
}

/** The direct method recovers no stress on the surface. */
export interface TransientResult
  extends Omit<StressPeaks, `surface${string}`>, Partial<Pick<StressPeaks, 'surfaceVonMises' | 'surfaceVonMisesAt'>> {
  timeStep: number
  /** Of the modes that were added up. */
  naturalFrequencies?: number[]
  maxVonMisesTime: number
  probes: Record<string, TransientProbe>
}

/** What either method finds. */
export interface TransientMotion {
  times: Float64Array
  /** For each probe, a series for each axis. */
  probes: Map<string, Float64Array[]>
  strainEnergy: Float64Array
  /** The largest von Mises stress of each element, and the instant of the largest of all. */
  envelope: Float64Array
  peakInstant: number
  /** Without that of the preload. */
  displacementAt(instant: number): Float64Array
}

const MAX_FRAMES = 60
/** Numbers in all frames together. */
const FRAME_BUDGET = 8e6
const MAX_ROWS = 20_000

export const lengthsOf = (components: Float64Array[]): Float64Array =>
  components[0].map((_, now) => Math.sqrt(components.reduce((total, series) => total + series[now] ** 2, 0)))

/** The weight of an instant in a mean by the trapezoid rule. */
export const meanWeight = (now: number, instants: number): number =>
  (now === 0 || now === instants - 1 ? 0.5 : 1) / (instants - 1)

export const rootMeanSquare = (values: Float64Array): number =>
  Math.sqrt(values.reduce((total, value, now) => total + meanWeight(now, values.length) * value * value, 0))

/** The instants that are shown, evenly spaced. */
export function frameInstants({ vibration }: TransientProblem, steps: number): number[] {
  const { discretization } = vibration.system.structure
  const size = Math.max(discretization.nodeCount, discretization.recovery.pointCount)
  const count = Math.min(steps, MAX_FRAMES, Math.max(4, Math.floor(FRAME_BUDGET / (4 * size))))
  return Array.from({ length: count + 1 }, (_, i) => Math.round((i * steps) / count))
}

/** Every row of a short table. Of a long one, the lowest and highest of each stretch, so that no peak is lost. */
function shownRows(series: Float64Array[]): number[] {
  const { length } = series[0]
  const stretch = Math.ceil((2 * series.length * length) / MAX_ROWS)
  if (length <= MAX_ROWS) return [...series[0].keys()]
  const rows = new Set([0, length - 1])
  for (let from = 0; from < length; from += stretch) {
    for (const values of series) {
      const part = values.subarray(from, from + stretch)
      rows.add(from + peakIndex(part)).add(from + peakIndex(part.map((value) => -value)))
    }
  }
  return [...rows].sort((a, b) => a - b)
}

function tableOf({ times, probes, strainEnergy }: TransientMotion): Table {
  const series = [...probes].flatMap(([name, components]) =>
    components.map((values, axis) => ({
      name: `${name} ${'xyz'[axis]}`,
      quantity: 'length' as Column['quantity'],
      values,
    })),
  )
  if (probes.size === 0) series.push({ name: 'Strain energy', quantity: 'energy', values: strainEnergy })
  const rows = shownRows(series.map(({ values }) => values))
  const columns = [{ name: 'Time', quantity: 'time' as const, values: times }, ...series].map((column) => ({
    ...column,
    values: rows.map((row) => column.values[row]),
  }))
  return { name: probes.size > 0 ? 'displacement' : 'strain energy', chart: 'linear', columns }
}

export function transientReport(
  problem: TransientProblem,
  motion: TransientMotion,
  stress: {
    peaks: Omit<TransientResult, 'timeStep' | 'maxVonMisesTime' | 'probes'>
    figures: Figure[]
    loading: Loading
  },
): AnalysisReport<TransientResult> {
  const { structure } = problem.vibration.system
  const { times, peakInstant } = motion
  const probes = [...motion.probes].map(([name, components]): [string, TransientProbe] => {
    const lengths = lengthsOf(components)
    const peak = peakIndex(lengths)
    return [name, { peakDisplacement: lengths[peak], peakTime: times[peak], rmsDisplacement: rootMeanSquare(lengths) }]
  })
  const instants = [...new Set([...frameInstants(problem, times.length - 1), peakInstant])].sort((a, b) => a - b)
  const envelope = vonMisesView(motion.envelope, 'Largest von Mises stress at any time')
  const frames = instants.map((instant): Frame => {
    const displacement = motion.displacementAt(instant)
    if (problem.preload) addScaled(displacement, 1, problem.preload.state().displacement)
    const field = vonMisesView(vonMisesField(structure, structure.material.stress(displacement)))
    return {
      label: `${formatNumber(times[instant])} s${instant === peakInstant ? ', peak stress' : ''}`,
      part: structure.part.name,
      displacement: Float32Array.from(displacement),
      fields: instant === peakInstant ? [field, envelope] : [field],
    }
  })
  return {
    result: {
      timeStep: times[1],
      ...stress.peaks,
      maxVonMisesTime: times[peakInstant],
      probes: Object.fromEntries(probes),
    },
    view: { frames, animation: 'sequence', tables: [tableOf(motion)] },
    loadings: [stress.loading],
    highlights: [
      ...probes
        .slice(0, 3)
        .flatMap(([name, probe]) => highlight(`Peak displacement of ${name}`, 'length', probe.peakDisplacement)),
      ...stress.figures,
      ...highlight('Time of the peak stress', 'time', times[peakInstant], { role: 'locates' }),
    ],
  }
}
