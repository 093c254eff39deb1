import { InputError } from '../core/errors'
import type { Study } from './schema'

/** The textbook formulation is there to repeat published figures, which are those of the grid. */
export function isVerified({ verification, optimization, analyses, parts }: Study): boolean {
  const { projection, preset } = optimization?.method ?? {}
  return parts.length > 0 && analyses.length > 0 && (verification ?? projection ?? preset !== 'thesis')
}

/** The shape stage moves the boundary on the verifying discretization. The baseline methods are compared without it. */
export function hasShapeStage(study: Study): boolean {
  const { shapeSteps, preset } = study.optimization?.method ?? {}
  return isVerified(study) && shapeSteps !== 0 && !preset
}

/** Refuses the keys that only a shape stage can honour, where there is none. */
export function requireShapeStage(study: Study): void {
  if (hasShapeStage(study)) return
  const reason =
    'needs shape optimization, which runs only under verification and with shapeSteps above 0. Allow it, or remove this.'
  const part = study.parts.findIndex(({ startShape }) => startShape !== undefined)
  if (part >= 0) throw new InputError(reason, ['parts', part, 'startShape'])
  const drafted = study.optimization?.manufacturing?.findIndex((rule) => 'draftAngle' in rule && rule.draftAngle) ?? -1
  if (drafted >= 0) throw new InputError(reason, ['optimization', 'manufacturing', drafted, 'draftAngle'])
  if (study.optimization?.method?.bubbles) throw new InputError(reason, ['optimization', 'method', 'bubbles'])
}
