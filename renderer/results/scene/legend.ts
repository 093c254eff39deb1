import { showNumber } from '../../charts/shown-unit'
import type { Case } from '../cases'
import { valueAtFraction } from './contour'
import type { Coloring } from './result-scene'

export interface Legend {
  title: string
  unit: string
  /** Evenly spaced, from the low end to the high one. */
  ticks: string[]
}

const TICKS = 6

export function legendOf({ field, scale, unit }: Coloring, { relative }: Case): Legend {
  return {
    title: relative && field.quantity === 'length' ? 'Mode shape' : field.name,
    unit: relative ? 'fraction of the largest' : unit.name,
    ticks: Array.from({ length: TICKS }, (_, i) => showNumber(valueAtFraction(scale, i / (TICKS - 1)), unit, 3)),
  }
}

export function deformationNote({ relative }: Case, exaggeration: number): string | undefined {
  if (exaggeration === 0 || relative) return undefined
  return exaggeration === 1 ? 'True scale' : `Deformation ×${showNumber(exaggeration, undefined, 2)}`
}
