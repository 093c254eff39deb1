import type { Study } from './schema'

/** The textbook formulation is there to repeat published figures, which are those of the grid. */
export function isVerified({ verification, optimization, analyses, parts }: Study): boolean {
  const { projection, preset } = optimization?.method ?? {}
  return parts.length > 0 && analyses.length > 0 && (verification ?? projection ?? preset !== 'thesis')
}
