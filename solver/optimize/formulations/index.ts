import { InputError } from '../../core/errors'
import type { Model } from '../../fem/model'
import type { MethodSpec } from '../../study/schema/optimization'
import { hasShapeStage } from '../../study/verification'
import { layoutFormulation } from './layout'
import type { Goal } from '../goal'
import { besoFormulation } from './beso'
import type { Formulation } from './formulation'
import { withPreset } from './presets'
import { projectedFormulation } from './projected'
import { METHOD_PATH } from './settings'
import { textbookFormulation } from './textbook'

export function chooseFormulation(spec: MethodSpec, goal: Goal, model: Model): Formulation {
  const choices = withPreset(spec, goal, model)
  const { filter, projection, optimizer } = choices
  if (filter === 'sensitivity' && projection) {
    const reason = 'needs the density filter. Remove it, or use "filter": "density".'
    throw new InputError(reason, [...METHOD_PATH, 'projection'])
  }
  const keepsRules = projection !== false && filter !== 'sensitivity' && optimizer !== 'beso' && optimizer !== 'oc'
  if (goal.rules.flat().length > 0 && !keepsRules) {
    const reason = 'cannot keep manufacturing rules. Use the density filter, projection, and "mma" or "gcmma".'
    throw new InputError(reason, METHOD_PATH)
  }
  if (optimizer === 'beso') return besoFormulation(choices, goal, model)
  // The other optimizers know nothing of wishes and their prices.
  const findsLayout = projection !== false && filter !== 'sensitivity' && (optimizer ?? 'mma') === 'mma'
  if (findsLayout && hasShapeStage(model.study)) return layoutFormulation(choices, goal, model)
  return (projection === false ? textbookFormulation : projectedFormulation)(choices, goal, model)
}
