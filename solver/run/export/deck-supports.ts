import type { SupportedSystem } from '../../analysis/supported-system'
import { addScaled, maxMagnitude } from '../../core/arrays'
import { InputError, type Warn } from '../../core/errors'
import { nodePosition } from '../../core/grid'
import { cross, norm, scale, subtract, type Dimension, type Vec3 } from '../../core/vector'
import type { Connections } from '../../fem/boundary/connections'
import type { RemotePoint } from '../../fem/boundary/remote-point'
import { AXES, rigidDofs } from '../../fem/boundary/rigid-motion'
import type { Dof, InpWriter } from '../../formats/abaqus/inp-writer'
import type { PartConnectionSpec } from '../../study/schema/connections'

/** The unit directions, not along an axis, in which each node is held. */
function slantedConstraints({ boundary, structure }: SupportedSystem): Map<number, Vec3[]> {
  const { dimension } = structure.part
  const slanted = new Map<number, Vec3[]>()
  for (const { node, direction } of boundary.supports.flatMap(({ independent }) => independent)) {
    const free = direction.map((part, axis) =>
      axis >= dimension || boundary.fixed[node * dimension + axis] ? 0 : part,
    ) as Vec3
    if (norm(free) > 1e-6) slanted.set(node, [...(slanted.get(node) ?? []), free])
  }
  return slanted
}

/** Equations and springs hold for every step of a deck, so such supports cannot change between steps. */
export function needsEquations(system: SupportedSystem): boolean {
  return slantedConstraints(system).size > 0 || system.boundary.points.some(({ point }) => !point.rigidPart)
}

/** Writes a part's supports and connections. A remote point is two extra nodes, one of which stands for its rotations. */
export class DeckSupports {
  private readonly pointNodes = new Map<RemotePoint, [number, number]>()
  /** The unknowns that equations eliminate. */
  private readonly dependent = new Set<number>()
  private readonly sets = new Map<SupportedSystem, { name: string; axes: number[] }[]>()
  private readonly dimension: Dimension

  constructor(
    private readonly writer: InpWriter,
    private readonly connections: Connections,
    systems: SupportedSystem[],
    specs: PartConnectionSpec[],
    warn: Warn,
  ) {
    this.dimension = connections.structure.part.dimension
    for (const { point, stiffness, mass } of connections.list) {
      const spec = specs.find(({ name }) => name === point.name)
      if (spec?.inertia) warn(`The deck has no rotary inertia at "${point.name}".`)
      const held = point.rigidPart ? undefined : systems[0].boundary.points.filter((other) => other.point === point)
      const springs = stiffness.map((value, i) => (held ?? []).reduce((sum, other) => sum + other.stiffness[i], value))
      // A distributing coupling that only carries loads is already in the nodal forces.
      if (!point.rigidPart && mass === 0 && springs.every((value) => value === 0)) continue
      this.pointNodes.set(point, [
        writer.extraNode(point.name, point.at),
        writer.extraNode(`${point.name} rotation`, point.at),
      ])
      if (point.rigidPart) this.tieRigidly(point, systems)
      else this.tieToMean(point)
      for (const i of rigidDofs(this.dimension))
        if (springs[i] > 0) writer.spring(this.pointFreedom(point, i), springs[i])
      if (mass > 0) writer.mass(this.pointFreedom(point, 0).node, mass)
    }
    for (const [node, directions] of slantedConstraints(systems[0])) this.constrainSlanted(node, directions, systems[0])
    for (const system of new Set(systems)) this.sets.set(system, this.writeSets(system))
  }

  private pointFreedom(point: RemotePoint, freedom: number): Dof {
    return { node: this.pointNodes.get(point)![freedom < 3 ? 0 : 1], axis: freedom % 3 }
  }

  private freedomOf(unknown: number): Dof {
    return { node: Math.floor(unknown / this.dimension), axis: unknown % this.dimension }
  }

  private eliminate({ node, axis }: Dof, systems: SupportedSystem[]): void {
    const unknown = node * this.dimension + axis
    if (this.dependent.has(unknown) || systems.some(({ boundary }) => boundary.fixed[unknown])) {
      const place = nodePosition(this.connections.structure.grid.mesh, node).map((value) =>
        Number(value.toPrecision(4)),
      )
      throw new InputError(
        `A deck cannot hold a node that is also rigidly coupled, as at (${place.join(', ')}). Part the two regions.`,
      )
    }
    this.dependent.add(unknown)
  }

  /** u = U + Θ × r */
  private tieRigidly(point: RemotePoint, systems: SupportedSystem[]): void {
    for (const node of point.nodes) {
      const arm = subtract(nodePosition(this.connections.structure.grid.mesh, node), point.at)
      for (let axis = 0; axis < this.dimension; axis++) {
        const turns = AXES.map((about, i) => ({ ...this.pointFreedom(point, 3 + i), weight: -cross(about, arm)[axis] }))
        this.eliminate({ node, axis }, systems)
        const own = [
          { node, axis, weight: 1 },
          { ...this.pointFreedom(point, axis), weight: -1 },
        ]
        this.writer.equation([...own, ...turns.filter(({ weight }) => weight !== 0)])
      }
    }
  }

  private tieToMean(point: RemotePoint): void {
    point.rows.forEach(({ indices, values }, freedom) => {
      const terms = Array.from(indices, (unknown, i) => ({ ...this.freedomOf(unknown), weight: -values[i] }))
      if (terms.length > 0) this.writer.equation([{ ...this.pointFreedom(point, freedom), weight: 1 }, ...terms])
    })
  }

  /** Each direction eliminates its largest component, which is first taken out of the directions after it. */
  private constrainSlanted(node: number, directions: Vec3[], system: SupportedSystem): void {
    const { prescribed } = system.boundary
    if (prescribed?.subarray(node * this.dimension, (node + 1) * this.dimension).some((value) => value !== 0)) {
      throw new InputError('A deck cannot move a pin or a slanted support. Remove its displacement.')
    }
    for (let rest = directions; rest.length > 0;) {
      const [direction] = rest
      const [pivot, ...others] = [0, 1, 2].sort((a, b) => Math.abs(direction[b]) - Math.abs(direction[a]))
      this.eliminate({ node, axis: pivot }, [system])
      const axes = [pivot, ...others.filter((axis) => Math.abs(direction[axis]) > 1e-12)]
      this.writer.equation(axes.map((axis) => ({ node, axis, weight: direction[axis] })))
      rest = rest
        .slice(1)
        .map((next) => subtract(next, scale(direction, next[pivot] / direction[pivot])))
        .filter((next) => norm(next) > 1e-6)
    }
  }

  /** A node set for each support, with the axes in which all of its nodes are held at zero. */
  private writeSets({ boundary }: SupportedSystem): { name: string; axes: number[] }[] {
    return boundary.supports.map(({ region, constraints }) => {
      const nodes = [...new Set(constraints.map(({ node }) => node))]
      const isStill = (unknown: number): boolean => boundary.fixed[unknown] === 1 && !boundary.prescribed?.[unknown]
      const axes = [0, 1, 2].filter(
        (axis) => axis < this.dimension && nodes.every((node) => isStill(node * this.dimension + axis)),
      )
      return { name: this.writer.set('NSET', region, nodes), axes }
    })
  }

  /** The data lines of *BOUNDARY. Without `moves`, prescribed displacements are zero. */
  writeBoundary(system: SupportedSystem, moves: boolean): void {
    const { writer, dimension } = this
    const { supports, points, fixed, prescribed } = system.boundary
    const left = fixed.slice()
    this.sets.get(system)?.forEach(({ name, axes }, i) => {
      for (const axis of axes) {
        writer.hold(name, axis)
        for (const { node } of supports[i].constraints) left[node * dimension + axis] = 0
      }
    })
    left.forEach((isHeld, unknown) => {
      if (isHeld) writer.hold(this.freedomOf(unknown).node, unknown % dimension, moves ? prescribed?.[unknown] : 0)
    })
    for (const { point, stiffness, target } of points.filter(({ point }) => point.rigidPart)) {
      stiffness.forEach(
        (value, i) => value > 0 && writer.hold(this.pointFreedom(point, i).node, i % 3, moves ? target[i] : 0),
      )
    }
  }

  /** Holds just enough unknowns to stop a body whose forces are in balance, where they are in our own solution. */
  writeAnchors({ freeMotions }: SupportedSystem, displacement: Float64Array): void {
    const motions = freeMotions.map((motion) => motion.slice())
    for (let motion = motions.pop(); motion; motion = motions.pop()) {
      let pivot = 0
      const size = (unknown: number): number => (this.dependent.has(unknown) ? 0 : Math.abs(motion[unknown]))
      for (let unknown = 1; unknown < motion.length; unknown++) if (size(unknown) > size(pivot)) pivot = unknown
      this.writer.hold(this.freedomOf(pivot).node, pivot % this.dimension, displacement[pivot])
      for (const other of motions) addScaled(other, -other[pivot] / motion[pivot], motion)
    }
  }

  /** The data lines of *CLOAD. A distributing coupling is held by stiff springs, so moving it is a force on them. */
  writeForces({ boundary }: SupportedSystem, forces: Float64Array): void {
    const least = 1e-12 * maxMagnitude(forces)
    forces.forEach((value, unknown) => Math.abs(value) > least && this.writer.force(this.freedomOf(unknown), value))
    for (const { point, stiffness, target } of boundary.points.filter(({ point }) => !point.rigidPart)) {
      target.forEach((value, i) => value !== 0 && this.writer.force(this.pointFreedom(point, i), value * stiffness[i]))
    }
  }
}
