import { InputError } from '../../core/errors'
import type { Model } from '../../fem/model'
import type { Goal } from '../goal'
import { Gcmma } from '../optimizers/gcmma'
import { Mma } from '../optimizers/mma'
import { OptimalityCriteria } from '../optimizers/optimality-criteria'
import type { Optimizer } from '../optimizers/optimizer'
import { METHOD_PATH, type MethodChoices } from './settings'

/** The optimizer for a formulation whose densities are continuous. */
export function gradientOptimizer({ optimizer, filter }: MethodChoices, goal: Goal, model: Model): () => Optimizer {
  const [limit, ...others] = goal.limits
  const oneVolumeLimit = others.length === 0 && limit?.response.volumeOf !== undefined && limit.max !== undefined
  const eachPartLimited =
    goal.limits.length === model.structures.length &&
    goal.limits.every(({ response, max }) => response.volumeOf?.length === 1 && max !== undefined) &&
    new Set(goal.limits.flatMap(({ response }) => response.volumeOf)).size === goal.limits.length
  const suitsCriteria = oneVolumeLimit || eachPartLimited
  if (optimizer === 'oc' && !suitsCriteria) {
    const reason = 'is "oc", which takes only one upper limit on volume or mass for each part. Use "mma".'
    throw new InputError(reason, [...METHOD_PATH, 'optimizer'])
  }
  const chosen = optimizer ?? (filter === 'sensitivity' && suitsCriteria ? 'oc' : 'mma')
  if (chosen === 'oc') return () => new OptimalityCriteria()
  return () => new (chosen === 'gcmma' ? Gcmma : Mma)(model.state, model.services.compute.vectorOps)
}
