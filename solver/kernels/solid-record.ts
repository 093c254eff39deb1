import type { Dimension } from '../core/vector'
import type { Address, Arena } from '../runtime/heap'
import { lameConstants } from './element-matrices'

/** As in assembly/material-point.ts. */
const POINT_BYTES = 27456

export interface SolidDescription {
  model: 'stVenantKirchhoff' | 'neoHookean'
  poissonsRatio: number
  dimension: Dimension
  imperfection?: Address
  /** Of the design grid's elements. */
  grid?: { pointVolume: number; lowCorners: Address; derivatives: Address }
}

/** Writes the class `Solid` of assembly/material-point.ts, for so many tasks. */
export function stageSolid(arena: Arena, tasks: number, solid: SolidDescription): Address {
  const { model, poissonsRatio, dimension, imperfection = 0, grid } = solid
  const { lambda, mu } = lameConstants(3, poissonsRatio)
  const record = arena.copyDoubles([lambda, mu, grid?.pointVolume ?? 0, 0, 0, 0])
  const addresses = [grid?.lowCorners ?? 0, grid?.derivatives ?? 0, imperfection, arena.zeros(POINT_BYTES * tasks)]
  arena.heap.integers(record + 24, 6).set([dimension, Number(model === 'neoHookean'), ...addresses])
  return record
}
