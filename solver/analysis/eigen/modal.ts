import { scale } from '../../core/vector'
import type { Column, Frame, Table } from '../../core/views'
import { describeFreeMotions } from '../../fem/boundary/free-motion'
import { shownRotation } from '../../fem/boundary/rigid-motion'
import type { Product } from '../../fem/materials/material-field'
import type { Structure } from '../../fem/structure'
import type { ModalSpec } from '../../study/schema/analyses'
import { formatNumber } from '../../study/units'
import { highlight, type Analysis, type AnalysisContext, type AnalysisReport } from '../analysis'
import { MassProperties } from '../mass-properties'
import { supportedSystem } from '../supported-system'
import { preloadOf } from './prestress'
import { modeFrame, modeLoading, signOf } from './spectrum'
import { toHertz, Vibration } from './vibration'

/** The lists have an entry for each mode. In 2D, what turns is one number. */
export interface ModalResult {
  /** In Hz, ascending, without rigid modes. */
  frequencies: number[]
  rigidModes: number
  /** With the masses on connections. */
  mass: number
  centerOfMass: number[]
  /** φᵀM r of mass-normalized modes, for a unit motion r along each axis. */
  participation: number[][]
  effectiveMass: number[][]
  /** The same about axes through the centre of mass. */
  rotationalParticipation: (number[] | number)[]
  effectiveInertia: (number[] | number)[]
}

const DEFAULT_MODES = 6

function modeTable({ frequencies, effectiveMass, mass, centerOfMass }: ModalResult): Table {
  const perAxis = centerOfMass.flatMap((_, axis): Column[] => {
    const values = effectiveMass.map((masses) => masses[axis])
    let sum = 0
    return [
      { name: `Effective mass ${'xyz'[axis]}`, quantity: 'mass', values },
      { name: `Share of mass so far ${'xyz'[axis]}`, quantity: 'number', values: values.map((m) => (sum += m) / mass) },
    ]
  })
  return {
    name: 'modes',
    columns: [
      { name: 'Mode', quantity: 'number', values: frequencies.map((_, i) => i + 1) },
      { name: 'Frequency', quantity: 'frequency', values: frequencies },
      ...perAxis,
    ],
  }
}

/** Natural frequencies and mode shapes. */
export class ModalAnalysis implements Analysis<ModalResult> {
  readonly structure: Structure

  private constructor(
    readonly name: string,
    readonly spectrum: Vibration,
    private readonly count: number,
  ) {
    const { structure, freedom, boundary } = spectrum.system
    this.structure = structure
    spectrum.demand(() => count)
    const loose = describeFreeMotions(freedom, structure.part.dimension)
    if (loose && (boundary.supports.length + boundary.points.length > 0 || freedom.points.length > 1)) {
      const what = freedom.points.length > 1 ? `a piece of "${structure.part.name}"` : `"${structure.part.name}"`
      structure.warn(
        `In "${name}", ${what} is free to ${loose.text}. Such rigid modes are left out of the frequencies.`,
      )
    }
  }

  static async create(spec: ModalSpec, context: AnalysisContext): Promise<ModalAnalysis> {
    const system = supportedSystem(spec, context)
    const vibration = new Vibration(system, await preloadOf(spec, system, context), spec.name)
    return new ModalAnalysis(spec.name, vibration, spec.modes ?? DEFAULT_MODES)
  }

  /** The frequencies of all modes that were found. */
  values(): number[] {
    return this.spectrum.modes().eigenvalues.map(toHertz)
  }

  /** gradient += Σ weightᵢ · ∂frequencyᵢ/∂ρ, from (ω²)′ = φᵀ(K′ − ω²M′)φ. */
  addGradient(gradient: Float64Array, weights: number[], key: string): void {
    const { eigenvalues, shapes } = this.spectrum.modes()
    const [stiffness, mass]: Product[][] = [[], []]
    weights.forEach((byFrequency, i) => {
      if (byFrequency === 0) return
      const weight = (byFrequency * toHertz(eigenvalues[i])) / (2 * eigenvalues[i])
      stiffness.push({ weight, a: shapes[i], b: shapes[i] })
      mass.push({ weight: -weight * eigenvalues[i], a: shapes[i], b: shapes[i] })
    })
    this.spectrum.addGradient(gradient, stiffness, mass, key)
  }

  report(): AnalysisReport<ModalResult> {
    const { structure, count } = this
    const { system } = this.spectrum
    const { dimension } = structure.part
    const frequencies = this.values().slice(0, count)
    const shapes = this.spectrum.modes().shapes.slice(0, count)
    if (shapes.length < count) structure.warn(`"${this.name}" has only ${shapes.length} modes on this grid.`)
    const whole = new MassProperties(structure.discretization, system.vibrating.mass)
    const factors = shapes.map((shape) => {
      const { force, moment } = whole.momentum(shape)
      const sign = signOf(structure, shape)
      return { along: scale(force, sign).slice(0, dimension), about: scale(moment, sign) }
    })
    const result: ModalResult = {
      frequencies,
      rigidModes: system.freeMotions.length,
      mass: whole.mass,
      centerOfMass: whole.center.slice(0, dimension),
      participation: factors.map(({ along }) => along),
      effectiveMass: factors.map(({ along }) => along.map((factor) => factor ** 2)),
      rotationalParticipation: factors.map(({ about }) => shownRotation(about, dimension)),
      effectiveInertia: factors.map(({ about: [x, y, z] }) => shownRotation([x * x, y * y, z * z], dimension)),
    }
    const frames = (): Frame[] =>
      shapes.map((shape, i) => modeFrame(structure, `Mode ${i + 1}, ${formatNumber(frequencies[i])} Hz`, shape))
    const loadings = shapes.map((shape) => modeLoading(structure, shape))
    const steady = this.spectrum.preload ? [this.spectrum.preload.stiffness.source.loading] : []
    const figures = frequencies.flatMap((value, i) =>
      highlight(`Frequency ${i + 1}`, 'frequency', value, { loadings: [loadings[i], ...steady] }),
    )
    return {
      result,
      get view() {
        return { frames: frames(), animation: 'oscillate' as const, tables: [modeTable(result)] }
      },
      highlights: figures.slice(0, 3),
      details: figures.slice(3),
      loadings: [...loadings, ...steady],
    }
  }
}
