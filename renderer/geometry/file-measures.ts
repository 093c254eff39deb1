import type { PartFile } from '../../main/protocol'
import { meshBounds, meshVolume } from '../../solver/geometry/mesh/measure'
import type { Shape } from '../../solver/geometry/types'

/** Points that span a drawing. */
function cornersOf(shape: Shape): number[][] {
  if ('polygon' in shape) return shape.polygon.points
  if ('box' in shape) return [shape.box.min, shape.box.max]
  if ('circle' in shape) return [-1, 1].map((side) => shape.circle.center.map((x) => x + side * shape.circle.radius))
  if ('subtract' in shape) return cornersOf(shape.subtract[0])
  return 'union' in shape ? shape.union.flatMap(cornersOf) : []
}

/** In the file's unit: the sides of the box around it all, and each solid's volume or a drawing's rough area. */
export function measureFile({ solids, outline }: PartFile): { extent: number[]; measures: number[] } {
  const corners = outline ? cornersOf(outline) : solids.flatMap(({ mesh }) => Object.values(meshBounds(mesh)))
  const extent = (outline ? [0, 1] : [0, 1, 2]).map((axis) => {
    const along = corners.map((corner) => corner[axis]).sort((a, b) => a - b)
    return along[along.length - 1] - along[0]
  })
  return { extent, measures: outline ? [extent[0] * extent[1]] : solids.map(({ mesh }) => Math.abs(meshVolume(mesh))) }
}
