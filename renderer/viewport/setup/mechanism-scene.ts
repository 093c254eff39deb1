import type { StudyPath } from '../../../solver/core/errors'
import {
  add,
  dot,
  norm,
  normalize,
  scale,
  subtract,
  toVec3,
  type Dimension,
  type Vec3,
} from '../../../solver/core/vector'
import { boundsDiagonal } from '../../../solver/geometry/mesh/measure'
import { partDimension } from '../../../solver/study/checks/cross-checks'
import { mechanismDimension } from '../../../solver/study/checks/mechanism-checks'
import { connectionEnds, placementAxis } from '../../../solver/study/pads'
import type { Study } from '../../../solver/study/schema'
import type { BodySpec, JointSpec, MechanismSpec } from '../../../solver/study/schema/mechanism'
import type { PartSpec } from '../../../solver/study/schema/part'
import { anchorsOf } from '../../mechanism/linkage'
import type { ColorName } from '../drawing/palette'
import type { Scene, SceneItem } from '../drawing/scene'
import { boundsOf, reachOf } from '../geometry/bounds'
import { across, buildMesh, type MeshBuilder } from '../geometry/mesh-builder'
import { toLocal, toWorld, turnAbout, type Pose } from '../geometry/pose'
import { memo } from '../memo'
import { shapeMeshes } from './shape-mesh'
import { arrow, AXES, coil, dashpot, forceArrow, pedestal, turnArrow } from './symbols'
import { traceTrajectory } from './trajectory'

export interface Placement {
  body?: string
  pose?: Pose
}

/** By body: what takes it from its place at time 0 to another. */
export type Moves = Map<string, Pose>

const NO_COURSE: Moves[] = []

/** How a mechanism is drawn. The bodies of a planar one are stacked along z, as those of a real linkage are. */
interface Layout {
  planar: boolean
  unit: number
  /** By body: the middle of a rigid one, or the underside of a flexible one. */
  heights: Map<string, number>
  bottom: number
  top: number
}

/** Each point at which something is attached, each free end and each centre of mass, with its body. */
export function mechanismPoints(study: Study): { at: Vec3; body?: string }[] {
  if (!study.mechanism) return []
  const centers = study.mechanism.bodies.flatMap(({ name, centerOfMass }) =>
    centerOfMass ? { at: toVec3(centerOfMass), body: name } : [],
  )
  return [
    ...anchorsOf(study),
    ...connectionEnds(study.mechanism)
      .filter(({ body }) => !body)
      .map(({ at }) => ({ at })),
    ...centers,
  ]
}

export const studyDimension = (study: Study): Dimension =>
  study.parts.length > 0 ? partDimension(study.parts[0]) : mechanismDimension(study)

const EMPTY_SIZES = { SI: 0.5, mm: 500, in: 20 }

/** The width of a scene that has nothing in it yet. */
export const emptySize = ({ units }: Pick<Study, 'units'>): number => EMPTY_SIZES[units]

/** Without reading a file: a part that comes from one is taken to have a usual number of elements. */
function roughSize({ designSpace, elementSize }: PartSpec): number {
  const bounds = boundsOf(shapeMeshes(designSpace, elementSize, elementSize).flatMap((mesh) => reachOf(mesh).flat()))
  return bounds ? boundsDiagonal(bounds) : 60 * elementSize
}

const layoutOf = memo((study: Study, mechanism: MechanismSpec): Layout => {
  const bounds = boundsOf(mechanismPoints(study).flatMap(({ at }) => at))
  // One or two links are a small part of what is to come, and would be drawn as hairlines.
  const growth = Math.max(1, 3 / mechanism.bodies.length)
  const size = Math.max(bounds ? growth * boundsDiagonal(bounds) : 0, ...study.parts.map(roughSize))
  const unit = 0.019 * (size || emptySize(study))
  const planar = mechanismDimension(study) === 2
  const layout: Layout = {
    planar,
    unit,
    heights: new Map(),
    bottom: 0,
    top: 0,
  }
  for (const { name, part } of planar ? mechanism.bodies : []) {
    const thickness = study.parts.find((each) => each.name === part)?.thickness
    layout.heights.set(name, thickness === undefined ? layout.bottom - 0.7 * unit : layout.top)
    if (thickness === undefined) layout.bottom -= 1.4 * unit
    else layout.top += thickness + 0.3 * unit
  }
  return layout
})

/** A flexible body's pose, raised to its place in the stack. */
export function stacked(study: Study | undefined, body: string, pose: Pose): Pose {
  const height = study?.mechanism && layoutOf(study, study.mechanism).heights.get(body)
  return height ? { ...pose, position: add(pose.position, [0, 0, height]) } : pose
}

/** Where a part stands at time 0: once for each body that it is, or else in its own coordinates. */
export function placementsOf(study: Study | undefined, part: string): Placement[] {
  const placements = (study?.mechanism?.bodies ?? [])
    .filter((body) => body.part === part)
    .map((body) => {
      const pose = {
        position: toVec3(body.origin ?? [0, 0]),
        rotation: turnAbout(placementAxis(body), body.angle ?? 0),
      }
      return { body: body.name, pose: stacked(study, body.name, pose) }
    })
  return placements.length > 0 ? placements : [{}]
}

const atHeight = ({ planar }: Layout, [x, y, z]: Vec3, height: number): Vec3 => [x, y, planar ? height : z]

/** Rods between its points: all sides of a triangle, or else from each point to the nearest before it. */
function drawRigidBody(builder: MeshBuilder, body: BodySpec, study: Study, layout: Layout): void {
  const { unit } = layout
  const raised = (point: Vec3): Vec3 => atHeight(layout, point, layout.heights.get(body.name) ?? 0)
  const center = toVec3(body.centerOfMass ?? [0, 0])
  const ends = anchorsOf(study).flatMap((anchor) =>
    anchor.body === body.name && norm(subtract(anchor.at, center)) > 0 ? [anchor.at] : [],
  )
  const distinct = (all: Vec3[]): Vec3[] =>
    all.filter((point, i) => all.findIndex((other) => norm(subtract(point, other)) < 0.5 * unit) === i)
  const points = (distinct(ends).length < 2 ? distinct([...ends, center]) : distinct(ends)).map(raised)
  points.forEach((point, i) => {
    const earlier = points.slice(0, i).sort((a, b) => norm(subtract(a, point)) - norm(subtract(b, point)))
    for (const other of earlier.slice(0, points.length === 3 ? 2 : 1)) builder.cylinder(other, point, 0.55 * unit)
    if (layout.planar)
      builder.cylinder(subtract(point, [0, 0, 0.65 * unit]), add(point, [0, 0, 0.65 * unit]), 1.1 * unit, 28)
    else builder.sphere(point, (points.length === 1 ? 1.2 : 0.7) * unit)
  })
}

/** Where a joint slides, at the height of the body that rides on it. */
const slideAt = (joint: JointSpec, rider: string, layout: Layout): Vec3 =>
  atHeight(layout, toVec3(joint.at), (layout.heights.get(rider) ?? 0) - 0.2 * layout.unit)

function drawBlock(builder: MeshBuilder, at: Vec3, axis: Vec3, { unit, planar, top }: Layout): void {
  const [u, v] = across(axis)
  // Large enough to show from behind a plate.
  const size = (top > 0 ? 2.5 : 1.5) * unit
  builder.box(at, [scale(axis, size + unit), scale(u, size), scale(v, planar ? 0.7 * unit : size)])
}

/** Where a point of one body is, seen from another, at each instant of a motion. */
const pathOf = (at: Vec3, body: string, seenFrom: string, course: Moves[]): Vec3[] =>
  course.map((moves) => toLocal(moves.get(seenFrom), toWorld(moves.get(body), at)))

function drawRail(builder: MeshBuilder, at: Vec3, axis: Vec3, path: Vec3[], unit: number): void {
  const travels = path.length > 0 ? path.map((point) => dot(subtract(point, at), axis)) : [-4 * unit, 4 * unit]
  const [from, to] = [Math.min(...travels) - 5 * unit, Math.max(...travels) + 5 * unit]
  builder.cylinder(add(at, scale(axis, from)), add(at, scale(axis, to)), 0.25 * unit)
}

function drawJoint(builder: MeshBuilder, joint: JointSpec, axis: Vec3, layout: Layout): void {
  const { unit, planar } = layout
  const at = toVec3(joint.at)
  const pin = (along: Vec3, radius: number, sides?: number): void => {
    const reach = scale(along, Math.max(1.5 * unit, 0.6 * (joint.length ?? 0)))
    if (planar)
      builder.cylinder(
        atHeight(layout, at, layout.bottom),
        atHeight(layout, at, layout.top + 0.2 * unit),
        radius,
        sides,
      )
    else builder.cylinder(subtract(at, reach), add(at, reach), radius, sides)
  }
  const radius = joint.pinRadius ?? (planar ? Math.min(0.5 * unit, 0.6 * (joint.radius ?? unit)) : 0.75 * unit)
  if (joint.type === 'universal') for (const each of joint.axes) pin(normalize(toVec3(each)), 0.5 * unit)
  else if (joint.type === 'spherical' && !planar) builder.sphere(at, unit)
  else pin(axis, joint.type === 'fixed' ? 1.4 * radius : radius, joint.type === 'fixed' ? 4 : undefined)
}

/** A formula or a table has no one direction, so it counts as positive. */
const amountOf = (signal: unknown): number => (typeof signal === 'number' ? signal : 1)

/** All that is rigid, in the coordinates of time 0. Each item names the body that it moves with. */
const rigidItems = memo((study: Study, mechanism: MechanismSpec, course: Moves[]): SceneItem[] => {
  const layout = layoutOf(study, mechanism)
  const { unit, planar } = layout
  const items: SceneItem[] = []
  const put = (
    path: StudyPath,
    body: string | undefined,
    color: ColorName,
    draw: (builder: MeshBuilder) => unknown,
  ): void => {
    const look = color === 'body' || color === 'ground' ? 'solid' : 'symbol'
    items.push({ key: `mechanism ${items.length}`, mesh: buildMesh(draw), color, look, body, path })
  }
  const above = (point: number[]): Vec3 => atHeight(layout, toVec3(point), layout.top + unit)

  mechanism.bodies.forEach((body, i) => {
    if (body.part !== undefined) return
    put(['mechanism', 'bodies', i], body.name, 'body', (builder) => drawRigidBody(builder, body, study, layout))
  })
  for (const { at, path, body, connection } of connectionEnds(mechanism)) {
    if (body || ('type' in connection && connection.type === 'prismatic')) continue
    const foot = atHeight(layout, at, layout.bottom - 1.7 * unit)
    put(path, undefined, 'ground', (builder) =>
      pedestal(builder, foot, AXES[planar ? 1 : 2], (planar ? 1.2 : 0.8) * unit),
    )
  }
  mechanism.joints.forEach((joint, i) => {
    const path = ['mechanism', 'joints', i]
    const [base, rider] = joint.bodies[1] === 'ground' ? [...joint.bodies].reverse() : joint.bodies
    const axis = normalize(toVec3(('axis' in joint && joint.axis) || [0, 0, 1]))
    const at = slideAt(joint, rider, layout)
    const slides = joint.type === 'prismatic'
    if (slides) put(path, rider, 'body', (builder) => drawBlock(builder, at, axis, layout))
    else put(path, rider, 'joint', (builder) => drawJoint(builder, joint, axis, layout))
    if (slides || joint.type === 'cylindrical')
      put(path, base, 'ground', (builder) => drawRail(builder, at, axis, pathOf(at, rider, base, course), unit))
    const driver = ['speed', 'angle', 'travel', 'torque', 'force'].find((key) => key in joint)
    if (!driver) return
    const along = scale(axis, Math.sign(amountOf(Reflect.get(joint, driver))) || 1)
    put(path, slides ? rider : base, 'load', (builder) =>
      slides || driver === 'travel'
        ? arrow(
            builder,
            add(above(joint.at), scale(along, 2.6 * unit)),
            add(above(joint.at), scale(along, 7 * unit)),
            0.8 * unit,
          )
        : turnArrow(builder, above(joint.at), along, 2.6 * unit, 0.8 * unit),
    )
  })
  mechanism.bushings.forEach(({ at, axis = [0, 0, 1], bodies }, i) => {
    const half = scale(normalize(toVec3(axis)), 0.9 * unit)
    const center = planar ? above(at) : toVec3(at)
    const draw = (builder: MeshBuilder): void => builder.cylinder(subtract(center, half), add(center, half), unit)
    put(['mechanism', 'bushings', i], bodies[1], 'spring', draw)
  })
  mechanism.trajectories.forEach(({ at, body, equation }, i) => {
    const path = ['mechanism', 'trajectories', i]
    put(path, body, 'support', (builder) => builder.sphere(above(at), 0.55 * unit))
    // An equation in t drives its point, and is no rail.
    if (/\bt\b/.test(equation)) return
    const travelled = pathOf(toVec3(at), body, 'ground', course)
    const rail = travelled.length > 0 || !planar ? travelled : traceTrajectory(equation, toVec3(at), unit, 50)
    const under = rail.map((point) => atHeight(layout, point, layout.bottom - unit))
    put(path, undefined, 'ground', (builder) =>
      under.slice(1).forEach((to, k) => builder.cylinder(under[k], to, 0.12 * unit, 6)),
    )
  })
  mechanism.loads.forEach(({ body, at, force, moment }, i) => {
    const center = above(at ?? mechanism.bodies.find(({ name }) => name === body)?.centerOfMass ?? [0, 0])
    const pull = toVec3(force?.map(amountOf) ?? [0, 0])
    const turn = toVec3(Array.isArray(moment) ? moment.map(amountOf) : [0, 0, amountOf(moment ?? 0)])
    put(['mechanism', 'loads', i], body, 'load', (builder) => {
      if (norm(pull) > 0) forceArrow(builder, center, [0, 0, 0], pull, 0.8 * unit)
      if (norm(turn) > 0) turnArrow(builder, center, turn, 2.6 * unit, 0.8 * unit)
    })
  })
  return items
})

const springMesh = memo((spring: MechanismSpec['springs'][number], unit: number, ...ends: number[]) =>
  buildMesh((builder) => {
    const [from, to] = [toVec3(ends), toVec3(ends.slice(3))]
    if (spring.stiffness) coil(builder, from, to, unit)
    if (!spring.stiffness || spring.damping || spring.force) dashpot(builder, from, to, unit)
    for (const end of [from, to]) builder.sphere(end, 0.45 * unit)
  }),
)

const rigidReach = memo((items: SceneItem[], study: Study, course: Moves[]): Vec3[] => {
  // Until the motion is known, a rail goes on and on.
  const bounded = items.filter(({ path }) => course.length > 0 || path?.[1] !== 'trajectories')
  const reached = [undefined, ...course].flatMap((moves) =>
    bounded.flatMap(({ mesh, body = '' }) => reachOf(mesh, moves?.get(body))),
  )
  return reachOf({ positions: [...reached, ...mechanismPoints(study).map(({ at }) => at)].flat() })
})

/** All of a mechanism but its flexible parts. `course` is its whole motion, to which the rails are laid. */
export function mechanismScene(study: Study, moves?: Moves, course = NO_COURSE): Scene | undefined {
  const { mechanism } = study
  if (!mechanism) return undefined
  const layout = layoutOf(study, mechanism)
  const springs = mechanism.springs.map((spring, i): SceneItem => {
    const moved = spring.ends.map((end, side) => toWorld(moves?.get(spring.bodies[side]), toVec3(end)))
    const mesh = springMesh(
      spring,
      layout.unit,
      ...moved.flatMap((end) => atHeight(layout, end, layout.top + layout.unit)),
    )
    return { key: `spring ${i}`, mesh, color: 'spring', look: 'symbol', path: ['mechanism', 'springs', i] }
  })
  const rigid = rigidItems(study, mechanism, course)
    // A load's direction changes in ways that its symbol does not follow.
    .filter(({ path }) => !moves || path?.[1] !== 'loads')
    .map((item) => ({ ...item, pose: moves?.get(item.body ?? '') }))
  return {
    items: [...rigid, ...springs],
    labels: [],
    reach: rigidReach(rigidItems(study, mechanism, course), study, course),
  }
}
