import { InputError } from '../../core/errors'
import type { Model } from '../../fem/model'
import { hasShapeStage } from '../../study/verification'
import { findBridges } from '../bridges'
import type { Design } from '../design'
import { DesignField } from '../design-field'
import type { Goal } from '../goal'
import { findKeptSolid } from '../kept-solid'
import { Beso, type Elements } from '../optimizers/beso'
import { SCHEDULE } from '../schedule'
import { hasSettled } from './convergence'
import type { Formulation } from './formulation'
import { adaptMoveLimit } from './move-limit'
import {
  createFilter,
  METHOD_PATH,
  penalization,
  solverTolerance,
  usualFamily,
  usualMoveLimit,
  type MethodChoices,
} from './settings'

function requireTotalVolume(goal: Goal, model: Model): void {
  const totalVolumeOnly = goal.limits.every(
    ({ response }) => (response.volumeOf ?? model.structures).length === model.structures.length,
  )
  const weighed = [goal.objective, ...goal.limits].some(({ response }) => response.volumeOf)
  if (!(totalVolumeOnly && weighed)) {
    const reason =
      'is "beso", which needs the total volume or mass as its objective or as a limit. Add that, or use "mma".'
    throw new InputError(reason, [...METHOD_PATH, 'optimizer'])
  }
}

function elementsOf(design: Design): Elements {
  const joined = (each: (field: DesignField, i: number) => Float64Array): Float64Array => {
    const all = new Float64Array(design.variableCount)
    design.split(all).forEach((own, i) => own.set(each(design.fields[i], i)))
    return all
  }
  return {
    volumes: joined(({ structure, solid }) =>
      structure.grid.volumeFraction.map((volume, e) => (solid[e] ? 0 : volume)),
    ),
    smooth: (values) => joined(({ filter }, i) => filter.forward(design.split(values)[i])),
  }
}

/** Bidirectional evolutionary structural optimization: every element is solid or void, from a solid start. */
export function besoFormulation(choices: MethodChoices, goal: Goal, model: Model): Formulation {
  requireTotalVolume(goal, model)
  const { penalty, at } = penalization(choices, usualFamily(model), SCHEDULE.interpolation.voidStiffness)
  const { notchRadius, notchDerivative } = SCHEDULE.beso
  return {
    stages: [
      {
        interpolation: at(penalty),
        beta: 0,
        moveLimit: choices.moveLimit ?? usualMoveLimit(goal),
        iterations: SCHEDULE.continuation.singleStageIterations,
        continuation: { progress: 0, notchRadius, notchDerivative },
      },
    ],
    isLayout: hasShapeStage(model.study),
    maxIterations: choices.maxIterations ?? SCHEDULE.maxIterations,
    solverTolerance: solverTolerance(choices, goal),
    createField: (structure, rules) =>
      new DesignField(structure, {
        solid: findKeptSolid(structure, true),
        filter: createFilter(choices, goal, structure, rules),
        filters: choices.filter === 'sensitivity' ? 'sensitivity' : 'nothing',
        cutRadius: SCHEDULE.filterRadius.binaryCut * structure.grid.elementSize,
      }),
    startingValue: () => 1,
    createOptimizer: (design) => new Beso(model.state, elementsOf(design)),
    moveLimitScale: (progress) => adaptMoveLimit(progress, false),
    hasConverged: hasSettled,
    findRepairs: ({ structure, solid }) => findBridges(structure, solid),
  }
}
