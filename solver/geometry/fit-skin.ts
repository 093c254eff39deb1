import { addScaled } from '../core/arrays'
import type { Interrupt } from '../core/errors'
import type { Grid } from '../core/grid'
import type { DensityField } from './density-field'
import { traceSkin, type Skin } from './skin'

const FAIRING_ROUNDS = 5
const RESTORING_STEPS = 3
const SPREADING_ROUNDS = 2
const GAIN = 1.2
/** In cells. */
const LONGEST_STEP = 0.15

/**
 * A smooth skin at a level of the density. Tracing and smoothing both cut corners, which thins a strut of two cells
 * by an eighth, so the skin is then moved until the cells around it hold the material that the density gives them.
 */
export function fitSkin(field: DensityField, level: number, smoothing: number, interrupt: Interrupt): Skin {
  const wanted = field.centeredOn(level)
  const skin = traceSkin(wanted, field.grid)
  const { positions } = skin
  const neighborhood = skin.neighborhood()
  const rounds = smoothing * skin.roundsPerCell
  neighborhood.fair(positions, FAIRING_ROUNDS * rounds)
  for (let step = 0; step < RESTORING_STEPS; step++) {
    interrupt()
    const missing = skin.shares()
    for (let at = 0; at < missing.length; at++) missing[at] = wanted[at] - missing[at]
    const moves = skin.normals().normals
    interpolate(missing, field.grid, positions).forEach((value, vertex) => {
      const distance = Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, GAIN * value))
      for (let axis = 0; axis < 3; axis++) moves[3 * vertex + axis] *= distance
    })
    neighborhood.relax(moves, new Array<number>(Math.ceil(SPREADING_ROUNDS * rounds)).fill(0.7))
    addScaled(positions, 1, moves)
  }
  return skin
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
