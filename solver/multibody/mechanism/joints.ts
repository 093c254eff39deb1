import { cross, normalize, toVec3, type Vec3 } from '../../core/vector'
import { AXES } from '../../fem/boundary/rigid-motion'
import { parseEquation } from '../../study/expression'
import { VARIABLES, type JointSpec, type MechanismSpec } from '../../study/schema/mechanism'
import { virtualWork } from '../autodiff/derivatives'
import { atan2, cos, fromExpression, sin } from '../autodiff/functions'
import { inner, minus, plus, times, type Scalar } from '../autodiff/scalar'
import { crossed, difference, scaled, vectorSum, type Vector } from '../autodiff/vectors'
import type { Constraint, Equations } from './equations'
import type { Marker } from './floating-frame'
import type { Connection } from './linkage'

/** Two directions across an axis, and the axis, right-handed. In a plane, each lies in it or along z. */
export function triad(given: ArrayLike<number> = [0, 0, 1]): Vec3[] {
  const axis = normalize(toVec3(given))
  const first = normalize(cross(Math.abs(axis[2]) < 0.9 ? [0, 0, 1] : [0, 1, 0], axis))
  return [first, cross(axis, first), axis]
}

type JointOf<Type> = Extract<JointSpec, { type: Type }>

/** Puts a joint together from its conditions, and adds up what they exert on its second body. */
class JointBuilder {
  readonly forces: Vector[] = []
  readonly moments: Vector[] = []
  private readonly first: Marker
  private readonly second: Marker
  private readonly gap: Vector
  /** The joint's triad, as each body carries it. */
  private readonly onFirst: Vector[]
  private readonly onSecond: Vector[]

  constructor(
    private readonly equations: Equations,
    private readonly joint: Connection<JointSpec>,
  ) {
    ;[this.first, this.second] = joint.anchors.map((anchor) => equations.marker(anchor))
    this.gap = difference(this.second.position, this.first.position)
    const axes = triad('axis' in joint.spec ? joint.spec.axis : undefined)
    this.onFirst = axes.map(this.first.toGlobal)
    this.onSecond = axes.map(this.second.toGlobal)
  }

  private holdOffset(direction: Vector, offset: Scalar = 0, role: Constraint['role'] = 'joint'): void {
    const force = this.equations.constrain(this.joint, minus(inner(direction, this.gap), offset), role)
    this.forces.push(scaled(direction, force))
  }

  private holdAngle(error: Scalar, about: Vector, role: Constraint['role']): void {
    const { size } = this.equations.linkage
    this.moments.push(scaled(about, times(size, this.equations.constrain(this.joint, times(size, error), role))))
  }

  private keepPerpendicular(onFirst: Vector, onSecond: Vector): void {
    this.holdAngle(inner(onFirst, onSecond), crossed(onSecond, onFirst), 'joint')
  }

  holdPoint(): void {
    for (const axis of AXES) this.holdOffset(axis)
  }

  holdLine(): void {
    for (const i of [0, 1]) this.holdOffset(this.onFirst[i])
  }

  holdAxis(): void {
    for (const i of [0, 1]) this.keepPerpendicular(this.onFirst[2], this.onSecond[i])
  }

  holdTwist(): void {
    this.keepPerpendicular(this.onFirst[0], this.onSecond[1])
  }

  holdCross(axes: number[][]): void {
    const [first, second] = axes.map((axis) => normalize(toVec3(axis)))
    this.keepPerpendicular(this.first.toGlobal(first), this.second.toGlobal(second))
  }

  /** The joint's angle less `angle`, between −π and π, so that any number of turns is followed. */
  private angleBeyond(angle: Scalar): Scalar {
    const own = [0, 1].map((i) => inner(this.onFirst[i], this.onSecond[0]))
    const [c, s] = [cos(angle), sin(angle)]
    return atan2(minus(times(own[1], c), times(own[0], s)), inner(own, [c, s]))
  }

  private drive(speed: number | undefined, motion: JointOf<'revolute'>['angle']): Scalar | undefined {
    if (speed !== undefined) return times(speed, this.equations.time)
    return motion === undefined ? undefined : this.equations.signal(this.joint, motion)
  }

  turn(spec: JointOf<'revolute' | 'cylindrical'>): void {
    const { equations, joint } = this
    const { size } = equations.linkage
    const driven = this.drive(spec.speed, spec.angle)
    if (driven !== undefined) this.holdAngle(this.angleBeyond(driven), this.onFirst[2], 'driver')
    const speed = times(size, equations.rate(this.angleBeyond(0)))
    equations.startingSpeeds.push({ source: joint, speed, value: spec.initialSpeed && size * spec.initialSpeed })
    if (spec.type !== 'revolute' || (spec.torque ?? spec.stiffness ?? spec.damping) === undefined) return
    // A massless coordinate counts whole turns, which the bodies' directions cannot tell.
    const { value: angle, rate } = equations.coordinate(joint, 1)
    this.holdAngle(this.angleBeyond(angle), this.onFirst[2], 'internal')
    equations.resist(angle, spec.stiffness, spec.damping)
    equations.push(angle, equations.signal(joint, spec.torque, { angle, speed: rate }))
  }

  slide(spec: JointOf<'prismatic' | 'cylindrical'>): void {
    const { equations, joint } = this
    const own = spec.type === 'prismatic' ? spec : undefined
    const driven = this.drive(own?.speed, spec.travel)
    if (driven !== undefined) this.holdOffset(this.onFirst[2], driven, 'driver')
    const travel = inner(this.onFirst[2], this.gap)
    const speed = equations.rate(travel)
    equations.startingSpeeds.push({ source: joint, speed, value: own?.initialSpeed })
    const force = equations.signal(joint, own?.force, { travel, speed })
    equations.push(travel, force)
    this.forces.push(scaled(this.onFirst[2], plus(force, equations.resist(travel, own?.stiffness, own?.damping))))
  }
}

export function addJoint(equations: Equations, joint: Connection<JointSpec>): void {
  const { spec } = joint
  const builder = new JointBuilder(equations, joint)
  const slides = spec.type === 'prismatic' || spec.type === 'cylindrical'
  if (slides) builder.holdLine()
  else builder.holdPoint()
  if (spec.type === 'universal') builder.holdCross(spec.axes)
  else if (spec.type !== 'spherical') builder.holdAxis()
  if (spec.type === 'fixed' || spec.type === 'prismatic') builder.holdTwist()
  if (spec.type === 'revolute' || spec.type === 'cylindrical') builder.turn(spec)
  if (slides) builder.slide(spec)
  equations.report(joint, vectorSum(...builder.forces), vectorSum(...builder.moments))
}

/** g(x, y, z, t) = 0 for a point of a body. */
export function addTrajectory(
  equations: Equations,
  trajectory: Connection<MechanismSpec['trajectories'][number]>,
): void {
  const { position } = equations.marker(trajectory.anchors[0])
  const expression = parseEquation(trajectory.spec.equation, VARIABLES.trajectory)
  const at = ([x, y, z]: Vector, t: Scalar): Scalar => fromExpression(expression, { x, y, z, t })
  // Dividing by its derivative at the start makes the equation a distance, however it was written.
  const start = toVec3(trajectory.spec.at)
  const reach = 1e-6 * equations.linkage.size
  const rise = (axis: Vec3): number =>
    (at(vectorSum(start, scaled(axis, reach)), 0) as number) - (at(start, 0) as number)
  const value = times(at(position, equations.time), reach / (Math.hypot(...AXES.map(rise)) || reach))
  const moves = /\bt\b/.test(trajectory.spec.equation)
  const force = equations.constrain(trajectory, value, moves ? 'driver' : 'joint')
  equations.formulas.push({ source: trajectory, value })
  equations.report(trajectory, position.map(virtualWork([[value, force]])))
}
