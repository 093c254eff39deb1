import { scale, subtract, toVec3, turned, type Vec3 } from '../../core/vector'
import { directionInBody, placementAxis } from '../../study/pads'
import { cos, sin } from '../autodiff/functions'
import { inner, minus, plus, sumOf, times, type Node, type Product, type Scalar } from '../autodiff/scalar'
import {
  applied,
  crossed,
  difference,
  scaled,
  transposed,
  vectorSum,
  XYZ,
  type Tensor,
  type Vector,
} from '../autodiff/vectors'
import type { IntegralLayout } from '../reduction/integrals'
import type { Link } from './linkage'

export interface Coordinate {
  index: number
  value: Node
  rate: Node
  acceleration: Node
}

/** A point of a body with the directions that turn with it. */
export interface Marker {
  position: Vector
  /** Where a direction now points that was `direction` in global axes at time 0. */
  toGlobal(direction: Vec3): Vector
}

type Order = 'value' | 'rate' | 'acceleration'

const padded = (coordinates: Coordinate[], order: Order): Vector => XYZ.map((i) => coordinates[i]?.[order] ?? 0)

function rotationOfQuaternion([x, y, z, w]: Scalar[]): Tensor {
  const vector = [x, y, z]
  const diagonal = minus(times(w, w), inner(vector, vector))
  const entry = (i: number, j: number): Product =>
    i === j ? [1, diagonal] : [(j - i + 3) % 3 === 1 ? -2 : 2, w, vector[3 - i - j]]
  return XYZ.map((i) => XYZ.map((j) => sumOf([[2, vector[i], vector[j]], entry(i, j)])))
}

/** The coordinates that place a link's frame at time 0: its origin, and an angle or a quaternion x, y, z, w. */
export function initialPlacement({ spec, center }: Link, dimension: number): { origin: number[]; turn: number[] } {
  const { angle = 0, origin = [0, 0] } = spec
  const axis = placementAxis(spec)
  return {
    origin: turned(center, axis, angle)
      .map((x, i) => x + toVec3(origin)[i])
      .slice(0, dimension),
    turn: dimension === 2 ? [angle] : [...scale(axis, Math.sin(angle / 2)), Math.cos(angle / 2)],
  }
}

/**
 * One body in a floating frame of reference: a material point is at R + A Σₖ zₖ ψₖ. A plane turns by an angle, and
 * space by a unit quaternion, which has no singular position.
 */
export class FloatingFrame {
  readonly rotation: Tensor
  /** In the body's axes. */
  readonly spin: Vector
  private readonly markers = new Map<number, Marker>()

  constructor(
    readonly link: Link,
    readonly layout: IntegralLayout,
    private readonly data: ArrayLike<Scalar>,
    readonly origin: Coordinate[],
    readonly turn: Coordinate[],
    readonly modal: Coordinate[],
  ) {
    const values = turn.map(({ value }) => value)
    const [c, s] = [cos(values[0]), sin(values[0])]
    this.rotation =
      turn.length === 4
        ? rotationOfQuaternion(values)
        : [
            [c, times(-1, s), 0],
            [s, c, 0],
            [0, 0, 1],
          ]
    this.spin = this.angular('rate')
  }

  private angular(order: Order): Vector {
    const { turn } = this
    if (turn.length === 1) return [0, 0, turn[0][order]]
    const [vector, change] = [padded(turn, 'value'), padded(turn, order)]
    const straight = difference(scaled(change, turn[3].value), scaled(vector, turn[3][order]))
    return scaled(difference(straight, crossed(vector, change)), 2)
  }

  /** The generalized forces on `turn` of a moment in the body's axes. */
  private onTurn(moment: Vector): Scalar[] {
    if (this.turn.length === 1) return [moment[2]]
    const vector = padded(this.turn, 'value')
    const first = scaled(vectorSum(scaled(moment, this.turn[3].value), crossed(vector, moment)), 2)
    return [...first, times(-2, inner(vector, moment))]
  }

  /** Where a point in the body's own coordinates lies, when it is displaced in the frame by `shift`. */
  place(point: Vec3, shift: Vector = [0, 0, 0]): Vector {
    const local = vectorSum(subtract(point, this.link.center), shift)
    return vectorSum(padded(this.origin, 'value'), applied(this.rotation, local))
  }

  marker(site: number): Marker {
    const known = this.markers.get(site)
    if (known) return known
    const { layout, data, modal, link } = this
    const moves = (component: number): boolean => layout.dimension === 3 || [0, 1, 5].includes(component)
    const motion = (component: number): Scalar =>
      moves(component) ? sumOf(modal.map(({ value }, k) => [1, data[layout.site(site, component, k)], value])) : 0
    const tilt = XYZ.map((i) => motion(3 + i))
    const marker: Marker = {
      position: this.place(link.sites[site].pad.at, XYZ.map(motion)),
      toGlobal: (direction) => {
        const local = directionInBody(link.spec, direction)
        // Round-off in z would keep a planar mechanism's empty equations alive.
        if (layout.dimension === 2) local[2] = direction[2]
        return applied(this.rotation, vectorSum(local, crossed(tilt, local)))
      },
    }
    this.markers.set(site, marker)
    return marker
  }

  private matrix(entry: (k: number, l: number) => Scalar): Scalar[][] {
    const fields = Array.from({ length: this.modal.length + 1 }, (_, k) => k)
    return fields.map((k) => fields.map((l) => entry(k, l)))
  }

  /** The shape integrals in the combinations that the equations need. */
  private invariants(): { first: Scalar[][]; mass: Scalar[][]; gyroscopic: Scalar[][][]; inertia: Scalar[][][][] } {
    const { layout, data } = this
    const { dimension } = layout
    const second = (i: number, j: number, k: number, l: number): Scalar =>
      i < dimension && j < dimension ? data[layout.second(i, j, k, l)] : 0
    const mass = this.matrix((k, l) => plus(...XYZ.map((i) => second(i, i, k, l))))
    const gyroscopic = XYZ.map((c) =>
      this.matrix((k, l) => minus(second((c + 1) % 3, (c + 2) % 3, k, l), second((c + 2) % 3, (c + 1) % 3, k, l))),
    )
    const inertia: Scalar[][][][] = [[], [], []]
    for (const a of XYZ) {
      for (const b of XYZ.slice(a)) {
        inertia[a][b] = inertia[b][a] = this.matrix((k, l) =>
          minus(a === b ? mass[k][l] : 0, times(0.5, plus(second(a, b, k, l), second(b, a, k, l)))),
        )
      }
    }
    const first = XYZ.map((i) => mass.map((_, k) => (i < dimension ? data[layout.first(i, k)] : 0)))
    return { first, mass, gyroscopic, inertia }
  }

  /** The inertia, weight, elastic and damping forces on each coordinate, with all their coupling, and the energies. */
  dynamics(gravity: Vec3): BodyDynamics {
    const { layout, data, modal, spin, rotation } = this
    const { first, mass: modalMass, gyroscopic, inertia } = this.invariants()
    const mass = data[layout.mass]
    const [z, zRate, zAcceleration] = (['value', 'rate', 'acceleration'] as const).map((order): Scalar[] => [
      order === 'value' ? 1 : 0,
      ...modal.map((coordinate) => coordinate[order]),
    ])
    const toBody = transposed(rotation)
    const velocity = applied(toBody, padded(this.origin, 'rate'))
    const acceleration = applied(toBody, difference(padded(this.origin, 'acceleration'), gravity))
    const spinRate = this.angular('acceleration')

    const [moment, momentRate, momentAcceleration] = [z, zRate, zAcceleration].map((each) => applied(first, each))
    const [turning, coriolis] = [z, zRate].map((each) => gyroscopic.map((g) => applied(g, scaled(each, -1))))
    const spread: Vector[][] = [[], [], []]
    for (const a of XYZ) for (const b of XYZ.slice(a)) spread[a][b] = spread[b][a] = applied(inertia[a][b], z)
    const [tensor, halfTensorRate] = [z, zRate].map((each) => spread.map((row) => applied(row, each)))
    const relativeMomentum = applied(turning, zRate)
    const angularMomentum = vectorSum(applied(tensor, spin), relativeMomentum)

    const swing = vectorSum(crossed(spin, moment), scaled(momentRate, 2))
    const force = vectorSum(
      scaled(acceleration, mass),
      crossed(spinRate, moment),
      crossed(spin, swing),
      momentAcceleration,
    )
    const torque = vectorSum(
      crossed(moment, acceleration),
      applied(tensor, spinRate),
      scaled(applied(halfTensorRate, spin), 2),
      applied(turning, zAcceleration),
      crossed(spin, angularMomentum),
    )
    const spinSquares = spin.map((component) => scaled(spin, component))
    const [elastic, damping] = [
      modal.map((_, k) => sumOf(modal.map(({ value }, l) => [1, data[layout.stiffness(k, l)], value]))),
      modal.map((_, k) => sumOf(modal.map(({ rate }, l) => [1, data[layout.damping(k, l)], rate]))),
    ]
    const onShapes = modal.map((_, k) =>
      sumOf([
        ...XYZ.flatMap((a): Product[] => [
          [1, first[a][k + 1], acceleration[a]],
          [1, turning[a][k + 1], spinRate[a]],
          [2, coriolis[a][k + 1], spin[a]],
          ...XYZ.map((b): Product => [-1, spread[a][b][k + 1], spinSquares[a][b]]),
        ]),
        ...zAcceleration.map((each, l): Product => [1, modalMass[k + 1][l], each]),
        [1, elastic[k]],
        [1, damping[k]],
      ]),
    )

    const position = padded(this.origin, 'value')
    const relative = vectorSum(crossed(spin, moment), momentRate)
    const momentum = applied(rotation, vectorSum(scaled(velocity, mass), relative))
    const forces = [...applied(rotation, force).slice(0, layout.dimension), ...this.onTurn(torque), ...onShapes]
    return {
      forces: [...this.origin, ...this.turn, ...modal].map((coordinate, i) => [coordinate, forces[i]]),
      kineticEnergy: sumOf([
        [0.5, mass, inner(velocity, velocity)],
        [1, inner(velocity, relative)],
        [0.5, inner(spin, vectorSum(angularMomentum, relativeMomentum))],
        [0.5, inner(zRate, applied(modalMass, zRate))],
      ]),
      strainEnergy: times(0.5, inner(elastic, z.slice(1))),
      weightEnergy: times(-1, inner(gravity, vectorSum(scaled(position, mass), applied(rotation, moment)))),
      dissipation: inner(damping, zRate.slice(1)),
      angularMomentum: vectorSum(
        crossed(position, momentum),
        applied(rotation, vectorSum(crossed(moment, velocity), angularMomentum)),
      ),
      frameAcceleration: [...acceleration, ...spinRate, ...spin],
    }
  }
}

export interface BodyDynamics {
  /** With the sign of mass times acceleration. */
  forces: [Coordinate, Scalar][]
  kineticEnergy: Scalar
  strainEnergy: Scalar
  weightEnergy: Scalar
  dissipation: Scalar
  /** About the global origin. */
  angularMomentum: Vector
  /** In the body's axes: the origin's acceleration less gravity, the angular acceleration, and the spin. */
  frameAcceleration: Scalar[]
}
