import { InputError } from '../../core/errors'
import { linear, ramp, simp, withFloor, type Interpolation } from '../../fem/materials/interpolation'
import type { Model } from '../../fem/model'
import type { Part } from '../../fem/part'
import type { Structure } from '../../fem/structure'
import type { MethodSpec } from '../../study/schema/optimization'
import type { Goal } from '../goal'
import { DensityFilter, type Weighting } from '../maps/filter'
import type { Measure } from '../measure'
import { radiusForSizes, type Rule } from '../rules/rule'
import { SCHEDULE } from '../schedule'

/** A study's `method`, with what a preset decides beyond its keys. */
export interface MethodChoices extends MethodSpec {
  filterWeighting?: Weighting
  /** The textbook stop allows this fraction of the variables to go on moving. */
  stopFraction?: number
  /** In place of the formulation's own. */
  interpolationAt?(penalty: number): Interpolation
}

export const METHOD_PATH = ['optimization', 'method']

const measuresOf = ({ objective, limits }: Goal): Measure[] => [objective, ...limits]

export const hasLocalResponse = (goal: Goal): boolean => measuresOf(goal).some(({ response }) => response.local)

export const usualMoveLimit = (goal: Goal): number =>
  SCHEDULE.moveLimit[goal.objective.response.volumeOf || hasLocalResponse(goal) ? 'cautious' : 'usual']

export function solverTolerance({ optimizer }: MethodChoices, goal: Goal): number {
  const isStationary = measuresOf(goal).every(({ response }) => response.geometric ?? response.stationary)
  // GCMMA compares values with its approximations, and would take the solver's error for their fault.
  return SCHEDULE.solverTolerance[isStationary && optimizer !== 'gcmma' ? 'stationary' : 'other']
}

export function filterRadius(choices: MethodChoices, part: Part, rules: Rule[], judgesStress: boolean): number {
  const { dimension, grid, volume } = part
  const { elements, elementsUnderStress, ofPart } = SCHEDULE.filterRadius
  const size = dimension === 3 ? Math.cbrt(volume) : Math.sqrt(volume / grid.spacing[2])
  const least = (judgesStress ? elementsUnderStress[dimension] : elements) * grid.spacing[0]
  return Math.max(choices.filterRadius ?? Math.max(least, ofPart * size), ...rules.map(radiusForSizes))
}

export const createFilter = (choices: MethodChoices, goal: Goal, structure: Structure, rules: Rule[]): DensityFilter =>
  new DensityFilter(
    structure,
    filterRadius(choices, structure.part, rules, hasLocalResponse(goal)),
    choices.filterWeighting,
  )

/** Under SIMP, low density is too weak for its own weight, and sags without bound. */
export const usualFamily = ({ structures }: Model): 'simp' | 'ramp' =>
  structures.some((structure) => structure.hasInertiaLoads) ? 'ramp' : 'simp'

export interface Penalization {
  penalty: number
  /** For the first stage of a continuation. */
  gentlePenalty: number
  at(penalty: number): Interpolation
}

export function penalization(choices: MethodChoices, usual: 'simp' | 'ramp', voidStiffness: number): Penalization {
  const family = choices.interpolation ?? usual
  const penalty = choices.penalty ?? SCHEDULE.interpolation.penalty[family]
  if (family === 'simp' && penalty < 1)
    throw new InputError('must be at least 1 for SIMP.', [...METHOD_PATH, 'penalty'])
  const penalizedMass = choices.projection === false ? undefined : ramp(SCHEDULE.interpolation.massPenalty)
  const own = (value: number): Interpolation => ({
    stiffness: withFloor((family === 'simp' ? simp : ramp)(value), voidStiffness),
    mass: linear,
  })
  return {
    penalty,
    gentlePenalty: family === 'simp' ? (1 + penalty) / 2 : penalty / 3,
    at: (value) => ({ ...(choices.interpolationAt ?? own)(value), penalizedMass }),
  }
}
