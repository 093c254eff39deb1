import { addSparse } from '../../algebra/sparse-vectors'
import { addScaled } from '../../core/arrays'
import { add, cross, dot, scale, subtract, toVec3, type Dimension, type Vec3 } from '../../core/vector'
import type { RemotePoint } from '../../fem/boundary/remote-point'
import { nodalValue, shownRotation } from '../../fem/boundary/rigid-motion'
import { nodalResultant, type Wrench } from '../mass-properties'
import type { SupportedSystem } from '../supported-system'

/** What a support or a spring does to the part. In 2D, vectors have two coordinates and the moment is one number. */
export interface Reaction {
  region?: string
  connection?: string
  /** The centroid of the supported surface, or the connection's point. The moment is taken about it. */
  at: number[]
  force: number[]
  moment: number[] | number
}

export type Balance = Pick<Reaction, 'force' | 'moment'>

const shown = ({ force, moment }: Wrench, dimension: Dimension): Balance => ({
  force: force.slice(0, dimension),
  moment: shownRotation(moment, dimension),
})

export interface PointReaction {
  point: RemotePoint
  /** For each of the six freedoms. */
  values: number[]
  isSpring: boolean
}

/** What the supports and the springs of connections exert on their points. */
export function pointReactions(system: SupportedSystem, displacement: Float64Array): PointReaction[] {
  const springs = system.connections.list.filter(({ stiffness }) => stiffness.some((value) => value > 0))
  return [...system.boundary.points, ...springs].map((held) => {
    const { point, stiffness } = held
    const target = 'target' in held ? (held.target as number[]) : undefined
    const values = point.motion(displacement).map((moved, i) => stiffness[i] * ((target?.[i] ?? 0) - moved))
    return { point, values, isSpring: !target }
  })
}

/**
 * The reactions, and what is left when they are added to the forces: a measure of the solver's error.
 * Where supports share a node, the first takes what it can carry.
 */
export function findReactions(
  system: SupportedSystem,
  forces: Float64Array,
  displacement: Float64Array,
): { reactions: Reaction[]; balance: Balance } {
  const { discretization } = system.structure
  const { dimension } = discretization
  const onPoints = pointReactions(system, displacement)
  const unbalanced = system.internalForces(displacement)
  addScaled(unbalanced, -1, forces)
  for (const { point, values, isSpring } of onPoints) {
    if (!isSpring) point.rows.forEach((row, i) => addSparse(unbalanced, -values[i], row))
  }
  const found = [
    ...system.boundary.supports.map(({ region, centroid, independent }) => {
      let force: Vec3 = [0, 0, 0]
      let moment: Vec3 = [0, 0, 0]
      for (const { node, direction } of independent) {
        const piece = scale(direction, dot(direction, nodalValue(unbalanced, node, dimension)))
        force = add(force, piece)
        moment = add(moment, cross(subtract(discretization.nodePosition(node), centroid), piece))
      }
      return { source: { region }, at: centroid, force, moment }
    }),
    ...onPoints.map(({ point, values }) => ({
      source: { connection: point.name },
      at: point.at,
      force: toVec3(values),
      moment: toVec3(values.slice(3)),
    })),
  ]
  const [center] = system.freedom.points
  const total = found.reduce<Wrench>(
    (sum, { at, force, moment }) => ({
      force: add(sum.force, force),
      moment: add(sum.moment, add(moment, cross(subtract(at, center), force))),
    }),
    nodalResultant(discretization, forces, center),
  )
  return {
    reactions: found.map((each) => ({ ...each.source, at: each.at.slice(0, dimension), ...shown(each, dimension) })),
    balance: shown(total, dimension),
  }
}
