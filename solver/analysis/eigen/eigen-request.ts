import { modeStorage, type EigenRequest } from '../../algebra/eigen/lobpcg'
import { unknownCount } from '../../core/grid'
import type { SupportedSystem } from '../supported-system'

/** Asks for `count` modes from the last ones under the same key, however many those were. */
export function eigenRequest({ model, structure }: SupportedSystem, key: string, count: number): EigenRequest {
  const before = model.carried.get(model.variant + key)
  const start = model.carry(key, modeStorage(count, unknownCount(structure.mesh)))
  if (before && before !== start) start.set(before.subarray(0, start.length))
  return { fields: structure.fields, count, start, tolerance: model.tolerance, interrupt: structure.team.interrupt }
}
