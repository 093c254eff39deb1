import { toVec3 } from '../../core/vector'
import { parseExpression } from '../../study/expression'
import type { Signal } from '../../study/schema/signal'
import { differentiator } from '../autodiff/derivatives'
import { fromExpression } from '../autodiff/functions'
import { inner, parameter, sumOf, times, variable, type Node, type Scalar } from '../autodiff/scalar'
import { linearTable, smoothTable } from '../autodiff/tables'
import { ZERO, type Vector } from '../autodiff/vectors'
import { rigidIntegrals, type IntegralLayout } from '../reduction/integrals'
import { FloatingFrame, initialPlacement, type BodyDynamics, type Coordinate, type Marker } from './floating-frame'
import type { Anchor, Linkage, Source } from './linkage'

/** value = 0, in units of length. */
export interface Constraint {
  source: Source
  value: Scalar
  multiplier: Node
  /** `internal` ones, such as a quaternion's length, take no freedom from the mechanism. */
  role: 'internal' | 'joint' | 'driver'
}

/** What a connection exerts on its last body, at its point and in global axes. */
export interface Reaction {
  source: Source
  anchors: Anchor[]
  force: Vector
  moment: Vector
}

/** A speed at time 0. Without a `value`, it is zero as far as the others leave it free. */
export interface StartingSpeed {
  source: Source
  speed: Scalar
  value?: number
}

/** The parts from which a mechanism's equations are put together. Joints and forces add themselves to it. */
export class Equations {
  readonly time = variable()
  /** Those of all shapes come first, where eliminating them fills the least. */
  readonly coordinates: (Coordinate & { source: Source; size: number; start: number })[] = []
  readonly shapeCount: number
  readonly frames: FloatingFrame[]
  readonly dynamics: BodyDynamics[]
  /** For each link: the symbols of its integrals, or none for a rigid body, whose numbers are built in. */
  readonly parameters: Node[][]
  readonly constraints: Constraint[] = []
  /** Each force does work on its measure. */
  readonly forces: [measure: Scalar, force: Scalar][] = []
  readonly reactions: Reaction[] = []
  readonly startingSpeeds: StartingSpeed[] = []
  readonly springEnergies: Scalar[] = []
  readonly dissipations: Scalar[] = []
  readonly powers: Scalar[] = []
  /** The user's formulas, to tell which one has no value. */
  readonly formulas: { source: Source; value: Scalar }[] = []
  /** The times of table rows, which no step may pass over. */
  readonly corners: number[] = []
  private differentiate?: (value: Scalar) => Scalar

  /** `layouts` has an entry for each flexible link. */
  constructor(
    readonly linkage: Linkage,
    layouts: (IntegralLayout | undefined)[],
    private readonly duration: number,
  ) {
    const { links, dimension, size } = linkage
    const modal = links.map((link, i) =>
      Array.from({ length: layouts[i]?.shapeCount ?? 0 }, () => this.coordinate(link, size)),
    )
    this.shapeCount = this.coordinates.length
    this.parameters = links.map((_, i) => Array.from({ length: layouts[i]?.size ?? 0 }, parameter))
    this.frames = links.map((link, i) => {
      const start = initialPlacement(link, dimension)
      const origin = start.origin.map((value) => this.coordinate(link, size, value))
      const turn = start.turn.map((value) => this.coordinate(link, dimension === 2 ? 1 : 0.5, value))
      const quaternion = turn.map(({ value }) => value)
      if (dimension === 3)
        this.constrain(
          link,
          times(
            size,
            sumOf([
              [1, inner(quaternion, quaternion)],
              [-1, 1],
            ]),
          ),
          'internal',
        )
      const layout = layouts[i]
      if (layout) return new FloatingFrame(link, layout, this.parameters[i], origin, turn, modal[i])
      const rigid = rigidIntegrals(dimension, link.spec.mass ?? 0, link.spec.inertia ?? 0)
      return new FloatingFrame(link, rigid.layout, rigid.values, origin, turn, [])
    })
    this.dynamics = this.frames.map((frame) => frame.dynamics(toVec3(linkage.spec.gravity ?? [0, 0])))
  }

  /** `size` is the change that counts as much as a shift by the mechanism's own size. */
  coordinate(source: Source, size: number, start = 0): Coordinate {
    const index = this.coordinates.length
    this.coordinates.push({ index, value: variable(), rate: variable(), acceleration: variable(), source, size, start })
    this.differentiate = undefined
    return this.coordinates[index]
  }

  rate(value: Scalar): Scalar {
    this.differentiate ??= differentiator([
      [this.time, 1],
      ...this.coordinates.flatMap(({ value, rate, acceleration }): [Node, Scalar][] => [
        [value, rate],
        [rate, acceleration],
      ]),
    ])
    return this.differentiate(value)
  }

  marker(anchor: Anchor): Marker {
    return 'at' in anchor
      ? { position: anchor.at, toGlobal: (direction) => direction }
      : this.frames[anchor.link].marker(anchor.site)
  }

  /** Gives the force that holds `value` at zero. One that is zero by itself, as out of a plane, needs none. */
  constrain(source: Source, value: Scalar, role: Constraint['role']): Scalar {
    if (value === 0) return 0
    const multiplier = variable()
    const force = times(-1, multiplier)
    this.constraints.push({ source, value, multiplier, role })
    this.forces.push([value, force])
    return force
  }

  /** A force from outside, whose work enters the energy balance. */
  push(measure: Scalar, force: Scalar): void {
    this.forces.push([measure, force])
    this.powers.push(times(force, this.rate(measure)))
  }

  /** A spring and a damper on `measure`. Gives their force. */
  resist(measure: Scalar, stiffness = 0, damping = 0): Scalar {
    const rate = damping && this.rate(measure)
    const force = sumOf([
      [-stiffness, measure],
      [-damping, rate],
    ])
    this.forces.push([measure, force])
    this.springEnergies.push(times(measure, measure, stiffness / 2))
    this.dissipations.push(times(rate, rate, damping))
    return force
  }

  report(source: Source & { anchors: Anchor[] }, force: Vector, moment: Vector = ZERO): void {
    this.reactions.push({ source, anchors: source.anchors, force, moment })
  }

  /** Without `variables` it is a driven motion, which depends on time alone and must be smooth. */
  signal(source: Source, signal: Signal = 0, variables?: Record<string, Scalar>): Scalar {
    if (typeof signal === 'number') return signal
    if (typeof signal === 'object') {
      for (const [time] of signal.table) this.corners.push(time)
      return variables ? linearTable(signal.table, this.time) : smoothTable(signal.table, this.time, this.duration)
    }
    const known = { t: this.time, ...variables }
    const value = fromExpression(parseExpression(signal, Object.keys(known)), known)
    this.formulas.push({ source, value })
    return value
  }
}
