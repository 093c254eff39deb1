import type { AnalysisReport } from '../../analysis/analysis'
import { dotProduct, maxMagnitude } from '../../core/arrays'
import { InputError, SolveError } from '../../core/errors'
import type { Column, Motion, Table } from '../../core/views'
import { rigidDofs } from '../../fem/boundary/rigid-motion'
import { formatNumber } from '../../study/units'
import { timeOf } from '../integration/simulation'
import type { Anchor, Source } from '../mechanism/linkage'
import { series } from '../mechanism/observer'
import { timeWeights } from '../reduction/deformation'
import type { FlexibleBody } from '../reduction/flexible-body'
import type { MotionSolution, Run } from '../solution'
import { column, reportDeformation, type DeformationResult } from './body-report'
import { bodyMotions } from './poses'

export interface MultibodyResult {
  /** Each flexible body. Its `frequencies` are those of its modes on its reference conditions. */
  bodies: Record<string, DeformationResult & { frequencies: number[] }>
  /** Each joint, trajectory, spring, bushing and load, with its peaks in the window. */
  connections: { name: string; peakForce: number; peakMoment: number }[]
  /** `position` is at the end. `pathDeviation` is the distance from the rigid path in the window. */
  probes: Record<string, { position: number[]; pathDeviation?: { peak: number; rms: number } }>
  /** The largest gap in the energy balance, as a fraction of the largest energy that was in play. */
  energyError: number
  steps: number
}

/** As a fraction of the body's size. */
const LARGE_DEFLECTION = 0.05
/** Of a body's lowest frequency. The stiffening that is left out goes with the square of this. */
const FAST_SPIN = 0.2
const LARGE_ENERGY_ERROR = 0.01

const atStops = <T>({ stops }: Run, values: T[]): T[] => stops.map((index) => values[index])
const timeColumn = (run: Run): Column => column('Time', 'time', atStops(run, run.states).map(timeOf))
const inWindow = <T>(run: Run, values: T[]): T[] => values.slice(run.first, run.first + run.inWindow.length)
const lengths = ([x, y, z]: number[][]): number[] => x.map((_, i) => Math.hypot(x[i], y[i], z[i]))
const shortName = ({ label }: Source): string => /"(.*)"$/s.exec(label)?.[1] ?? label

function playback(analysis: MotionSolution): Motion {
  const run = analysis.run()
  const states = atStops(run, run.states)
  const bodies = bodyMotions(run.simulation.system, states)
  for (const body of analysis.bodies) {
    const deformation = analysis.deformation(body)
    const indices = analysis.shapeIndices(body)
    const { recovery } = body.structure.discretization
    bodies[analysis.parts.indexOf(body)].flexible = {
      cells: recovery.viewCells,
      shapes: deformation.reduction.shapes.map((shape) => recovery.viewNodal(new Float32Array(shape))),
      stresses: deformation.field('stress').ofShapes.map((stress) => recovery.viewField(new Float32Array(stress))),
      coordinates: Float32Array.from(states.flatMap((state) => indices.map((index) => state[index]))),
    }
  }
  return { times: states.map(timeOf), bodies }
}

function reportForces(run: Run): { connections: MultibodyResult['connections']; tables: Table[] } {
  const { system } = run.simulation
  const components = series(run.observer.reactions, run.states)
  const all = system.equations.reactions.map(({ source }, i) => ({
    name: shortName(source),
    forces: lengths(components.slice(6 * i, 6 * i + 3)),
    moments: lengths(components.slice(6 * i + 3, 6 * i + 6)),
  }))
  const columns = [
    ...all.map(({ name, forces }) => column(name, 'force', forces)),
    ...all.map(({ name, moments }) => column(`${name}, moment`, 'moment', moments)),
  ].filter(({ values }) => maxMagnitude(values) > 0)
  const magnitudes = [timeColumn(run), ...columns.map((each) => ({ ...each, values: atStops(run, each.values) }))]
  const inComponents = all.flatMap(({ name }, i) => wrenchColumns(run, name, components.slice(6 * i), true))
  return {
    connections: all.map(({ name, forces, moments }) => ({
      name,
      peakForce: maxMagnitude(inWindow(run, forces)),
      peakMoment: maxMagnitude(inWindow(run, moments)),
    })),
    tables:
      all.length === 0
        ? []
        : [
            { name: 'Joint forces', chart: 'linear', columns: magnitudes },
            { name: 'Joint force components', columns: [timeColumn(run), ...inComponents] },
          ],
  }
}

export function liveMotion(analysis: MotionSolution): Motion {
  return { ...playback(analysis), tables: reportForces(analysis.run()).tables.filter(({ chart }) => chart) }
}

function wrenchColumns(run: Run, name: string, components: number[][], moments: boolean): Column[] {
  return rigidDofs(run.simulation.system.linkage.dimension)
    .filter((c) => c < 3 || moments)
    .map((c) =>
      column(`${name} ${c < 3 ? 'F' : 'M'}${'xyz'[c % 3]}`, c < 3 ? 'force' : 'moment', atStops(run, components[c])),
    )
}

/** In the part's own axes, ready for a `loadHistory` analysis or another program. */
function loadTable(run: Run, link: number): Table {
  const { spec, sites } = run.simulation.system.linkage.links[link]
  const components = series(run.observer.siteLoads(link), run.states)
  const columns = sites.flatMap((site, i) =>
    site.path[0] === 'probes' ? [] : wrenchColumns(run, shortName(site), components.slice(6 * i), site.moments),
  )
  return { name: `Loads on ${spec.name}`, columns: [timeColumn(run), ...columns] }
}

function reportEnergy(run: Run): { energyError: number; table: Table } {
  const { kinetic, strain, potential, work, dissipated } = run.observer.energies(run)
  const risen = potential.map((value) => value - potential[0])
  const gap = kinetic.map((value, i) => value - kinetic[0] + strain[i] + risen[i] - work[i] + dissipated[i])
  const named = {
    Kinetic: kinetic,
    Strain: strain,
    'Springs and weight': risen,
    'Work done': work,
    Dissipated: dissipated,
  }
  const columns = Object.entries({ ...named, Imbalance: gap }).map(([name, values]) =>
    column(name, 'energy', atStops(run, values)),
  )
  // In a mechanism at rest, round-off is all the energy there is.
  const { typicalMass, linkage, duration } = run.simulation.system
  const negligible = 1e-12 * (maxMagnitude(potential) + typicalMass * (linkage.size / duration) ** 2)
  return {
    energyError: maxMagnitude(gap) / Math.max(negligible, ...Object.values(named).map(maxMagnitude)),
    table: { name: 'Energy', chart: 'linear', columns: [timeColumn(run), ...columns] },
  }
}

/** Undefined where there is nothing to deviate from: no body deforms, or rigid ones could not make this motion. */
function distancesFromPath(analysis: MotionSolution, anchor: Anchor): number[] | undefined {
  try {
    return analysis.bodies.length > 0 ? analysis.deviations(anchor).map((offset) => Math.hypot(...offset)) : undefined
  } catch (error) {
    if (!(error instanceof InputError || error instanceof SolveError)) throw error
    analysis.model.services.warn(`Deviations from the rigid path were left out. With rigid bodies: ${error.message}`)
    return undefined
  }
}

function reportProbes(analysis: MotionSolution, run: Run): { probes: MultibodyResult['probes']; tables: Table[] } {
  const { probes, dimension } = analysis.linkage
  const paths: Column[] = []
  const deviations: Column[] = []
  const results = [...probes].map(([name, anchor]): [string, MultibodyResult['probes'][string]] => {
    const path = series(run.observer.position(anchor), atStops(run, run.states)).slice(0, dimension)
    const position = path.map((values) => values[values.length - 1])
    paths.push(...path.map((values, axis) => column(`${name} ${'xyz'[axis]}`, 'length', values)))
    const distances = distancesFromPath(analysis, anchor)
    if (!distances) return [name, { position }]
    deviations.push(column(name, 'length', atStops(run, distances)))
    const own = inWindow(run, distances)
    const rms = Math.sqrt(
      dotProduct(
        timeWeights(run.inWindow.map(timeOf)),
        own.map((distance) => distance ** 2),
      ),
    )
    return [name, { position, pathDeviation: { peak: maxMagnitude(own), rms } }]
  })
  const tables = Object.entries({ 'Probe positions': paths, 'Deviation from the rigid path': deviations })
    .filter(([, columns]) => columns.length > 0)
    .map(([name, columns]): Table => ({ name, chart: 'linear', columns: [timeColumn(run), ...columns] }))
  return { probes: Object.fromEntries(results), tables }
}

/** Warns where small linear deformation, or the undeformed start, misleads. */
function checkBody(analysis: MotionSolution, run: Run, body: FlexibleBody, result: DeformationResult): void {
  const { warn } = analysis.model.services
  const link = analysis.parts.indexOf(body)
  const { name } = analysis.linkage.links[link].spec
  const [lowest] = body.reduction().frequencies
  if (result.peakDeflection > LARGE_DEFLECTION * body.size) {
    // Bending can carry a mechanism through a lock, of which its rigid twin then tells.
    const failure = analysis.rigidFailure()
    if (failure instanceof InputError) throw failure
    const fraction = formatNumber((100 * result.peakDeflection) / body.size, 2)
    warn(
      `"${name}" deflects by ${fraction}% of its size. Deformation is taken as small, so its results are only a guide.`,
    )
  }
  const spin = maxMagnitude(lengths(series(run.observer.accelerations(link), run.inWindow).slice(6, 9)))
  if (spin > FAST_SPIN * lowest) {
    warn(
      `"${name}" spins at ${formatNumber((100 * spin) / lowest, 2)}% of its lowest natural frequency. The stiffening ` +
        'by centrifugal force is left out, so its bending is overrated.',
    )
  }
  const ringing = (4 * Math.PI) / lowest
  if (result.maxVonMisesTime < ringing && analysis.spec.duration > 10 * ringing) {
    warn(
      `The peak stress of "${name}" comes at ${formatNumber(result.maxVonMisesTime)} s, as it rings from its undeformed ` +
        'start. Unless the load really comes so suddenly, let the window begin later.',
    )
  }
}

export function reportMotion(analysis: MotionSolution): AnalysisReport<MultibodyResult> {
  const run = analysis.run()
  const bodies = analysis.bodies.map((body) => {
    const { name } = analysis.linkage.links[analysis.parts.indexOf(body)].spec
    const report = reportDeformation(analysis.deformation(body), name)
    checkBody(analysis, run, body, report.result)
    const frequencies = body
      .reduction()
      .frequencies.slice(0, body.description.modes)
      .map((value) => value / (2 * Math.PI))
    return { ...report, name, result: { ...report.result, frequencies } }
  })
  const forces = reportForces(run)
  const probes = reportProbes(analysis, run)
  const { energyError, table } = reportEnergy(run)
  if (energyError > LARGE_ENERGY_ERROR) {
    const fraction = formatNumber(100 * energyError, 2)
    analysis.model.services.warn(
      `The energy balance of "${analysis.name}" is off by ${fraction}%, so its peak forces cannot be trusted. If a driven ` +
        'speed jumps, smooth it with step(). Otherwise tighten the tolerance.',
    )
  }
  const loads = analysis.parts.flatMap((body, link) => (body ? [loadTable(run, link)] : []))
  const peakForce = Math.max(0, ...forces.connections.map((connection) => connection.peakForce))
  return {
    result: {
      bodies: Object.fromEntries(bodies.map(({ name, result }) => [name, result])),
      connections: forces.connections,
      probes: probes.probes,
      energyError,
      steps: run.steps.length,
    },
    view: {
      frames: bodies.flatMap(({ frames }) => frames),
      tables: [...forces.tables, table, ...probes.tables, ...loads],
      motion: playback(analysis),
    },
    loadings: bodies.map(({ loading }) => loading),
    highlights: [
      ...bodies.flatMap(({ highlights }) => highlights),
      ...Object.entries(probes.probes).flatMap(([name, { pathDeviation }]) =>
        pathDeviation
          ? [{ label: `Peak deviation of ${name}`, quantity: 'length' as const, value: pathDeviation.peak }]
          : [],
      ),
      { label: 'Largest joint force', quantity: 'force', value: peakForce, role: 'informs' },
    ],
  }
}
