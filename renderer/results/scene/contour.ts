import { elementCenter, nodePosition, pointCounts, type Grid, type GridMesh } from '../../../solver/core/grid'
import { scale, subtract, type Vec3 } from '../../../solver/core/vector'
import type { Contour } from '../../viewport/drawing/scene'
import { memo } from '../../viewport/memo'

/** A number for each element of a mesh, or for each node. NaN where there is none. */
export interface MeshValues {
  mesh: GridMesh
  values: Float32Array
  nodal: boolean
}

export interface ColorScale {
  low: number
  high: number
  logarithmic: boolean
}

export interface Extremes {
  least: number
  most: number
  leastPositive: number
  leastAt: number
  mostAt: number
}

/** Of the finite values. With none, `least` is above `most`. */
export const extremesOf = memo((values: Float32Array): Extremes => {
  const found = { least: Infinity, most: -Infinity, leastPositive: Infinity, leastAt: 0, mostAt: 0 }
  for (let i = 0; i < values.length; i++) {
    const value = values[i]
    if (!Number.isFinite(value)) continue
    if (value < found.least) [found.least, found.leastAt] = [value, i]
    if (value > found.most) [found.most, found.mostAt] = [value, i]
    if (value > 0 && value < found.leastPositive) found.leastPositive = value
  }
  return found
})

const MAX_DECADES = 12

export function colorScale(all: Extremes[], logarithmic = false): ColorScale {
  const high = Math.max(...all.map(({ most }) => most))
  if (logarithmic && high > 0) {
    const low = Math.max(Math.min(...all.map(({ leastPositive }) => leastPositive)), high / 10 ** MAX_DECADES)
    return { low: Math.min(low, high / 10), high, logarithmic }
  }
  // From zero, so that an even field looks even.
  const low = Math.min(0, ...all.map(({ least }) => least))
  return { low, high: high > low ? high : low + 1, logarithmic: false }
}

export const valueAtFraction = ({ low, high, logarithmic }: ColorScale, fraction: number): number =>
  logarithmic ? low * (high / low) ** fraction : low + fraction * (high - low)

export const positionOf = ({ mesh, nodal }: MeshValues, index: number): Vec3 =>
  nodal ? nodePosition(mesh, index) : elementCenter(mesh, index)

/** Every graphics card with WebGL 2 that we know of takes this many. */
const MAX_TEXELS_ACROSS = 2048

/** Halves the texture along any axis that is too long. */
function fitted(contour: Contour): Contour {
  const axis = contour.counts.findIndex((count) => count > MAX_TEXELS_ACROSS)
  if (axis < 0) return contour
  const from = contour.counts
  const counts = from.map((count, i) => (i === axis ? Math.ceil(count / 2) : count)) as Vec3
  const stride = 2 * from.slice(0, axis).reduce((a, b) => a * b, 1)
  const texels = new Uint8Array(2 * counts[0] * counts[1] * counts[2])
  contour.texels.forEach((value, i) => {
    const line = Math.floor(i / stride)
    const to = (Math.floor(line / from[axis]) * counts[axis] + ((line % from[axis]) >> 1)) * stride + (i % stride)
    texels[to] = Math.max(texels[to], value)
  })
  const extent = contour.extent.map((length, i) => (i === axis ? (length * 2 * counts[i]) / from[i] : length)) as Vec3
  return fitted({ ...contour, counts, extent, texels })
}

function overGrid({ origin, spacing }: Grid, counts: Vec3, nodal: boolean, texels: Uint8Array): Contour {
  const extent = counts.map((count, axis) => count * spacing[axis]) as Vec3
  return fitted({ origin: nodal ? subtract(origin, scale(spacing, 0.5)) : origin, extent, counts, texels })
}

/** The true surface runs through elements that have no value, so those take a neighbour's. */
function spread(texels: Uint16Array, counts: Vec3): void {
  for (let axis = 0, stride = 1; axis < 3; stride *= counts[axis++]) {
    const before = texels.slice()
    const block = stride * counts[axis]
    for (let start = 0; start < texels.length; start += block) {
      for (let low = start, high = start + stride; high < start + block; low++, high++) {
        if (before[low] === 0) texels[low] = Math.max(texels[low], before[high])
        else if (before[high] === 0) texels[high] = before[low]
      }
    }
  }
}

/** With `opacity`, a byte for each grid cell, each texel's weight is that of its cell. */
export function buildContour({ mesh, values, nodal }: MeshValues, colors: ColorScale, opacity?: Uint8Array): Contour {
  const { grid } = mesh
  const counts = nodal ? pointCounts(grid) : grid.counts
  const places = nodal ? mesh.points : mesh.cells
  const texels = new Uint8Array(2 * counts[0] * counts[1] * counts[2])
  const { logarithmic } = colors
  const [low, high] = [colors.low, colors.high].map((end) => (logarithmic ? Math.log(end) : end))
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue
    const fraction = ((logarithmic ? Math.log(Math.max(values[i], 0)) : values[i]) - low) / (high - low)
    texels[2 * places[i]] = Math.round(255 * Math.max(0, Math.min(1, fraction)))
    texels[2 * places[i] + 1] = 255
  }
  spread(new Uint16Array(texels.buffer), counts)
  if (opacity) {
    const [nx, ny] = grid.counts
    for (let texel = 0; 2 * texel < texels.length; texel++) {
      const cell = Math.min(texel % counts[0], nx - 1) + nx * Math.min(Math.floor(texel / counts[0]), ny - 1)
      texels[2 * texel] = Math.round((texels[2 * texel] * opacity[cell]) / 255)
      texels[2 * texel + 1] = opacity[cell]
    }
  }
  return overGrid(grid, counts, nodal, texels)
}

/** A 2D design in one colour, which is the fainter the less dense. */
export function densityContour(density: Uint8Array, grid: Grid): Contour {
  const texels = new Uint8Array(2 * density.length)
  density.forEach((value, cell) => (texels[2 * cell + 1] = value))
  return { ...overGrid(grid, grid.counts, false, texels), plain: true }
}
