import { InputError } from '../../core/errors'
import {
  linear,
  simp,
  VOID_STIFFNESS,
  withFloor,
  type Curve,
  type Interpolation,
} from '../../fem/materials/interpolation'
import type { Model } from '../../fem/model'
import type { MethodSpec } from '../../study/schema/optimization'
import type { Goal } from '../goal'
import { SCHEDULE } from '../schedule'
import { METHOD_PATH, type MethodChoices } from './settings'

const { minDensity, lowRegime, stopFraction, maxIterations } = SCHEDULE.thesis

const bounded = (curve: Curve): Curve => {
  const raised = (x: number): number => minDensity + (1 - minDensity) * x
  return { value: (x) => curve.value(raised(x)), derivative: (x) => (1 - minDensity) * curve.derivative(raised(x)) }
}

function twoRegime(power: Curve): Curve {
  const derivative = power.value(lowRegime) / lowRegime
  return {
    value: (x) => (x < lowRegime ? derivative * x : power.value(x)),
    derivative: (x) => (x < lowRegime ? derivative : power.derivative(x)),
  }
}

function thesisInterpolation(scheme: NonNullable<MethodSpec['scheme']>, penalty: number): Interpolation {
  const power = simp(penalty)
  return {
    stiffness: bounded(scheme === 'twoRegime' ? twoRegime(power) : power),
    mass: bounded(scheme === 'simp' || scheme === 'twoRegime' ? linear : power),
    bodyMass: scheme === 'nodalMass' ? 'lumped' : 'unguarded',
  }
}

/**
 * Mass stays linear, so the bodies move as they will when made. Stiffness is SIMP on a thin linear base, which bounds
 * the ratio of mass to stiffness, so that nothing flies. RAMP's base is ten times thicker: the optimizer then spans
 * openings with faint webs, which the exported shape lacks.
 */
function linearMassInterpolation(penalty: number): Interpolation {
  return {
    stiffness: withFloor(withFloor(simp(penalty), 0, SCHEDULE.interpolation.movingBodyLinearPart), VOID_STIFFNESS),
    mass: linear,
  }
}

/** What a study's method means for a mechanism. The preset "thesis" is TOMBS as Ghandriz (2014) had it; keys beside it still override. */
export function withPreset(spec: MethodSpec, goal: Goal, model: Model): MethodChoices {
  if (spec.preset && model.study.optimization?.minimize?.response !== 'meanCompliance') {
    throw new InputError('can only minimize meanCompliance. Remove it, or change the objective.', [
      ...METHOD_PATH,
      'preset',
    ])
  }
  if (spec.preset !== 'thesis') {
    const moves = model.study.analyses.some(({ type }) => type === 'multibody' || type === 'loadHistory')
    if (!moves || spec.interpolation || spec.projection === false) return spec
    return { ...spec, interpolation: 'simp', interpolationAt: linearMassInterpolation }
  }
  const others = goal.limits.find(({ response }) => !response.geometric)
  if (others || spec.interpolation === 'ramp') {
    const reason = 'is not part of the thesis, which has SIMP and volume limits alone. Remove it, or the preset.'
    throw new InputError(reason, others?.path ?? [...METHOD_PATH, 'interpolation'])
  }
  const { scheme = 'nodalMass' } = spec
  return {
    filter: 'sensitivity',
    projection: false,
    maxIterations,
    ...spec,
    filterWeighting: 'mean',
    stopFraction,
    interpolationAt: (penalty) => thesisInterpolation(scheme, penalty),
  }
}
