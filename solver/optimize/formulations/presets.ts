import { InputError } from '../../core/errors'
import { linear, simp, VOID_STIFFNESS, withFloor, type Curve, type Interpolation } from '../../fem/materials/interpolation'
import type { Model } from '../../fem/model'
import type { MethodSpec } from '../../study/schema/optimization'
import type { Goal } from '../goal'
import { chooseMethod, type Method } from '.'

/** The thesis keeps every density above this. */
const LEAST_DENSITY = 1e-3
/** Where the second scheme goes over from the power law to a straight line. */
const LOW_REGIME = 0.1
/** It stops when no more than this share of the variables still moves by over 0.01. */
const STOP_SHARE = 0.005
const MOST_ITERATIONS = 150
const LINEAR_SHARE = 0.01

const bounded = (curve: Curve): Curve => {
  const raised = (x: number): number => LEAST_DENSITY + (1 - LEAST_DENSITY) * x
  return { value: (x) => curve.value(raised(x)), slope: (x) => (1 - LEAST_DENSITY) * curve.slope(raised(x)) }
}

function twoRegime(power: Curve): Curve {
  const slope = power.value(LOW_REGIME) / LOW_REGIME
  return {
    value: (x) => (x < LOW_REGIME ? slope * x : power.value(x)),
    slope: (x) => (x < LOW_REGIME ? slope : power.slope(x)),
  }
}

/** `nodalMass` applies its mass curve at the nodes. See multibody/nodal-mass.ts. */
function thesisInterpolation(scheme: NonNullable<MethodSpec['scheme']>, penalty: number): Interpolation {
  const power = simp(penalty)
  return {
    stiffness: bounded(scheme === 'twoRegime' ? twoRegime(power) : power),
    mass: bounded(scheme === 'simp' || scheme === 'twoRegime' ? linear : power),
  }
}

/**
 * Mass stays linear, so the bodies move as they will when made. Stiffness is SIMP on a thin linear base, which bounds
 * the ratio of mass to stiffness, so that nothing flies. RAMP's base is ten times thicker: the optimizer then spans
 * openings with faint webs, which the exported shape lacks.
 */
function massTrue(penalty: number): Interpolation {
  return { stiffness: withFloor(withFloor(simp(penalty), 0, LINEAR_SHARE), VOID_STIFFNESS), mass: linear }
}

/** The study's method. The preset "thesis" is TOMBS as Ghandriz (2014) had it; keys beside it still override. */
export function methodWithPreset(spec: MethodSpec, goal: Goal, model: Model): Method {
  if (spec.preset && model.study.optimization?.minimize?.response !== 'meanCompliance') {
    throw new InputError('can only minimize meanCompliance. Remove it, or change the objective.', [
      'optimization',
      'method',
      'preset',
    ])
  }
  if (spec.preset !== 'thesis') {
    const moves = model.study.analyses.some(({ type }) => type === 'multibody' || type === 'loadHistory')
    if (!moves || spec.interpolation || spec.projection === false) return chooseMethod(spec, goal, model)
    return {
      ...chooseMethod({ ...spec, interpolation: 'simp' }, goal, model),
      interpolation: ({ penalty }) => massTrue(penalty),
    }
  }
  const others = goal.limits.find(({ response }) => !response.geometric)
  if (others || spec.interpolation === 'ramp') {
    const reason = 'is not part of the thesis, which has SIMP and volume limits alone. Remove it, or the preset.'
    throw new InputError(reason, others?.path ?? ['optimization', 'method', 'interpolation'])
  }
  const { scheme = 'nodalMass' } = spec
  const defaults = { filter: 'sensitivity', projection: false, maxIterations: MOST_ITERATIONS } as const
  return {
    ...chooseMethod({ ...defaults, ...spec }, goal, model),
    filterWeighting: 'mean',
    stopShare: STOP_SHARE,
    interpolation: ({ penalty }) => thesisInterpolation(scheme, penalty),
  }
}
