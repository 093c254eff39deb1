import { InputError, type Warn } from '../../core/errors'
import { toVec3 } from '../../core/vector'
import { meshBounds } from '../../geometry/mesh/measure'
import { formatPoint, polygonAreaVector, type Vec2 } from '../../geometry/mesh/polygon'
import type { Shape } from '../../geometry/types'
import type { Curve } from './join-curves'

const TESTED_POINTS = 16

function isInside([x, y]: Vec2, outline: Vec2[]): boolean {
  let inside = false
  for (let i = 0, before = outline.length - 1; i < outline.length; before = i++) {
    const [a, b] = [outline[before], outline[i]]
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1])) inside = !inside
  }
  return inside
}

/** A loop directly inside material is a hole, and a loop inside a hole is material again. */
export function nestLoops(curves: Curve[], fileName: string, warn: Warn): Shape {
  const loops = curves
    .map(({ points, circle }) => {
      const corners = points.map(toVec3)
      const shape: Shape = circle ? { circle } : { polygon: { points } }
      const bounds = meshBounds({ positions: Float64Array.from(corners.flat()) })
      return {
        points,
        shape,
        ...bounds,
        area: Math.abs(polygonAreaVector(corners)[2]),
        holes: [] as Shape[],
        isHole: false,
      }
    })
    .sort((a, b) => b.area - a.area)
  loops.forEach((loop, index) => {
    const stride = Math.ceil(loop.points.length / TESTED_POINTS)
    const tested = loop.points.filter((_, i) => i % stride === 0)
    for (let other = index - 1; other >= 0; other--) {
      const outer = loops[other]
      if ([0, 1].some((axis) => loop.min[axis] > outer.max[axis] || loop.max[axis] < outer.min[axis])) continue
      const inside = tested.filter((point) => isInside(point, outer.points))
      if (inside.length === 0) continue
      if (inside.length < tested.length) {
        const place = formatPoint(inside[0])
        throw new InputError(`${fileName} has outlines that cross near ${place}. Trim them to one outline.`)
      }
      loop.isHole = !outer.isHole
      if (loop.isHole) outer.holes.push(loop.shape)
      break
    }
  })
  const pieces = loops
    .filter(({ isHole }) => !isHole)
    .map(({ shape, holes }): Shape => (holes.length > 0 ? { subtract: [shape, ...holes] } : shape))
  if (pieces.length === 1) return pieces[0]
  warn(`${fileName} outlines ${pieces.length} separate pieces. If one is a frame or another view, remove it.`)
  return { union: pieces }
}
