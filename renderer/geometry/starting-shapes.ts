import type { Bounds, Dimension } from '../../solver/core/vector'
import { tidy } from '../controls/quantity-text'

/** The largest of 1, 2, 5, 10, 20… that is no more than `value`. */
export function roundDown(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value * (1 + 1e-9)))
  return tidy(decade * ([5, 2].find((step) => step * decade <= value * (1 + 1e-9)) ?? 1))
}

/** A primitive with round numbers, in the middle of the parts and sticking out of them, so that it is seen. */
export function startingShape(kind: string, { bounds, dimension }: { bounds: Bounds; dimension: Dimension }): unknown {
  const axes = [0, 1, 2].slice(0, dimension)
  const radius = roundDown(Math.max(...axes.map((axis) => bounds.max[axis] - bounds.min[axis])) / 6)
  const snap = (value: number): number => tidy((Math.round((10 * value) / radius) * radius) / 10)
  const center = axes.map((axis) => snap(axis === 2 ? bounds.max[2] : (bounds.min[axis] + bounds.max[axis]) / 2))
  const offset = (...steps: number[]): number[] => center.map((x, axis) => tidy(x + radius * steps[axis]))
  if (kind === 'box') return { min: offset(-1, -1, -1), max: offset(1, 1, 1) }
  if (kind === 'sphere' || kind === 'circle') return { center, radius }
  if (kind === 'cylinder') return { from: offset(0, 0, -2), to: offset(0, 0, 1), radius }
  if (kind !== 'polygon') return undefined
  const points = [offset(-1, -1, -1), offset(1, -1, -1), offset(0, 1, -1)]
  return dimension === 2 ? { points } : { points, extrude: [0, 0, 2 * radius] }
}
