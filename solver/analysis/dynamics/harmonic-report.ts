import { dotSparse } from '../../algebra/sparse-vectors'
import type { SparseVector } from '../../algebra/types'
import type { Column, Frame, Table } from '../../core/views'
import type { Structure } from '../../fem/structure'
import type { HarmonicSpec } from '../../study/schema/dynamics'
import { formatNumber } from '../../study/units'
import { highlight, type AnalysisReport } from '../analysis'
import { toHertz } from '../eigen/vibration'
import { vonMisesField, vonMisesView } from '../stress/stress'
import type { StressEnvelope } from '../stress/stress-envelope'
import type { StressPeaks } from '../stress/stress-peaks'
import { magnitude, multiplyRows, type ComplexVector, type FrequencyResponse } from './frequency-response'
import type { ModalBasis } from './modal-basis'

/** What the report reads of a harmonic analysis. */
export interface HarmonicSolution {
  readonly name: string
  readonly spec: HarmonicSpec
  readonly structure: Structure
  readonly basis: ModalBasis
  readonly probes: Map<string, SparseVector[]>
  readonly envelope: StressEnvelope
  readonly highestFrequency: number
  responses(): FrequencyResponse[]
  gauge(probe: string): (response: FrequencyResponse) => ComplexVector
  peaks(probe: string, count: number): { amplitude: number; response: FrequencyResponse }[]
}

interface HarmonicProbe {
  /** The norm of the complex displacement, at each frequency. Under base excitation, relative to the supports. */
  amplitudes: number[]
  /** The same of the absolute acceleration. */
  accelerations: number[]
  peakAmplitude: number
  peakFrequency: number
}

export interface HarmonicResult extends StressPeaks {
  /** In Hz. */
  frequencies: number[]
  /** Of the modes that were added up. */
  naturalFrequencies: number[]
  /** At which `maxVonMises` occurs. */
  maxVonMisesFrequency: number
  probes: Record<string, HarmonicProbe>
}

const MAX_FRAMES = 12

function probeResult(analysis: HarmonicSolution, name: string): HarmonicProbe {
  const { basis, spec, probes } = analysis
  const rows = (probes.get(name) ?? []).map((row) => basis.reduced().shapes.map((shape) => dotSparse(row, shape)))
  const acceleration = ({ coordinates, frequency, factors }: FrequencyResponse): number => {
    const { real, imaginary } = multiplyRows(rows, coordinates)
    const squared = (2 * Math.PI * frequency) ** 2
    const base = spec.base?.acceleration ?? spec.base?.displacement
    const ofBase = (axis: number): number => (base ? base[axis] * factors.real[factors.real.length - 1] : 0)
    return Math.hypot(...real.map((x, axis) => ofBase(axis) - squared * x), ...imaginary.map((y) => squared * y))
  }
  const [peak] = analysis.peaks(name, 1)
  return {
    amplitudes: analysis.responses().map(analysis.gauge(name)).map(magnitude),
    accelerations: analysis.responses().map(acceleration),
    peakAmplitude: peak.amplitude,
    peakFrequency: peak.response.frequency,
  }
}

/** The motion at the moment of the cycle at which it is largest. */
function frameOf({ basis, structure }: HarmonicSolution, { coordinates, frequency }: FrequencyResponse): Frame {
  const { real, imaginary } = coordinates
  const sum = (term: (x: number, y: number) => number): number =>
    real.reduce((total, x, j) => total + (j < basis.reduced().rigidCount ? 0 : term(x, imaginary[j])), 0)
  const angle =
    Math.atan2(
      sum((x, y) => 2 * x * y),
      sum((x, y) => x * x - y * y),
    ) / 2
  const displacement = basis.displacement(real.map((x, j) => x * Math.cos(angle) + imaginary[j] * Math.sin(angle)))
  return {
    label: `${formatNumber(frequency)} Hz`,
    part: structure.part.name,
    displacement: Float32Array.from(displacement),
    fields: [vonMisesView(vonMisesField(structure, structure.material.stress(displacement)))],
  }
}

function tablesOf(analysis: HarmonicSolution, result: HarmonicResult, energies: number[]): Table[] {
  const order = [...result.frequencies.keys()].sort((a, b) => result.frequencies[a] - result.frequencies[b])
  const column = (name: string, quantity: Column['quantity'], values: number[]): Column => ({
    name,
    quantity,
    values: order.map((i) => values[i]),
  })
  const frequency = column('Frequency', 'frequency', result.frequencies)
  const probes = Object.entries(result.probes)
  const chart = (name: string, columns: Column[]): Table => ({
    name,
    chart: 'logarithmic',
    columns: [frequency, ...columns],
  })
  if (probes.length === 0) return [chart('strain energy', [column('Strain energy', 'energy', energies)])]
  const components = probes.flatMap(([name]) => {
    const motion = analysis.responses().map(analysis.gauge(name))
    return motion[0].real.flatMap((_, axis) => {
      const of = (measure: (y: number, x: number) => number): number[] =>
        motion.map(({ real, imaginary }: ComplexVector) => measure(imaginary[axis], real[axis]))
      const title = `${name} ${'xyz'[axis]}`
      return [column(`${title} amplitude`, 'length', of(Math.hypot)), column(`${title} phase`, 'angle', of(Math.atan2))]
    })
  })
  return [
    chart(
      'amplitude',
      probes.map(([name, { amplitudes }]) => column(name, 'length', amplitudes)),
    ),
    chart(
      'acceleration',
      probes.map(([name, { accelerations }]) => column(name, 'acceleration', accelerations)),
    ),
    { name: 'components', columns: [frequency, ...components] },
  ]
}

function warnOfModes({ name, basis, structure, highestFrequency }: HarmonicSolution, result: HarmonicResult): void {
  const { naturalFrequencies, frequencies } = result
  const highest = naturalFrequencies[naturalFrequencies.length - 1]
  if (highest < 2 * highestFrequency) {
    structure.warn(
      `The ${naturalFrequencies.length} modes of "${name}" reach ${formatNumber(highest)} Hz, which does not cover a load of ` +
        `${formatNumber(highestFrequency)} Hz. Results above ${formatNumber(highest / 2)} Hz may be wrong: raise "modes".`,
    )
  }
  const { damping, rigidCount } = basis.reduced()
  const struck = naturalFrequencies.find(
    (natural, i) =>
      damping.get(rigidCount + i, rigidCount + i) === 0 &&
      frequencies.some((own) => Math.abs(own / natural - 1) < 0.05),
  )
  if (struck)
    structure.warn(`"${name}" has no damping, and drives the mode at ${formatNumber(struck)} Hz. Give it damping.`)
}

export function harmonicReport(analysis: HarmonicSolution): AnalysisReport<HarmonicResult> {
  const { eigenvalues, rigidCount, modeCount } = analysis.basis.reduced()
  const responses = analysis.responses()
  const { field, state, peaks, figures } = analysis.envelope.summary()
  const result: HarmonicResult = {
    frequencies: responses.map(({ frequency }) => frequency),
    naturalFrequencies: eigenvalues.slice(rigidCount, modeCount).map(toHertz),
    ...peaks,
    maxVonMisesFrequency: responses[state].frequency,
    probes: Object.fromEntries([...analysis.probes.keys()].map((name) => [name, probeResult(analysis, name)])),
  }
  warnOfModes(analysis, result)
  const energies = responses.map(({ coordinates: { real, imaginary } }) =>
    eigenvalues.reduce((total, value, j) => total + (value * (real[j] ** 2 + imaginary[j] ** 2)) / 2, 0),
  )
  const isPeak = (i: number): boolean => !(energies[i - 1] > energies[i] || energies[i + 1] > energies[i])
  const others = [...responses.keys()].filter((i) => i !== state && (responses.length <= MAX_FRAMES || isPeak(i)))
  const frames = [state, ...others].slice(0, MAX_FRAMES).map((i) => frameOf(analysis, responses[i]))
  frames[0].fields.push(vonMisesView(field, 'Largest von Mises stress at any frequency'))
  return {
    result,
    view: { frames, animation: 'oscillate', tables: tablesOf(analysis, result, energies) },
    loadings: [analysis.envelope.loading],
    highlights: [
      ...Object.entries(result.probes)
        .slice(0, 3)
        .flatMap(([name, { peakAmplitude }]) => highlight(`Peak amplitude of ${name}`, 'length', peakAmplitude)),
      ...figures,
      ...highlight('Frequency of the peak stress', 'frequency', result.maxVonMisesFrequency, { role: 'locates' }),
    ],
  }
}
