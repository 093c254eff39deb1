import { dotProduct } from '../../core/arrays'
import { add, cross, dot, scale, subtract, type Vec3 } from '../../core/vector'
import type { Column, Frame } from '../../core/views'
import { nodalValue, shownRotation } from '../../fem/boundary/rigid-motion'
import { interpolate } from '../../fem/discretizations/discretization'
import { highlight, type AnalysisReport } from '../analysis'
import type { Loading } from '../loading'
import { pointReactions, type Reaction } from '../static/reactions'
import type { StaticAnalysis } from '../static/static'
import { vonMisesField, vonMisesView } from '../stress/stress'
import { summarizeStress, type CenterPeaks } from '../stress/stress-peaks'
import type { SupportedSystem } from '../supported-system'
import type { Equilibrium } from './equilibrium'
import type { PathPoint } from './load-path'

/** Its stress is the true stress. */
export interface LargeDeformationResult extends CenterPeaks {
  /** Force times displacement at the full load. */
  compliance: number
  /** The area beside the load-displacement curve: force times displacement, less the strain energy. */
  complementaryWork: number
  maxDisplacement: number

  /** The largest equivalent Green-Lagrange strain. */
  maxStrain: number
  reactions: Reaction[]
  probes: Record<string, { displacement: number[] }>
}

const MAX_FRAMES = 40

/** Moments are taken with the arms that the supports have under load. */
function reactionsAt(system: SupportedSystem, equilibrium: Equilibrium, { displacement, load }: PathPoint): Reaction[] {
  const { discretization } = system.structure
  const { dimension } = discretization
  const imbalance = equilibrium.imbalance(displacement, load)
  const held = system.boundary.supports.map(({ region, centroid, independent }): Reaction => {
    const moves = independent.map(({ node }) => nodalValue(displacement, node, dimension))
    const center = add(centroid, scale(moves.reduce(add, [0, 0, 0]), 1 / (moves.length || 1)))
    let force: Vec3 = [0, 0, 0]
    let moment: Vec3 = [0, 0, 0]
    independent.forEach(({ node, direction }, i) => {
      const piece = scale(direction, dot(direction, nodalValue(imbalance, node, dimension)))
      force = add(force, piece)
      moment = add(moment, cross(subtract(add(discretization.nodePosition(node), moves[i]), center), piece))
    })
    const [at, total] = [center, force].map((vector) => vector.slice(0, dimension))
    return { region, at, force: total, moment: shownRotation(moment, dimension) }
  })
  const springs = pointReactions(system, displacement).map(({ point, values }) => ({
    connection: point.name,
    at: point
      .motion(displacement)
      .slice(0, dimension)
      .map((moved, axis) => point.at[axis] + moved),
    force: values.slice(0, dimension),
    moment: shownRotation([0, 0, 0], dimension),
  }))
  return [...held, ...springs]
}

export function largeDeformationReport(
  { structure, system, probes }: StaticAnalysis,
  loading: Loading,
  equilibrium: Equilibrium,
  path: PathPoint[],
): AnalysisReport<LargeDeformationResult> {
  const { discretization, part } = structure
  const { dimension } = part
  const last = path[path.length - 1]
  const stressAt = ({ displacement }: PathPoint): Float64Array =>
    vonMisesField(structure, equilibrium.elements.trueStress(displacement))
  const { peaks, figures } = summarizeStress(loading, stressAt(last))
  const compliance = dotProduct(equilibrium.forces, last.displacement)

  const result: LargeDeformationResult = {
    compliance,
    complementaryWork: compliance - equilibrium.strainEnergy(last.displacement, 1),
    maxDisplacement: structure.discretization.recovery.largestDisplacement(last.displacement),
    ...peaks,
    maxStrain: equilibrium.largestStrain,
    reactions: reactionsAt(system, equilibrium, last),
    probes: Object.fromEntries(
      [...probes].map(([name, weights]) => [
        name,
        { displacement: interpolate(discretization, weights, last.displacement) },
      ]),
    ),
  }

  const stride = Math.ceil(path.length / MAX_FRAMES)
  const frames = path
    .filter((_, i) => (path.length - 1 - i) % stride === 0)
    .map((point): Frame => ({
      label: `${Number((100 * point.load).toPrecision(4))}% of the load`,
      part: part.name,
      displacement: Float32Array.from(point.displacement),
      fields: [vonMisesView(stressAt(point))],
    }))
  const column = (name: string, quantity: Column['quantity'], of: (point: PathPoint) => number): Column => ({
    name,
    quantity,
    values: path.map(of),
  })
  const fraction = column('Share of the load', 'number', ({ load }) => load)
  const movements = [
    column('Largest displacement', 'length', ({ displacement }) =>
      structure.discretization.recovery.largestDisplacement(displacement),
    ),
    ...[...probes].flatMap(([name, weights]) =>
      [...'xyz'.slice(0, dimension)].map((letter, axis) =>
        column(
          `${name} ${letter}`,
          'length',
          ({ displacement }) => interpolate(discretization, weights, displacement)[axis],
        ),
      ),
    ),
  ]
  const reactions = new Map(path.map((point) => [point, reactionsAt(system, equilibrium, point)]))
  const forces = result.reactions.map(({ region, connection }, i) =>
    column(`Force at ${region ?? connection}`, 'force', (point) =>
      Math.hypot(...(reactions.get(point)?.[i].force ?? [])),
    ),
  )
  return {
    result,
    view: {
      frames,
      animation: 'sequence',
      tables: [
        { name: 'displacement', columns: [fraction, ...movements], chart: 'linear' },
        { name: 'reactions', columns: [fraction, ...forces], chart: 'linear' },
      ],
    },
    loadings: [loading],
    highlights: [
      ...highlight('End compliance', 'energy', compliance),
      ...highlight('Largest displacement', 'length', result.maxDisplacement),
      ...figures,
    ],
  }
}
