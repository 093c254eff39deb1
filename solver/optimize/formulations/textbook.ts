import { VOID_STIFFNESS } from '../../fem/materials/interpolation'
import type { Model } from '../../fem/model'
import { DesignField } from '../design-field'
import type { Goal } from '../goal'
import { findKeptSolid } from '../kept-solid'
import { SCHEDULE } from '../schedule'
import type { Formulation } from './formulation'
import { gradientOptimizer } from './gradient-optimizer'
import { createFilter, penalization, solverTolerance, type MethodChoices } from './settings'

/** As in Andreassen et al. (2011): a uniform start, a constant penalty and move limit, and nothing kept solid unasked. */
export function textbookFormulation(choices: MethodChoices, goal: Goal, model: Model): Formulation {
  const createOptimizer = gradientOptimizer(choices, goal, model)
  const { penalty, at } = penalization(choices, 'simp', VOID_STIFFNESS)
  return {
    createOptimizer,
    stages: [
      {
        interpolation: at(penalty),
        beta: 0,
        moveLimit: choices.moveLimit ?? SCHEDULE.moveLimit.usual,
        iterations: SCHEDULE.continuation.singleStageIterations,
        continuation: { progress: 1, notchRadius: SCHEDULE.stress.notchRadius },
      },
    ],
    maxIterations: choices.maxIterations ?? SCHEDULE.maxIterations,
    solverTolerance: solverTolerance(choices, goal),
    createField: (structure, rules) =>
      new DesignField(structure, {
        solid: findKeptSolid(structure, false),
        filter: createFilter(choices, goal, structure, rules),
        filters: choices.filter ?? 'density',
      }),
    startingValue: (_field, allowed) => allowed,
    moveLimitScale: () => 1,
    hasConverged: ({ costs, state }) => costs.length > 1 && state.movingFraction <= (choices.stopFraction ?? 0),
    findRepairs: () => [],
  }
}
