import {
  add,
  cross,
  dot,
  norm,
  normalize,
  scale,
  subtract,
  toVec3,
  type Bounds,
  type Vec3,
} from '../../../solver/core/vector'
import type { Quantity } from '../../../solver/core/views'
import type { LoadSpec } from '../../../solver/study/schema/loads'
import type { SupportSpec } from '../../../solver/study/schema/supports'
import type { UnitSystem } from '../../../solver/study/units'
import { showFigure } from '../../charts/shown-unit'
import { centerOf } from '../geometry/bounds'
import { across, type MeshBuilder } from '../geometry/mesh-builder'
import type { Anchor, Island } from '../worker/patch'
import { arrow, ARROW_UNITS, AXES, forceArrow, turnArrow } from './symbols'

/** The part that symbols stand on. */
export interface Setting {
  unit: number
  planar: boolean
  bounds: Bounds
  units: UnitSystem
}

export interface Caption {
  position: Vec3
  text: string
}

const MAX_ARROWS = 8

function holdAt(builder: MeshBuilder, { position, normal }: Anchor, direction: Vec3, unit: number): void {
  const inward = dot(direction, normal) > 0 ? scale(direction, -1) : direction
  builder.cone(position, inward, 1.5 * unit, 0.62 * unit)
}

/** Cones that point along what is held: into the surface, if that is everything. */
export function drawSupport(
  builder: MeshBuilder,
  support: SupportSpec,
  islands: Island[],
  { unit, planar }: Setting,
): void {
  const held = AXES.slice(0, planar ? 2 : 3).filter((_, axis) => support.fix?.includes('xyz'[axis]))
  const partial = held.length > 0 && held.length < (planar ? 2 : 3)
  for (const { bore, anchors, position } of islands) {
    if (bore && !planar && !partial) {
      const size = Math.min(unit, bore.radius)
      for (const side of [1, -1]) {
        const normal = scale(bore.axis, side)
        holdAt(builder, { position: add(position, scale(normal, bore.length / 2)), normal }, normal, size)
      }
      continue
    }
    for (const anchor of bore ? [{ position, normal: toVec3([0, -1]) }] : anchors) {
      const directions = partial ? held : [norm(anchor.normal) > 0 ? normalize(anchor.normal) : AXES[planar ? 1 : 2]]
      for (const direction of directions) holdAt(builder, anchor, direction, unit)
    }
  }
}

/** Bores on one axis take one pin, and so one arrow. */
function arrowPlaces(islands: Island[]): Anchor[] {
  const [{ bore, position }] = islands
  const onAxis = (other: Island): boolean =>
    !!bore && !!other.bore && norm(cross(subtract(other.position, position), bore.axis)) < 0.1 * bore.radius
  if (!islands.every(onAxis)) return islands.slice(0, MAX_ARROWS)
  return [{ position: scale(islands.map((each) => each.position).reduce(add), 1 / islands.length), normal: [0, 0, 0] }]
}

/** One that starts inside, as in a bore, is made long enough to come out of the part, within reason. */
function arrowLength({ position, normal }: Anchor, force: Vec3, { unit, bounds, planar }: Setting): number {
  if (planar || norm(normal) > 0.3) return ARROW_UNITS * unit
  const toSides = normalize(force).map((along, axis) =>
    Math.abs(((along < 0 ? bounds.min : bounds.max)[axis] - position[axis]) / along),
  )
  const way = Math.min(...toSides.filter(Number.isFinite))
  return Math.max(ARROW_UNITS * unit, Math.min(way + 3 * unit, 1.7 * ARROW_UNITS * unit))
}

function drawSurfaceLoad(builder: MeshBuilder, load: LoadSpec, islands: Island[], setting: Setting): Caption[] {
  const { unit, units } = setting
  const captions: Caption[] = []
  const caption = (position: Vec3, value: number, quantity: Quantity): number =>
    captions.push({ position, text: showFigure(value, quantity, units) })
  const places = arrowPlaces(islands)
  for (const force of [load.force, load.bearing].map((given) => toVec3(given ?? [0, 0]))) {
    if (norm(force) === 0) continue
    const ends = places.map(({ position, normal }) =>
      forceArrow(builder, position, normal, force, unit, arrowLength({ position, normal }, force, setting)),
    )
    caption(ends[0], norm(force), 'force')
  }
  const moment = toVec3(Array.isArray(load.moment) ? load.moment : [0, 0, load.moment ?? 0])
  if (norm(moment) > 0) {
    const center = add(places[0].position, scale(places[0].normal, setting.planar ? 0 : 0.6 * unit))
    caption(turnArrow(builder, center, moment, 3.2 * unit, unit), norm(moment), 'moment')
  }
  if (load.pressure) {
    const anchors = islands.flatMap((island) => island.anchors)
    const outside = ({ position, normal }: Anchor, length: number): Vec3 => add(position, scale(normal, length * unit))
    for (const anchor of anchors) {
      const [tail, tip] = load.pressure > 0 ? [2.8, 0] : [0, 2.8]
      arrow(builder, outside(anchor, tail), outside(anchor, tip), 0.6 * unit)
    }
    caption(outside(anchors[2] ?? anchors[0], 4.4), load.pressure, 'stress')
  }
  return captions
}

/** `islands` is empty for a load on the whole part, whose symbol stands beside it. */
export function drawLoad(builder: MeshBuilder, load: LoadSpec, islands: Island[], setting: Setting): Caption[] {
  const { unit, units, bounds, planar } = setting
  const captions = islands.length > 0 ? drawSurfaceLoad(builder, load, islands, setting) : []
  const middle = centerOf(bounds)
  if (planar) middle[2] = bounds.max[2]
  const gravity = toVec3(load.gravity ?? [0, 0])
  if (norm(gravity) > 0) {
    const direction = normalize(gravity)
    const side = across(direction)[0]
    const clear = dot(subtract(bounds.max, bounds.min), toVec3(side.map(Math.abs))) / 2 + 5.5 * unit
    const tail = add(add(middle, scale(side, clear)), scale(direction, (-ARROW_UNITS * unit) / 2))
    builder.sphere(tail, 0.5 * unit)
    const position = forceArrow(builder, tail, [0, 0, 0], gravity, unit)
    captions.push({ position, text: showFigure(norm(gravity), 'acceleration', units) })
  }
  if (load.rotation) {
    const { speed, axis = [0, 0, 1], center = [0, 0] } = load.rotation
    const direction = normalize(toVec3(axis))
    const along = (distance: number): Vec3 =>
      add(toVec3(center), scale(direction, dot(subtract(middle, toVec3(center)), direction) + distance))
    const reach = dot(subtract(bounds.max, bounds.min), toVec3(direction.map(Math.abs))) / 2 + 3 * unit
    builder.cylinder(along(-reach), along(reach + unit), 0.1 * unit, 8)
    const position = turnArrow(builder, along(reach), scale(direction, speed < 0 ? -1 : 1), 2.6 * unit, unit)
    captions.push({ position, text: showFigure(Math.abs(speed), 'angularVelocity', units) })
  }
  return captions
}

/** A remote point, with spokes to the surface that it is tied to. */
export function drawSpider(builder: MeshBuilder, at: Vec3, islands: Island[], radius: number, unit: number): void {
  builder.sphere(at, radius)
  for (const { position } of islands.flatMap(({ anchors }) => anchors)) builder.cylinder(at, position, 0.07 * unit, 6)
}
