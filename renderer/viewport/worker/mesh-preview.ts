import { cellCount, cellVolume, MIN_VOLUME_FRACTION, type Grid } from '../../../solver/core/grid'
import { scale, vec3At, type Dimension, type Vec3 } from '../../../solver/core/vector'
import { findThinWalls, type ThinWalls } from '../../../solver/geometry/features/thin-walls'
import { boundsDiagonal, meshBounds, meshVolume } from '../../../solver/geometry/mesh/measure'
import type { TriangleMesh } from '../../../solver/geometry/types'
import { gridAround, gridBounds, voxelize } from '../../../solver/geometry/voxel/voxelize'
import type { DisplayMesh } from '../drawing/scene'
import { buildMesh } from '../geometry/mesh-builder'
import { AXES } from '../setup/symbols'

export interface MeshPreview {
  grid: Grid
  counts: number[]
  /** Estimated from the volume when the grid is too large to draw. */
  elements: number
  /** The outside of the elements that are at least half full. Absent when the grid is too large to draw. */
  blocks?: DisplayMesh
  /** Absent when no wall is thinner than an element. */
  thinWalls?: Omit<ThinWalls, 'points'> & { mesh: DisplayMesh }
}

const MAX_CELLS = 16e6

/** The faces between full and empty cells. Those in a row are joined, since the shader draws the lines between them. */
function blockSurface(full: Uint8Array, { counts, origin, spacing }: Grid): DisplayMesh {
  const strides = [1, counts[0], counts[0] * counts[1]]
  return buildMesh((builder) => {
    for (let axis = 0; axis < 3; axis++) {
      const [u, v] = [(axis + 1) % 3, (axis + 2) % 3]
      const corner = (layer: number, i: number, j: number): Vec3 => {
        const index: Vec3 = [layer, layer, layer]
        ;[index[u], index[v]] = [i, j]
        return index.map((value, each) => origin[each] + value * spacing[each]) as Vec3
      }
      for (let layer = 0; layer <= counts[axis]; layer++) {
        for (let j = 0; j < counts[v]; j++) {
          for (let i = 0, start = 0, open = 0; i <= counts[u]; i++) {
            const cell = layer * strides[axis] + j * strides[v] + i * strides[u]
            const below = layer > 0 ? full[cell - strides[axis]] : 0
            const side = i === counts[u] ? 0 : below - (layer < counts[axis] ? full[cell] : 0)
            if (side === open) continue
            if (open !== 0) {
              const quad = [
                corner(layer, start, j),
                corner(layer, i, j),
                corner(layer, i, j + 1),
                corner(layer, start, j + 1),
              ]
              builder.flat(
                open > 0 ? quad : quad.reverse(),
                [0, 1, 2].map((each) => (each === axis ? open : 0)) as Vec3,
              )
            }
            ;[start, open] = [i, side]
          }
        }
      }
    }
  })
}

const MAX_MARKS = 1200

function markThinWalls(solid: TriangleMesh, grid: Grid): MeshPreview['thinWalls'] {
  const found = findThinWalls(solid, grid)
  if (!found) return undefined
  const { points, ...figures } = found
  const halves = AXES.map((axis) => scale(axis, 0.003 * boundsDiagonal(gridBounds(grid))))
  const mesh = buildMesh((builder) => {
    for (let i = 0; 3 * i < points.length; i += Math.ceil(points.length / 3 / MAX_MARKS)) {
      const [x, y, z] = vec3At(points, i)
      builder.box([x, y, grid.dimension === 2 ? grid.spacing[2] : z], halves)
    }
  })
  return { ...figures, mesh }
}

export function previewMesh(solid: TriangleMesh, dimension: Dimension, elementSize: number): MeshPreview {
  const grid = gridAround(meshBounds(solid), dimension, elementSize)
  const common = { grid, counts: grid.counts.slice(0, dimension), thinWalls: markThinWalls(solid, grid) }
  if (cellCount(grid) > MAX_CELLS) return { ...common, elements: Math.round(meshVolume(solid) / cellVolume(grid)) }
  const volumeFraction = voxelize(solid, grid)
  const full = new Uint8Array(volumeFraction.length)
  let elements = 0
  for (let cell = 0; cell < volumeFraction.length; cell++) {
    if (volumeFraction[cell] > MIN_VOLUME_FRACTION) elements++
    if (volumeFraction[cell] >= 0.5 - 1e-6) full[cell] = 1
  }
  return { ...common, elements, blocks: blockSurface(full, grid) }
}
