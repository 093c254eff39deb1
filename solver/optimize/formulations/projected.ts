import type { Model } from '../../fem/model'
import type { Realization } from '../../fem/state'
import { findBridges } from '../bridges'
import { DesignField } from '../design-field'
import type { Goal } from '../goal'
import { findKeptSolid } from '../kept-solid'
import { SCHEDULE } from '../schedule'
import { hasSettled } from './convergence'
import type { Formulation, Stage } from './formulation'
import { gradientOptimizer } from './gradient-optimizer'
import { adaptMoveLimit, hasStalled } from './move-limit'
import {
  createFilter,
  filterRadius,
  hasLocalResponse,
  penalization,
  solverTolerance,
  usualFamily,
  usualMoveLimit,
  type MethodChoices,
} from './settings'

function robustDesigns(goal: Goal, beta: number): Realization[] | undefined {
  const { objective, limits, rules } = goal
  if (objective.response.judgedOn) return objective.response.judgedOn
  // A compliant mechanism would otherwise hinge on single nodes.
  if (objective.response.signed) return ['eroded', 'nominal', 'dilated']
  // Grey at a hot spot is soft and sheds its stress, but comes out solid. The dilated design shows it so.
  const dilated: Realization[] = hasLocalResponse(goal) && beta >= SCHEDULE.robust.dilatedFromBeta ? ['dilated'] : []
  if (!rules.flat().some((rule) => rule.memberSize ?? rule.holeSize)) {
    return dilated.length > 0 ? ['nominal', ...dilated] : undefined
  }
  const thinnerIsWorse = [objective, ...limits].every(({ response }) => response.geometric || response.solidIsBest)
  return thinnerIsWorse ? ['eroded', ...dilated] : ['eroded', 'nominal']
}

type BetaStep = Pick<Stage, 'beta' | 'iterations' | 'ifGrayer'>

/** β of each stage, its length, and what decides whether it is needed. */
function betaSteps(choices: MethodChoices, goal: Goal, model: Model): BetaStep[] {
  const { opening, intermediate, final, extra, stressSlowdown } = SCHEDULE.continuation
  const radii = model.structures.map(
    ({ part }, i) => filterRadius(choices, part, goal.rules[i], hasLocalResponse(goal)) / part.grid.spacing[0],
  )
  const beta = Math.min(final.maxBeta, Math.max(final.minBeta, final.betaPerRadius * Math.min(...radii)))
  const steps: BetaStep[] = [
    ...opening,
    ...(beta > intermediate.ifFinalAbove ? [intermediate] : []),
    { beta, iterations: final.iterations },
  ]
  if (hasLocalResponse(goal))
    return steps.map(({ beta, iterations }) => ({ beta, iterations: Math.round(stressSlowdown * iterations) }))
  for (let sharper = 2 * beta; sharper <= final.maxBeta; sharper *= 2) steps.push({ ...extra, beta: sharper })
  return steps
}

function stagesOf(choices: MethodChoices, goal: Goal, model: Model): Stage[] {
  const { penalty, gentlePenalty, at } = penalization(choices, usualFamily(model), SCHEDULE.interpolation.voidStiffness)
  const moveLimit = choices.moveLimit ?? usualMoveLimit(goal)
  const { notchRadius } = SCHEDULE.stress
  if (choices.filter === 'sensitivity') {
    const iterations = SCHEDULE.continuation.singleStageIterations
    return [{ interpolation: at(penalty), beta: 0, moveLimit, iterations, continuation: { progress: 1, notchRadius } }]
  }
  const steps = betaSteps(choices, goal, model)
  const certain = steps.filter(({ ifGrayer }) => ifGrayer === undefined).length
  return steps.map(({ beta, iterations, ifGrayer }, i) => ({
    interpolation: at(i === 0 ? gentlePenalty : penalty),
    beta,
    moveLimit: Math.min(moveLimit, SCHEDULE.moveLimit.timesBeta / beta),
    iterations,
    continuation: { progress: Math.min(1, (i + 1) / certain), notchRadius },
    ifGrayer,
    robust: robustDesigns(goal, beta),
  }))
}

/** Where no shape stage follows: a density filter and a Heaviside projection that sharpens by stages. A sensitivity filter has one stage. */
export function projectedFormulation(choices: MethodChoices, goal: Goal, model: Model): Formulation {
  const { thresholdShift, mechanismThresholdShift } = SCHEDULE.robust
  return {
    createOptimizer: gradientOptimizer(choices, goal, model),
    stages: stagesOf(choices, goal, model),
    maxIterations: choices.maxIterations ?? SCHEDULE.maxIterations,
    solverTolerance: solverTolerance(choices, goal),
    createField: (structure, rules) =>
      new DesignField(structure, {
        solid: findKeptSolid(structure, true),
        filter: createFilter(choices, goal, structure, rules),
        filters: choices.filter ?? 'density',
        rules,
        thresholdShift: goal.objective.response.signed ? mechanismThresholdShift : thresholdShift,
      }),
    startingValue: (field, allowed) => field.variableFor(Math.min(SCHEDULE.start.maxDensity, allowed)),
    moveLimitScale: (progress) => adaptMoveLimit(progress, progress.isLastStage && hasStalled(progress.costs)),
    hasConverged: hasSettled,
    findRepairs: ({ structure, solid }) => findBridges(structure, solid),
  }
}
