import type { StudyJson } from '../../main/protocol'
import type { Dimension } from '../../solver/core/vector'
import { tidy } from '../controls/quantity-text'
import { STARTING_MATERIAL } from '../materials/library'
import { withItem, type Edit } from '../study/items'
import type { JsonObject } from '../study/json'

/** Enough to see a design in about a minute. */
const STARTING_ELEMENTS = { 2: 8000, 3: 25_000 }
const SIZE_STEPS = [1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10]

/** The nearest size that a person would choose. */
export function roundSize(size: number): number {
  const decade = 10 ** Math.floor(Math.log10(size))
  const gap = (step: number): number => Math.abs(Math.log((step * decade) / size))
  return tidy(decade * SIZE_STEPS.reduce((best, step) => (gap(step) < gap(best) ? step : best)))
}

/** `measure` is the part's volume, or its area in 2D. */
export const startingElementSize = (measure: number, dimension: Dimension): number =>
  roundSize((measure / STARTING_ELEMENTS[dimension]) ** (1 / dimension))

export const STARTING_GOAL = {
  minimize: { response: 'compliance' },
  constraints: [{ response: 'volumeFraction', max: 0.3 }],
}

/** The first part of a study brings the usual goal with it. */
export function withPart(json: StudyJson, name: string, part: JsonObject): Edit {
  const first = json.parts === undefined && json.mechanism === undefined
  const start = first ? { ...json, parts: [], optimization: json.optimization ?? STARTING_GOAL } : json
  return withItem(start, ['parts'], { ...part, material: part.material ?? STARTING_MATERIAL }, name)
}

/** All such sizes in a range, ascending. */
export function roundSizes(least: number, most: number): number[] {
  const sizes = new Set<number>()
  for (let size = least; size > 0 && size <= most; size *= 1.05) sizes.add(roundSize(size))
  return [...sizes]
}
