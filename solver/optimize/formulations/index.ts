import { InputError } from '../../core/errors'
import { linear, ramp, simp, VOID_STIFFNESS, withFloor, type Interpolation } from '../../fem/materials/interpolation'
import type { Model } from '../../fem/model'
import type { Part } from '../../fem/part'
import type { MethodSpec } from '../../study/schema/optimization'
import type { Goal, Measure } from '../goal'
import { radiusForSizes, type Rule } from '../rules/rule'

/** One leg of the continuation. */
export interface Stage {
  penalty: number
  /** β of the projection, or 0 for none. */
  sharpness: number
  moveLimit: number
  /** The next stage begins after this many iterations, if the design has not settled before. */
  patience: number
  /** The stage is left out unless the design is still greyer than this. */
  ifGrayer?: number
  /** The eroded and dilated formulation: analyses judge the worst of these designs, and volume is taken dilated. */
  robust?: Realization[]
}

/** A design, and the thinner and thicker ones that other projection thresholds give. */
export type Realization = 'eroded' | 'nominal' | 'dilated'

/** The study's method, with every choice made. */
export interface Method {
  optimizer: NonNullable<MethodSpec['optimizer']>
  filter: NonNullable<MethodSpec['filter']>
  filterWeighting: 'cone' | 'mean'
  /** The textbook stop allows this share of the variables to go on moving. */
  stopShare: number
  /** A uniform start, a constant penalty, nothing kept solid unasked, and a stop when no variable moves over 0.01. */
  textbook: boolean
  stages: Stage[]
  /** How far the eroded and dilated thresholds lie from one half, where no size is stated. */
  shift: number
  maxIterations: number
  /** The relative residual of solves while the design moves. */
  tolerance: number
  filterRadius(part: Part, rules: Rule[]): number
  interpolation(stage: Stage): Interpolation
}

/** Keeps the equations well conditioned even when a step cuts the design in two. */
const FIRMER_VOID = 1e-6

const CRISP = 0.05

const PATH = ['optimization', 'method']

const isForgiving = ({ response }: Measure): boolean => Boolean(response.geometric ?? response.stationary)

const hasLocalResponse = ({ objective, limits }: Goal): boolean =>
  [objective, ...limits].some(({ response }) => response.local)

/** Fine grids get a radius in proportion to the part, so that refining the grid keeps the design. */
function defaultRadius({ dimension, grid, volume }: Part, goal: Goal): number {
  const size = dimension === 3 ? Math.cbrt(volume) : Math.sqrt(volume / grid.spacing[2])
  // A notch of an element or two would fool the stress on the grid, but not the real part.
  return Math.max((hasLocalResponse(goal) ? (dimension === 2 ? 4.5 : 3) : 2.5) * grid.spacing[0], 0.025 * size)
}

function chooseOptimizer(spec: MethodSpec, goal: Goal, model: Model): Method['optimizer'] {
  const [limit, ...others] = goal.limits
  const oneVolumeLimit = others.length === 0 && limit?.response.volumeOf !== undefined && limit.max !== undefined
  const eachPartLimited =
    goal.limits.length === model.structures.length &&
    goal.limits.every(({ response, max }) => response.volumeOf?.length === 1 && max !== undefined) &&
    new Set(goal.limits.flatMap(({ response }) => response.volumeOf)).size === goal.limits.length
  const suitsCriteria = oneVolumeLimit || eachPartLimited
  if (spec.optimizer === 'oc' && !suitsCriteria) {
    const reason = 'is "oc", which takes only one upper limit on volume or mass for each part. Use "mma".'
    throw new InputError(reason, [...PATH, 'optimizer'])
  }
  const totalVolumeOnly = goal.limits.every(
    ({ response }) => (response.volumeOf ?? model.structures).length === model.structures.length,
  )
  const weighed = [goal.objective, ...goal.limits].some(({ response }) => response.volumeOf)
  if (spec.optimizer === 'beso' && !(totalVolumeOnly && weighed)) {
    const reason =
      'is "beso", which needs the total volume or mass as its objective or as a limit. Add that, or use "mma".'
    throw new InputError(reason, [...PATH, 'optimizer'])
  }
  return spec.optimizer ?? (spec.filter === 'sensitivity' && suitsCriteria ? 'oc' : 'mma')
}

function judgedDesigns(goal: Goal, sharpness: number): Realization[] | undefined {
  const { objective, limits, rules } = goal
  if (objective.response.judgedOn) return objective.response.judgedOn
  // A compliant mechanism would otherwise hinge on single nodes.
  if (objective.response.signed) return ['eroded', 'nominal', 'dilated']
  // Grey at a hot spot is soft and sheds its stress, but comes out solid. The dilated design shows it so.
  const dilated: Realization[] = hasLocalResponse(goal) && sharpness >= 4 ? ['dilated'] : []
  if (!rules.flat().some((rule) => rule.memberSize ?? rule.holeSize)) {
    return dilated.length > 0 ? ['nominal', ...dilated] : undefined
  }
  const thinnerIsWorse = [objective, ...limits].every(({ response }) => response.geometric || response.solidIsBest)
  return thinnerIsWorse ? ['eroded', ...dilated] : ['eroded', 'nominal']
}

export function chooseMethod(spec: MethodSpec, goal: Goal, model: Model): Method {
  const filter = spec.filter ?? 'density'
  if (filter === 'sensitivity' && spec.projection) {
    throw new InputError('needs the density filter. Remove it, or use "filter": "density".', [...PATH, 'projection'])
  }
  const unprojected = spec.projection === false || filter === 'sensitivity' || spec.optimizer === 'beso'
  if (goal.rules.flat().length > 0 && (unprojected || spec.optimizer === 'oc')) {
    const reason = 'cannot keep manufacturing rules. Use the density filter, projection, and "mma" or "gcmma".'
    throw new InputError(reason, PATH)
  }
  const optimizer = chooseOptimizer(spec, goal, model)
  const textbook = spec.projection === false && optimizer !== 'beso'
  // Under SIMP, faint material is too weak for its own weight, and sags without bound.
  const family = spec.interpolation ?? (!textbook && model.structures.some((s) => s.feelsInertia) ? 'ramp' : 'simp')
  const penalty = spec.penalty ?? (family === 'simp' ? 3 : 8)
  if (family === 'simp' && penalty < 1) throw new InputError('must be at least 1 for SIMP.', [...PATH, 'penalty'])
  const moveLimit =
    spec.moveLimit ?? (!textbook && (goal.objective.response.volumeOf || hasLocalResponse(goal)) ? 0.1 : 0.2)
  const gentle = family === 'simp' ? (1 + penalty) / 2 : penalty / 3
  const projected = (sharpness: number, patience: number, own = penalty): Stage => ({
    penalty: own,
    sharpness,
    moveLimit: Math.min(moveLimit, 0.8 / sharpness),
    patience: hasLocalResponse(goal) ? Math.round(1.4 * patience) : patience,
    robust: judgedDesigns(goal, sharpness),
  })
  const filterRadius = (part: Part, rules: Rule[]): number =>
    Math.max(spec.filterRadius ?? defaultRadius(part, goal), ...rules.map(radiusForSizes))
  // Any sharper and the boundary would lock onto whole elements, which leaves ripples and false stress peaks.
  const radii = model.structures.map(({ part }, i) => filterRadius(part, goal.rules[i]) / part.grid.spacing[0])
  const sharpest = Math.min(32, Math.max(8, 2 * Math.min(...radii)))
  const stages: Stage[] = unprojected
    ? [{ penalty, sharpness: 0, moveLimit, patience: 100 }]
    : [
        projected(1, 15, gentle),
        projected(2, 25),
        projected(4, 15),
        ...(sharpest > 11 ? [projected(8, 15)] : []),
        projected(sharpest, 30),
      ]
  // Members only an element or two thick need a sharper step to become solid.
  for (let sharper = 2 * sharpest; !unprojected && !hasLocalResponse(goal) && sharper <= 32; sharper *= 2) {
    stages.push({ ...projected(sharper, 20), ifGrayer: CRISP })
  }
  return {
    optimizer,
    filter,
    filterWeighting: 'cone',
    stopShare: 0,
    textbook,
    stages,
    shift: goal.objective.response.signed ? 0.15 : 0.1,
    tolerance: optimizer !== 'gcmma' && [goal.objective, ...goal.limits].every(isForgiving) ? 1e-3 : 1e-4,
    maxIterations: spec.maxIterations ?? 1000,
    filterRadius,
    interpolation: (stage) => ({
      stiffness: withFloor((family === 'simp' ? simp : ramp)(stage.penalty), textbook ? VOID_STIFFNESS : FIRMER_VOID),
      mass: linear,
    }),
  }
}
