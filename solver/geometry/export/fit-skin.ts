import type { Interrupt } from '../../core/errors'
import type { Grid } from '../../core/grid'
import type { DensityField } from '../voxel/density-field'
import { traceSkin, type Skin } from './skin'

/** Stages of smoothing, and the rounds of fairing and of spreading in each. An outline's points are closer together. */
const SCHEDULES = {
  2: { stages: 12, fairing: 40, spreading: 30 },
  3: { stages: 3, fairing: 6, spreading: 6 },
}
/** In cells: how far smoothing may take the skin from the traced level, and one step of restoring may move it. */
const LEASH = 0.25
const RESTORING_STEPS = 2
/** A vertex sees less than all of a flat wall's missing volume. A higher gain overshoots on thin struts. */
const RESTORING_GAIN = 1.2

/**
 * A smooth skin at a level of the density. Tracing cuts corners, which thins a strut of two cells by an eighth, so
 * the skin is then moved until the cells around it hold the material that the density gives them.
 */
export function fitSkin(field: DensityField, level: number, smoothing: number, interrupt: Interrupt): Skin {
  const wanted = field.centeredOn(level)
  const skin = traceSkin(wanted, field.grid)
  const { positions } = skin
  const neighborhood = skin.neighborhood()
  const { stages, fairing, spreading } = SCHEDULES[field.grid.dimension]
  const traced = positions.slice()
  const leash = LEASH * Math.sqrt(Math.min(smoothing, 4))
  for (let stage = 0; stage < stages * smoothing; stage++) {
    interrupt()
    neighborhood.fair(positions, fairing)
    // Drift that a whole neighbourhood shares is shrinking, and is undone. What is left evens out the cells' steps.
    const { normals } = skin.normals()
    const drifts = alongNormals(positions, traced, normals)
    const shared = drifts.slice()
    neighborhood.spread(shared, spreading)
    for (let i = 0; i < drifts.length; i++) drifts[i] = limit(drifts[i] - shared[i], leash) - drifts[i]
    moveAlong(positions, normals, drifts)
  }
  if (smoothing > 0) neighborhood.fair(positions, fairing / 3)
  const { normals } = skin.normals()
  // Only the cells that the skin decides count, or its corners beyond the design space would swell the faces nearby.
  const evened = (values: Float32Array): Float64Array => {
    const atVertices = interpolate(values, field.grid, positions)
    neighborhood.spread(atVertices, 2 * spreading * Math.max(1, smoothing))
    return atVertices
  }
  const weights = evened(field.free)
  for (let step = 0; step < RESTORING_STEPS; step++) {
    interrupt()
    const missing = skin.volumeFractions()
    for (let at = 0; at < missing.length; at++) missing[at] = (wanted[at] - missing[at]) * field.free[at]
    const moves = evened(missing)
    for (let i = 0; i < moves.length; i++)
      moves[i] = limit((RESTORING_GAIN * moves[i]) / Math.max(weights[i], 0.2), LEASH)
    moveAlong(positions, normals, moves)
  }
  return skin
}

const limit = (value: number, most: number): number => Math.max(-most, Math.min(most, value))

function alongNormals(positions: Float64Array, from: Float64Array, normals: Float64Array): Float64Array {
  const distances = new Float64Array(positions.length / 3)
  for (let at = 0; at < positions.length; at++) distances[(at / 3) | 0] += (positions[at] - from[at]) * normals[at]
  return distances
}

function moveAlong(positions: Float64Array, normals: Float64Array, distances: Float64Array): void {
  for (let at = 0; at < positions.length; at++) positions[at] += distances[(at / 3) | 0] * normals[at]
}

/** A cell field at packed points in units of cells, linear between the centres. */
export function interpolate(values: Float32Array, { dimension, counts }: Grid, points: Float64Array): Float64Array {
  const [nx, ny, nz] = counts
  const layer = dimension === 3 ? nx * ny : 0
  const result = new Float64Array(points.length / 3)
  const inRow = (at: number, u: number): number => values[at] + u * (values[at + 1] - values[at])
  for (let point = 0; point < result.length; point++) {
    const x = points[3 * point] - 0.5
    const y = points[3 * point + 1] - 0.5
    const z = points[3 * point + 2] - 0.5
    const i = Math.max(0, Math.min(nx - 2, x | 0))
    const j = Math.max(0, Math.min(ny - 2, y | 0))
    const k = Math.max(0, Math.min(nz - 2, z | 0))
    const at = i + nx * j + layer * k
    const below = inRow(at, x - i) * (j + 1 - y) + inRow(at + nx, x - i) * (y - j)
    const above = inRow(at + layer, x - i) * (j + 1 - y) + inRow(at + layer + nx, x - i) * (y - j)
    result[point] = below + (z - k) * (above - below)
  }
  return result
}
