import { add, cross, norm, normalize, scale, subtract, type Vec3 } from '../../core/vector'
import { EXPORT_AGAIN } from '../messages'
import { frameAbout, radians, transformPoint, type Transform } from '../transform'
import type { DxfRecord } from './dxf-records'
import { divideSpline, interpolate, type Spline } from './spline'

const FULL_TURN = 2 * Math.PI
/** A circle in 128 sides loses 0.04% of its area. */
const ANGLE_STEP = FULL_TURN / 128
const HIGHEST_DEGREE = 15
const CLOSED = 1
const POLYLINE_IN_SPACE = 8
const POLYLINE_IS_MESH = 16 | 64
const VERTEX_OF_SPLINE_FRAME = 16

/** The object coordinate system, which DXF derives from an entity's normal by its "arbitrary axis" rule. */
export function objectFrame(entity: DxfRecord): Transform {
  const normal = normalize(entity.point(210, [0, 0, 1]))
  const pole: Vec3 = Math.abs(normal[0]) < 1 / 64 && Math.abs(normal[1]) < 1 / 64 ? [0, 1, 0] : [0, 0, 1]
  return frameAbout([0, 0, 0], normal, cross(pole, normal)) ?? entity.fail(`has no normal. ${EXPORT_AGAIN}`)
}

/** center + major · cos + minor · sin, both ends included. */
function* ellipticArc(center: Vec3, major: Vec3, minor: Vec3, start: number, sweep: number): Iterable<Vec3> {
  const steps = Math.max(1, Math.ceil(Math.abs(sweep) / ANGLE_STEP - 1e-6))
  for (let step = 0; step <= steps; step++) {
    const angle = start + (sweep * step) / steps
    yield add(center, add(scale(major, Math.cos(angle)), scale(minor, Math.sin(angle))))
  }
}

/** Anticlockwise. Equal angles are a full turn. */
function sweepBetween(start: number, end: number): number {
  const sweep = (((end - start) % FULL_TURN) + FULL_TURN) % FULL_TURN
  return sweep < 1e-6 ? FULL_TURN : sweep
}

function* inObjectFrame(entity: DxfRecord, points: Iterable<Vec3>): Iterable<Vec3> {
  const frame = objectFrame(entity)
  for (const point of points) yield transformPoint(frame, point)
}

function circularArc(entity: DxfRecord): Iterable<Vec3> {
  const radius = entity.number(40)
  const [start, end] = entity.type === 'ARC' ? [radians(entity.number(50)), radians(entity.number(51))] : [0, 0]
  return inObjectFrame(
    entity,
    ellipticArc(entity.point(10), [radius, 0, 0], [0, radius, 0], start, sweepBetween(start, end)),
  )
}

function ellipse(entity: DxfRecord): Iterable<Vec3> {
  const major = entity.point(11)
  const minor = scale(cross(objectFrame(entity).axes[2], major), entity.number(40))
  const start = entity.number(41, 0)
  return ellipticArc(entity.point(10), major, minor, start, sweepBetween(start, entity.number(42, FULL_TURN)))
}

/** A bulge is the tangent of a quarter of the angle through which the side after a corner turns. */
function* bulgedSides(corners: Vec3[], bulges: number[], isClosed: boolean): Iterable<Vec3> {
  for (const [i, from] of corners.entries()) {
    yield from
    const [to, bulge] = [corners[(i + 1) % corners.length], bulges[i] ?? 0]
    if (Math.abs(bulge) < 1e-6 || (i === corners.length - 1 && !isClosed)) continue
    const half = scale(subtract(to, from), 0.5)
    const center = add(add(from, half), scale([-half[1], half[0], 0], (1 - bulge * bulge) / (2 * bulge)))
    const spoke = subtract(from, center)
    yield* [...ellipticArc(center, spoke, [-spoke[1], spoke[0], 0], 0, 4 * Math.atan(bulge))].slice(1, -1)
  }
  if (isClosed && corners.length > 0) yield corners[0]
}

function lightPolyline(entity: DxfRecord): Iterable<Vec3> {
  // A corner without a bulge has no group for it, so the order matters.
  const bulges: number[] = []
  for (const [code, value] of entity.groups) {
    if (code === 10) bulges.push(0)
    else if (code === 42 && bulges.length > 0) bulges[bulges.length - 1] = entity.toNumber(value)
  }
  const elevation = entity.number(38, 0)
  const corners = entity.points(10).map(([x, y]): Vec3 => [x, y, elevation])
  return inObjectFrame(entity, bulgedSides(corners, bulges, (entity.number(70, 0) & CLOSED) !== 0))
}

function polyline(entity: DxfRecord): Iterable<Vec3> | undefined {
  const flags = entity.number(70, 0)
  if (flags & POLYLINE_IS_MESH) return undefined
  const vertices = entity.vertices.filter((vertex) => !(vertex.number(70, 0) & VERTEX_OF_SPLINE_FRAME))
  const corners = vertices.map((vertex) => vertex.point(10))
  if (flags & POLYLINE_IN_SPACE) return bulgedSides(corners, [], (flags & CLOSED) !== 0)
  const elevation = entity.number(30, 0)
  const level = corners.map(([x, y]): Vec3 => [x, y, elevation])
  return inObjectFrame(
    entity,
    bulgedSides(
      level,
      vertices.map((vertex) => vertex.number(42, 0)),
      (flags & CLOSED) !== 0,
    ),
  )
}

function fittedSpline(entity: DxfRecord): Spline {
  const isClosed = (entity.number(70, 0) & CLOSED) !== 0
  const points = entity
    .points(11)
    .filter((point, i, all) => (i === 0 && !isClosed) || norm(subtract(point, all.at(i - 1)!)) > 0)
  if (points.length < 2) entity.fail(`has no points. ${EXPORT_AGAIN}`)
  const [start, end] = [12, 13].map((code) => entity.points(code).find((tangent) => norm(tangent) > 0))
  return interpolate(points, isClosed, start && normalize(start), end && normalize(end))
}

function spline(entity: DxfRecord): Spline {
  const [degree, knots, controls, given] = [
    entity.number(71, 3),
    entity.numbers(40),
    entity.points(10),
    entity.numbers(41),
  ]
  if (controls.length === 0) return fittedSpline(entity)
  const weights = given.length > 0 ? given : controls.map(() => 1)
  const isSound =
    Number.isInteger(degree) &&
    degree >= 1 &&
    degree <= HIGHEST_DEGREE &&
    knots.length === controls.length + degree + 1 &&
    knots.every((knot, i) => i === 0 || knot >= knots[i - 1]) &&
    weights.length === controls.length &&
    weights.every((weight) => weight > 0)
  return isSound
    ? { degree, knots, controls, weights }
    : entity.fail(`has knots that do not fit its points. ${EXPORT_AGAIN}`)
}

/** The points along an entity, or nothing when it is no curve. A closed curve ends where it starts. */
export function curvePoints(entity: DxfRecord): Iterable<Vec3> | undefined {
  switch (entity.type) {
    case 'LINE':
      return [entity.point(10), entity.point(11)]
    case 'CIRCLE':
    case 'ARC':
      return circularArc(entity)
    case 'ELLIPSE':
      return ellipse(entity)
    case 'LWPOLYLINE':
      return lightPolyline(entity)
    case 'POLYLINE':
      return polyline(entity)
    case 'SPLINE':
      return divideSpline(spline(entity), ANGLE_STEP)
    default:
      return undefined
  }
}
