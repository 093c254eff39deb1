import { cellVolume, type Grid } from '../../../solver/core/grid'
import { boxMesh } from '../../../solver/geometry/mesh/primitives'
import type { TriangleMesh } from '../../../solver/geometry/types'
import { DensityField } from '../../../solver/geometry/voxel/density-field'
import { isosurface } from '../../../solver/geometry/voxel/isosurface'
import { gridBounds, voxelize } from '../../../solver/geometry/voxel/voxelize'
import type { DisplayMesh } from '../drawing/scene'
import { dice } from '../geometry/dice'
import { toDisplayMesh } from '../geometry/display-mesh'

/** An optimized surface is curved all over, so that only a sharper bend than a CAD part's is an edge. */
export const ORGANIC_CREASE_DEGREES = 50

/**
 * The level at which to draw a design: a half once it is crisp. A gray one would have nothing above a half, so it gets
 * the level that takes in as many cells as it has material for, and more the grayer it is, to keep its faint members.
 */
export function keepingLevel(density: Uint8Array): number {
  const counts = new Float64Array(256)
  for (let cell = 0; cell < density.length; cell++) counts[density[cell]]++
  const material = counts.reduce((sum, count, value) => sum + count * (1 - (1 - value / 255) ** 2), 0)
  let value = 255
  for (let above = counts[value]; above < material && value > 1;) above += counts[--value]
  // Well below a plateau, such as the even start, whose surface would else run through the cells' centres.
  return Math.min(127.5, counts[value] > material / 2 ? 0.6 * value : value - 0.5)
}

/** `counted` is 1 for each cell inside the shape. A 2D design is shaded on a plate, which is all that this gives of it. */
export function liveSurface(grid: Grid, density: Uint8Array): { surface: DisplayMesh; counted: Uint8Array } {
  const level = keepingLevel(density)
  const counted = density.map((value) => (value > level ? 1 : 0))
  const { min, max } = gridBounds(grid)
  if (grid.dimension === 2) return { surface: dice(toDisplayMesh(boxMesh(min, max)), grid), counted }
  const surface = toDisplayMesh(isosurface(density, grid, level), 60)
  return { surface: { ...surface, edges: new Uint32Array() }, counted }
}

/** A quick surface at another level than `ownLevel`, and an estimate of the volume that it gains. */
export function cutPreview(
  designSpace: TriangleMesh,
  grid: Grid,
  { density, level: ownLevel }: { density: Float32Array; level: number },
  level: number,
): { surface: DisplayMesh; gain: number } {
  const volumeFraction = voxelize(designSpace, grid)
  const curve = new DensityField(grid, density, volumeFraction, undefined).volumeCurve()
  const volumeAt = (at: number): number => cellVolume(grid) * curve[Math.round(at * (curve.length - 1))]
  // Bent as the exporter bends it, so that the level becomes a half.
  const field = density.map((value, cell) => {
    const inside = value * (1 - level)
    return Math.min(volumeFraction[cell], inside / (inside + (1 - value) * level))
  })
  const surface = toDisplayMesh(isosurface(field, grid, 0.5), 60)
  return { surface, gain: volumeAt(level) - volumeAt(ownLevel) }
}
