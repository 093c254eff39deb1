import { fading, simp, withFloor, linear, type Interpolation } from '../../fem/materials/interpolation'
import type { Model } from '../../fem/model'
import type { Realization } from '../../fem/state'
import { DesignField } from '../design-field'
import type { Goal } from '../goal'
import { findKeptSolid } from '../kept-solid'
import { DensityFilter } from '../maps/filter'
import { asksForStiffness, violation } from '../measure'
import { radiusForSizes, type Rule } from '../rules/rule'
import { SCHEDULE } from '../schedule'
import type { Formulation, Stage } from './formulation'
import { gradientOptimizer } from './gradient-optimizer'
import { memberThickness } from './member-scale'
import { adaptMoveLimit, hasStalled } from './move-limit'
import { filterRadius, penalization, solverTolerance, type MethodChoices } from './settings'
import { Steerer } from './steering'

const { layout, interpolation, robust } = SCHEDULE

/** What is analysed is thinner than what is cut. So a member that counts is there, and a gap that is there counts. */
function robustDesigns({ objective, limits }: Goal): Realization[] {
  if (objective.response.judgedOn) return objective.response.judgedOn
  if (objective.response.signed) return ['eroded', 'nominal', 'dilated']
  const isTuned = limits.some(({ response, min, max }) => !response.geometric && min !== undefined && max !== undefined)
  return isTuned ? ['nominal'] : ['eroded']
}

/** Under inertia loads. Void weighs nothing, so it needs no stiffness of its own, with which RAMP spans openings. */
function weightlessVoid(penalty: number): Interpolation {
  return {
    stiffness: withFloor(simp(penalty), interpolation.voidStiffness),
    mass: fading({ stiffness: simp(interpolation.penalty.simp), mass: linear }, 'mass'),
  }
}

/** Of the limits that are only wishes in a layout. */
const worstMiss = ({ limits }: Goal, values: number[]): number =>
  Math.max(0, ...limits.map((limit, i) => (asksForStiffness(limit) ? violation(limit, values[i]) : 0)))

function stagesOf(choices: MethodChoices, goal: Goal, model: Model): Stage[] {
  const isWeighed = !choices.interpolation && model.structures.some(({ hasInertiaLoads }) => hasInertiaLoads)
  const own = isWeighed ? { ...choices, interpolationAt: weightlessVoid } : choices
  const { penalty, gentlePenalty, at } = penalization(own, 'simp', interpolation.voidStiffness)
  return layout.stages.map(({ beta, iterations, phase }, i) => ({
    interpolation: at(i === 0 ? gentlePenalty : penalty),
    beta,
    moveLimit: Math.min(choices.moveLimit ?? SCHEDULE.moveLimit.usual, SCHEDULE.moveLimit.timesBeta / beta),
    iterations,
    continuation: {
      progress: (i + 1) / layout.stages.length,
      notchRadius: SCHEDULE.stress.notchRadius,
      fillet: layout.fillet,
    },
    robust: i > 0 ? robustDesigns(goal) : undefined,
    isGuided: true,
    erodesGuidesAlone: goal.guides.length > 0 && goal.rules.flat().some((rule) => rule.memberSize),
    isWhole: phase === 'holding' && goal.objective.response.volumeOf !== undefined,
  }))
}

/** The default under verification: a robust projection that finds where members go, and leaves their sizes to the shape stage. */
export function layoutFormulation(choices: MethodChoices, goal: Goal, model: Model): Formulation {
  const fields: DesignField[] = []
  const state = model.state.declare('layout', () => ({ stage: 0, radii: [] as number[], held: 0 }))
  const steerer = new Steerer(goal, fields, state)
  // The filter follows the members that the volume allows, or the projection would erase them.
  const radiusOf = (field: DesignField, rules: Rule[], stage: number): number => {
    const { part, grid } = field.structure
    const willShrink = layout.stages[stage].phase === 'holding' && goal.objective.response.volumeOf !== undefined
    const widest = filterRadius(choices, part, [], false) * (willShrink ? layout.heldRadius[part.dimension] : 1)
    const fitting = Math.min(widest, Math.max(memberThickness(field), layout.leastRadius * grid.elementSize))
    return Math.max(choices.filterRadius ?? fitting, ...rules.map(radiusForSizes))
  }
  return {
    createOptimizer: gradientOptimizer(choices, goal, model),
    stages: stagesOf(choices, goal, model),
    isLayout: true,
    maxIterations: choices.maxIterations ?? SCHEDULE.maxIterations,
    solverTolerance: solverTolerance(choices, goal),
    createField(structure, rules) {
      const field = new DesignField(structure, {
        solid: findKeptSolid(structure, true),
        filter: new DensityFilter(structure, filterRadius(choices, structure.part, rules, false)),
        filters: 'density',
        rules,
        thresholdShift: goal.objective.response.signed ? robust.mechanismThresholdShift : robust.thresholdShift,
      })
      fields.push(field)
      return field
    },
    prepare(stage) {
      const own = state()
      if (own.stage !== stage)
        Object.assign(own, { stage, radii: fields.map((field, i) => radiusOf(field, goal.rules[i], stage)) })
      own.radii.forEach((radius, i) => fields[i].setFilterRadius(radius))
    },
    steer: (evaluation, stage) => steerer.steer(evaluation, layout.stages[stage]),
    startingValue: (field, allowed) => field.variableFor(Math.min(layout.maxStartDensity, allowed)),
    moveLimitScale: (progress) => adaptMoveLimit(progress, progress.isLastStage && hasStalled(progress.costs)),
    hasConverged: ({ isLastStage, isSettled, stageAge, merit, state: { history } }) =>
      isLastStage &&
      (stageAge > layout.longestStage ||
        (isSettled(layout.band) &&
          Math.max(merit.violation, worstMiss(goal, history.at(-1)!.constraints)) < layout.feasible)),
    findRepairs: () => [],
  }
}
