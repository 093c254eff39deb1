import { InputError } from '../../core/errors'
import type { Column, Field, Table } from '../../core/views'
import type { Recover } from '../../fem/discretizations/discretization'
import type { Structure } from '../../fem/structure'
import type { FatigueSpec } from '../../study/schema/dynamics'
import { formatNumber, formatQuantity } from '../../study/units'
import { highlight, type Analysis, type AnalysisContext, type AnalysisReport, type Figure } from '../analysis'
import { readHistory, sampleHistory, type History } from '../dynamics/history'
import { staticNamed } from '../eigen/prestress'
import type { Peak } from '../loading'
import type { StaticAnalysis } from '../static/static'
import { whereStressCounts } from '../stress/stress'
import { governingStates } from '../stress/stress-envelope'
import { adjointLoadOverSeries, type GradientOf, type StressHistory, type StressSource } from '../stress/stress-history'
import { judge } from '../stress/stress-peaks'
import { CycleCounter, type CountedCycle } from './cycle-counter'
import { FatigueCurve } from './sn-curve'

/** Damage is Miner's sum over all repeats, and 1 is failure. Life is in repeats, and absent when it has no end. */
export interface FatigueResult {
  /** Verified, it is that of the mean over the stress radius; else that at an element's centre. */
  maxDamage: number
  maxDamageAt: number[]
  minLife?: number
  /** From stress recovered on the true surface. */
  surfaceDamage: number
  surfaceDamageAt: number[]
  surfaceLife?: number
}

/** An analysis takes part by giving a stress history for each of its parts. */
interface OverTime {
  stressSources(): StressSource[]
}

/** The life field shows no more than this many repeats. */
const LONGEST_LIFE = 1e12
const MAX_ROWS = 1000

/** Each time at which a history has a point, as often as any of them has it. */
function sharedTimes(histories: History[]): number[] {
  const counts = new Map<number, number>()
  for (const { times } of histories) {
    for (let i = 0, run = 0; i < times.length; i++) {
      run = times[i] === times[i - 1] ? run + 1 : 1
      counts.set(times[i], Math.max(run, counts.get(times[i]) ?? 0))
    }
  }
  return [...counts].sort(([a], [b]) => a - b).flatMap(([time, count]) => new Array<number>(count).fill(time))
}

/** Static load cases, each scaled by its own history. */
async function superposed(cases: NonNullable<FatigueSpec['cases']>, context: AnalysisContext): Promise<StressSource> {
  const statics: StaticAnalysis[] = []
  const histories: History[] = []
  const timed = cases.some(({ history }) => history)
  for (const [i, { analysis, history, range = [0, 0] }] of cases.entries()) {
    const path = [...context.path, 'cases', i]
    statics.push(await staticNamed(analysis, context, [...path, 'analysis'], statics[0]?.system))
    if (!history && timed && range[0] !== range[1]) {
      throw new InputError('has no times, but another case has a history. Give this one a history too.', [
        ...path,
        'range',
      ])
    }
    const steady = { times: timed ? [0] : [0, 1], factors: range.slice(0, timed ? 1 : 2) }
    histories.push(history ? await readHistory(history, context.model, [...path, 'history']) : steady)
  }
  const times = sharedTimes(histories)
  const coordinates = histories.map((history) => sampleHistory(history, times))
  if (coordinates.every((series) => series.every((factor) => factor === series[0]))) {
    throw new InputError('are all steady, so there is no cycle. Let one vary.', [...context.path, 'cases'])
  }
  const { structure } = statics[0]
  const history = (): StressHistory => ({
    shapes: statics.map((each) => each.state().displacement),
    stresses: statics.map((each) => each.stress()),
    coordinates,
  })
  return {
    structure,
    loading: {
      structure,
      singular: statics.flatMap(({ loading }) => loading.singular),
      displacements: () => governingStates(history()),
    },
    history,
    addGradient: (gradient, sensitivities, key) =>
      statics.forEach((each, i) =>
        each.addAdjointGradient(
          gradient,
          adjointLoadOverSeries(structure, sensitivities, coordinates[i]),
          `${key}/${i}`,
        ),
      ),
  }
}

async function sourceOver(name: string, part: string | undefined, context: AnalysisContext): Promise<StressSource> {
  const analysis: Analysis & Partial<OverTime> = await context.analysis(name)
  if (!analysis.stressSources) {
    const reason = `"${name}" has no stress history. Name a transient analysis by modes, or list static ones under "cases".`
    throw new InputError(reason, [...context.path, 'analysis'])
  }
  const sources = analysis.stressSources()
  const own = sources.filter(({ structure }) => (part ?? structure.part.name) === structure.part.name)
  if (own.length === 1) return own[0]
  const names = sources.map(({ structure }) => `"${structure.part.name}"`).join(', ') || 'none'
  throw new InputError(`must name one of the parts that "${name}" has stresses for: ${names}.`, [
    ...context.path,
    'part',
  ])
}

function cycleTable(cycles: CountedCycle[], repeats: number): Table {
  const merged = new Map<string, CountedCycle>()
  for (const cycle of cycles) {
    const key = [cycle.amplitude, cycle.mean].map((value) => value.toPrecision(6)).join()
    merged.set(key, { ...cycle, count: cycle.count + (merged.get(key)?.count ?? 0) })
  }
  const rows = [...merged.values()].sort((a, b) => b.count * b.damage - a.count * a.damage || b.amplitude - a.amplitude)
  const column = (name: string, quantity: Column['quantity'], of: (cycle: CountedCycle) => number): Column => ({
    name,
    quantity,
    values: rows.slice(0, MAX_ROWS).map(of),
  })
  const columns = [
    column('Amplitude', 'stress', ({ amplitude }) => amplitude),
    column('Mean', 'stress', ({ mean }) => mean),
    column('Cycles', 'number', ({ count }) => count * repeats),
    column('Damage', 'number', ({ count, damage }) => count * repeats * damage),
  ]
  return { name: 'cycles', columns }
}

/** Stress-life fatigue: rainflow counting, an S-N curve with a mean stress correction, and Miner's rule. */
export class FatigueAnalysis implements Analysis<FatigueResult> {
  readonly name: string
  readonly structure: Structure
  readonly curve: FatigueCurve
  private readonly repeats: number
  private readonly repeating: boolean

  private constructor(
    spec: FatigueSpec,
    readonly source: StressSource,
  ) {
    this.name = spec.name
    this.structure = source.structure
    this.repeats = spec.repeats ?? 1
    this.repeating = spec.counting !== 'once'
    this.curve = new FatigueCurve(this.structure.part, spec.meanStress)
  }

  static async create(spec: FatigueSpec, context: AnalysisContext): Promise<FatigueAnalysis> {
    const source = await (spec.cases
      ? superposed(spec.cases, context)
      : sourceOver(spec.analysis as string, spec.part, context))
    const { name } = source.structure.part
    if ((spec.part ?? name) === name) return new FatigueAnalysis(spec, source)
    throw new InputError(`is not the part of its load cases, which is "${name}". Remove it.`, [...context.path, 'part'])
  }

  private counter(allowed?: number): CycleCounter {
    const perPass = allowed === undefined ? undefined : allowed / this.repeats
    return new CycleCounter(this.source.history(), this.structure.part.dimension, this.curve, this.repeating, perPass)
  }

  /** Of each element as if it were solid, over all repeats. With the damage that is allowed, a safe and steady stand-in. */
  damage(allowed?: number): Float64Array {
    const counter = this.counter(allowed)
    return new Float64Array(this.structure.discretization.recovery.pointCount).map((_, e) => {
      if (e % 256 === 0) this.structure.compute.interrupt()
      counter.local.atElement(e)
      return this.repeats * counter.count().damage
    })
  }

  /** gradient += Σₑ derivativeₑ · ∂damageₑ/∂ρ */
  addGradient(gradientOf: GradientOf, sensitivities: Float64Array, key: string, allowed?: number): void {
    const counter = this.counter(allowed)
    const found = [...sensitivities.keys()].flatMap((e) =>
      sensitivities[e] === 0 ? [] : counter.sensitivities(e, this.repeats * sensitivities[e]),
    )
    this.source.addGradient?.(gradientOf(this.structure), found, key, gradientOf)
  }

  private warnOfYield(counter: CycleCounter): void {
    const { material, units } = this.structure.part
    const limit = material.yieldStrength ?? material.ultimateStrength ?? Infinity
    const peak = counter.local.peak().value
    if (peak <= limit) return
    this.structure.warn(
      `In "${this.name}", the stress reaches ${formatQuantity(peak, 'stress', units)}, beyond the material's strength of ` +
        `${formatNumber(limit)}. An S-N curve does not hold there, so the life may be far shorter.`,
    )
  }

  report(): AnalysisReport<FatigueResult> {
    const { structure, repeats } = this
    const { loading } = this.source
    const { recovery } = structure.discretization
    const field = whereStressCounts(structure, this.damage())
    // Damage is a high power of stress, and it is stress that is averaged.
    const power = recovery.surface ? this.curve.exponent : 1
    const judged = judge(
      loading,
      field.map((damage) => damage ** (1 / power)),
    )
    const [counter, peak, maxDamage] = [this.counter(), judged.point, judged.value ** power]
    // Below an endurance limit the centres have no damage to be ranked by, while the surface may have some.
    const ranking =
      maxDamage > 0 || recovery.surface ? field : field.map((none, e) => none + counter.local.atElement(e).peak().value)
    const damageAt = (recover: Recover): number => {
      counter.local.atPoint(recover)
      return repeats * counter.count().damage
    }
    const surface = recovery.surfacePeak(
      judged.pointwise.map((root, point) => (Number.isNaN(root) ? NaN : field[point])),
      damageAt,
      ranking,
    )
    const result: FatigueResult = {
      maxDamage,
      maxDamageAt: judged.at,
      ...(maxDamage > 0 && { minLife: repeats / maxDamage }),
      surfaceDamage: surface.value,
      surfaceDamageAt: surface.at,
      ...(surface.value > 0 && { surfaceLife: repeats / surface.value }),
    }
    counter.local.atElement(peak)
    this.warnOfYield(counter)
    if (result.maxDamage <= 1 && surface.value > 1) {
      structure.warn(
        `In "${this.name}", ${recovery.surface ? 'the mean over the stress radius lasts, but its peak' : 'the element centres last, but the surface'} does not: ` +
          `its damage is ${formatNumber(surface.value, 3)}. ` +
          'Allow less damage, or use smaller elements.',
      )
    }
    const life = field.map((damage) => Math.min(repeats / damage, LONGEST_LIFE))
    const averaged = (power: number): Peak | undefined => judged.peak && { ...judged.peak, power }
    const pointwise = (power: number): Partial<Figure> => ({
      peak: judged.peak && { loading, values: judged.pointwise, kind: 'pointwise', power },
      role: 'informs',
    })
    const fields: Field[] = [
      { name: 'Life in repeats', quantity: 'number', logarithmic: true, values: Float32Array.from(life) },
      { name: 'Damage', quantity: 'number', values: Float32Array.from(field) },
    ]
    return {
      result,
      view: {
        frames: [{ label: this.name, part: structure.part.name, fields }],
        tables: [cycleTable(counter.count().cycles, repeats)],
      },
      loadings: [loading],
      highlights: [
        ...highlight('Fatigue damage', 'number', result.maxDamage, { peak: averaged(power) }),
        ...highlight('Life in repeats', 'number', result.minLife, { peak: averaged(-power) }),
        ...highlight('Fatigue damage on the surface', 'number', result.surfaceDamage, pointwise(power)),
        ...highlight('Life on the surface', 'number', result.surfaceLife, pointwise(-power)),
      ],
    }
  }
}
