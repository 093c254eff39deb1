import { InputError, SolveError } from '../../core/errors'
import type { Column, Quantity, Table } from '../../core/views'
import type { MultibodyResult } from '../../multibody/report/motion-report'
import { watchedProbes } from '../../study/pads'
import type { Study } from '../../study/schema'
import type { MethodSpec } from '../../study/schema/optimization'
import { isVerified } from '../../study/verification'
import { runStudy } from '../run-study'
import type { RunContext, RunEvent, RunOutput } from '../types'

export interface MethodRow {
  label: string
  /** Absent, with a `problem` instead, where the method gave no shape that could be simulated. */
  output?: RunOutput
  problem?: string
}

export interface MethodComparison {
  /** From the plainest method to Loadpath's own, which is last. */
  rows: MethodRow[]
  /** One value for each row in every column. */
  table: Table
}

const BASELINE_METHODS: [label: string, preset: MethodSpec['preset']][] = [
  ['Static load cases', 'staticLoads'],
  ['Equivalent static loads', 'equivalentStaticLoads'],
  ['Thesis', 'thesis'],
]
const OWN_LABEL = 'Loadpath'
/** A shape that misses the common mass by more than this fraction gets no ratio. */
const EQUAL_MASS = 0.01

/**
 * The design spaces with only their volume fraction of material. A 2D part is made thinner. A 3D part keeps its outline and is
 * made of a material that is lighter and softer alike, which is what thinning does to a plate.
 */
function thinned(study: Study, fractions: number[]): Study {
  const parts = study.parts.map((part, i) => {
    if (part.thickness !== undefined) return { ...part, thickness: part.thickness * fractions[i] }
    const { youngsModulus, density = 0 } = part.material
    return {
      ...part,
      material: { ...part.material, youngsModulus: youngsModulus * fractions[i], density: density * fractions[i] },
    }
  })
  return { ...study, parts, optimization: undefined }
}

/** The baseline methods know one goal: least mean compliance at a given volume. */
function withBaselineMethod(study: Study, preset: MethodSpec['preset'], fractions: number[]): Study {
  const { filterRadius, maxIterations, ...others } = study.optimization?.method ?? {}
  const shared = { preset, ...(filterRadius && { filterRadius }), ...(maxIterations && { maxIterations }) }
  const constraints = study.parts.map(({ name }, i) => ({
    response: 'volumeFraction' as const,
    part: name,
    min: fractions[i],
    max: fractions[i],
  }))
  // The thesis's method has no projection, and so can keep no manufacturing rule.
  const own = preset === 'thesis' ? { method: shared, manufacturing: undefined } : { method: { ...others, ...shared } }
  return {
    ...study,
    optimization: {
      ...study.optimization,
      maximize: undefined,
      minimize: { response: 'meanCompliance' },
      constraints,
      ...own,
    },
  }
}

function tabulate(study: Study, rows: MethodRow[], fractions: number[]): Table {
  const motions = ({ result }: RunOutput): MultibodyResult[] =>
    study.analyses
      .filter(({ type }) => type === 'multibody')
      .map(({ name }) => result.analyses[name] as MultibodyResult)
  const bodies = (output: RunOutput): [string, MultibodyResult['bodies'][string]][] =>
    motions(output).flatMap((motion) => Object.entries(motion.bodies))
  const column = (name: string, quantity: Quantity, measure: (output: RunOutput, row: number) => number): Column => ({
    name,
    quantity,
    values: rows.map(({ output }, row) => (output ? measure(output, row) : NaN)),
  })
  /** The lighter material of a thinned 3D part carries its stress on this fraction of each section. */
  const carrying = (body: string, row: number): number => {
    const part = study.parts.findIndex(
      ({ name }) => name === study.mechanism?.bodies.find((each) => each.name === body)?.part,
    )
    return row === 0 && study.parts[part].thickness === undefined ? fractions[part] : 1
  }
  const compliance = column('Mean compliance', 'energy', (output) =>
    bodies(output).reduce((total, [, body]) => total + body.meanCompliance, 0),
  )
  const masses = column('Mass', 'mass', ({ result }) =>
    Object.values(result.parts).reduce((total, { mass = 0 }) => total + mass, 0),
  )
  const isEqualInMass = (row: number): boolean => Math.abs(masses.values[row] / masses.values[0] - 1) <= EQUAL_MASS
  return {
    name: 'comparison',
    columns: [
      masses,
      compliance,
      column('Against uniform', 'number', (_, row) =>
        isEqualInMass(row) ? compliance.values[row] / compliance.values[0] : NaN,
      ),
      column('Peak deflection', 'length', (output) =>
        Math.max(...bodies(output).map(([, body]) => body.peakDeflection)),
      ),
      column('Peak stress', 'stress', (output, row) =>
        Math.max(...bodies(output).map(([name, body]) => body.maxVonMises / carrying(name, row))),
      ),
      ...[...watchedProbes(study)].map((probe) =>
        column(`Peak deviation of ${probe}`, 'length', (output) =>
          Math.max(...motions(output).map(({ probes }) => probes[probe].pathDeviation?.peak ?? NaN)),
        ),
      ),
    ],
  }
}

/**
 * Optimizes a mechanism's bodies by Loadpath's method, and then gives each baseline method the same mass for each body.
 * Every row is a fresh simulation of the shapes as they are exported.
 */
export async function compareMethods(study: Study, context: RunContext): Promise<MethodComparison> {
  const { optimization } = study
  if (
    !study.analyses.some((analysis) => analysis.type === 'multibody' && !analysis.rigid) ||
    !study.mechanism?.bodies.some(({ part }) => part)
  ) {
    throw new InputError(
      'has no mechanism with a flexible body in motion, which is what the methods differ on. Add one.',
      ['analyses'],
    )
  }
  if (!optimization)
    throw new InputError('is missing. Give the goal for which the methods are compared.', ['optimization'])
  const method = { ...optimization.method, preset: undefined, scheme: undefined }
  let finished = 0
  const solve = async (label: string, variant: Study): Promise<RunOutput> => {
    const onEvent = (event: RunEvent): void => {
      if (event.type !== 'progress') return context.onEvent?.(event)
      const fraction = (finished + event.fraction) / (BASELINE_METHODS.length + 2)
      context.onEvent?.({ type: 'progress', stage: `${label}: ${event.stage.toLowerCase()}`, fraction })
    }
    try {
      // Every row is judged alike, also that of the textbook formulation.
      return await runStudy(
        { ...variant, verification: isVerified({ ...study, optimization: { ...optimization, method } }) },
        { ...context, onEvent, onCheckpoint: undefined, resumeFrom: undefined },
      )
    } finally {
      finished++
    }
  }
  const attempt = async (label: string, variant: Study): Promise<MethodRow> => {
    try {
      return { label, output: await solve(label, variant) }
    } catch (error) {
      if (!(error instanceof SolveError || error instanceof InputError)) throw error
      return { label, problem: error.message }
    }
  }

  const output = await solve(OWN_LABEL, { ...study, optimization: { ...optimization, method } })
  const fractions = study.parts.map(({ name }) => Math.min(1, output.result.parts[name].volumeFraction))
  const rows = [await attempt('Uniform thinning', thinned(study, fractions))]
  for (const [label, preset] of BASELINE_METHODS)
    rows.push(await attempt(label, withBaselineMethod(study, preset, fractions)))
  rows.push({ label: OWN_LABEL, output })
  return { rows, table: tabulate(study, rows, fractions) }
}
