import type { StudyPath } from '../../../solver/core/errors'
import { add, normalize, scale, subtract, toVec3, type Vec3 } from '../../../solver/core/vector'
import { centroid, perpendiculars } from '../../../solver/geometry/mesh/polygon'
import type { ShapeSpec } from '../../../solver/study/schema/shapes'
import { isObject } from '../../study/json'
import { AXES } from './symbols'

/** A number of the study and its new value. The path starts at the shape or point. */
export type Change = [path: StudyPath, value: number]

/** Something to drag: along one direction, or in the plane of two. */
export interface Handle {
  label: string
  /** An `arrow` moves the whole, and starts at `at`. */
  kind: 'arrow' | 'knob'
  at: Vec3
  directions: Vec3[]
  /** The axis whose colour it has. */
  axis?: number
  /** For a distance along each direction. */
  changes(distances: number[]): Change[]
}

type Point = [path: StudyPath, coordinates: number[]]

function shift(points: Point[], directions: Vec3[]): Handle['changes'] {
  return (distances) => {
    const offset = directions.map((direction, i) => scale(direction, distances[i])).reduce(add)
    return points.flatMap(([path, point]) =>
      point.flatMap((value, axis): Change[] => (offset[axis] === 0 ? [] : [[[...path, axis], value + offset[axis]]])),
    )
  }
}

function moveHandles(points: Point[]): Handle[] {
  const at = centroid(points.map(([, point]) => toVec3(point)))
  const axes = AXES.slice(0, points[0][1].length)
  const arrows = axes.map((direction, axis): Handle => {
    const label = `Move along ${'xyz'[axis]}`
    return { label, kind: 'arrow', at, axis, directions: [direction], changes: shift(points, [direction]) }
  })
  return axes.length === 2
    ? [...arrows, { label: 'Move', kind: 'knob', at, directions: axes, changes: shift(points, axes) }]
    : arrows
}

function radiusHandle(path: StudyPath, center: Vec3, radius: number, direction: Vec3): Handle {
  const changes = ([distance]: number[]): Change[] =>
    radius + distance > 1e-9 * radius ? [[[...path, 'radius'], radius + distance]] : []
  return { label: 'Radius', kind: 'knob', at: add(center, scale(direction, radius)), directions: [direction], changes }
}

function boxHandles({ min, max }: NonNullable<ShapeSpec['box']>): Handle[] {
  const middle = centroid([toVec3(min), toVec3(max)])
  const sides = min.flatMap((low, axis) =>
    (['min', 'max'] as const).map((side): Handle => {
      const start = side === 'min' ? low : max[axis]
      const stop = (value: number): number => (side === 'min' ? Math.min(value, max[axis]) : Math.max(value, low))
      return {
        label: `${side === 'min' ? 'Low' : 'High'} ${'xyz'[axis]} side`,
        kind: 'knob',
        axis,
        at: toVec3(middle.map((value, each) => (each === axis ? start : value))),
        directions: [AXES[axis]],
        changes: ([distance]) => [[['box', side, axis], stop(start + distance)]],
      }
    }),
  )
  return [
    ...moveHandles([
      [['box', 'min'], min],
      [['box', 'max'], max],
    ]),
    ...sides,
  ]
}

function cylinderHandles({ from, to, radius }: NonNullable<ShapeSpec['cylinder']>): Handle[] {
  const axis = normalize(subtract(toVec3(to), toVec3(from)))
  const ends: Point[] = [
    [['cylinder', 'from'], from],
    [['cylinder', 'to'], to],
  ]
  if (Number.isNaN(axis[0])) return moveHandles(ends.slice(1))
  const knobs = ends.map((end, i): Handle => {
    return {
      label: i === 0 ? 'Start' : 'End',
      kind: 'knob',
      at: toVec3(end[1]),
      directions: [axis],
      changes: shift([end], [axis]),
    }
  })
  const middle = centroid([toVec3(from), toVec3(to)])
  return [...moveHandles(ends), ...knobs, radiusHandle(['cylinder'], middle, radius, perpendiculars(axis)[0])]
}

function polygonHandles({ points }: NonNullable<ShapeSpec['polygon']>): Handle[] {
  const corners = points.map((point, i): Point => [['polygon', 'points', i], point])
  // The corners of a slanted outline would leave its plane.
  const level = [2, 1, 0].find((axis) => points.every((point) => point[axis] === points[0][axis]))
  const directions = AXES.filter((_, axis) => axis !== level)
  const knobs = corners.map((corner, i): Handle => {
    return {
      label: `Corner ${i + 1}`,
      kind: 'knob',
      at: toVec3(corner[1]),
      directions,
      changes: shift([corner], directions),
    }
  })
  return [...moveHandles(corners), ...(level === undefined ? [] : knobs)]
}

/** For a point or a primitive shape whose quantities are numbers. Anything else has none. */
export function handlesOf(value: unknown): Handle[] {
  if (Array.isArray(value)) return value.length > 1 && value.every(Number.isFinite) ? moveHandles([[[], value]]) : []
  const shape: ShapeSpec = isObject(value) ? value : {}
  if (shape.box) return boxHandles(shape.box)
  if (shape.cylinder) return cylinderHandles(shape.cylinder)
  if (shape.polygon) return polygonHandles(shape.polygon)
  const kind = shape.sphere ? 'sphere' : 'circle'
  const round = shape[kind]
  if (!round) return []
  const { center, radius } = round
  return [
    ...moveHandles([[[kind, 'center'], center]]),
    radiusHandle([kind], toVec3(center), radius, scale(AXES[0], -1)),
  ]
}
