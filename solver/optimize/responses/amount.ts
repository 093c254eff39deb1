import type { Structure } from '../../fem/structure'
import type { ResponseSpecOf } from '../../study/schema/responses'
import { smoothResponse, structuresFor, subjectOf, sumTerms, type Response, type ResponseContext } from './response'

/** Σ weight · volume over parts: mass, volume, or the fraction of the design space. */
export function amountResponse(
  spec: ResponseSpecOf<'volume' | 'volumeFraction' | 'mass'>,
  context: ResponseContext,
): Response {
  const structures = structuresFor(spec.part, context)
  const space = structures.reduce((total, { part }) => total + part.volume, 0)
  const weightOf = ({ part }: Structure): number =>
    ({ volume: () => 1, volumeFraction: () => 1 / space, mass: () => part.requireDensity('mass') })[spec.response]()
  const weights = structures.map(weightOf)
  return {
    subject: subjectOf(spec.part),
    geometric: true,
    volumeOf: structures,
    ...smoothResponse(() =>
      sumTerms(
        structures.map((structure, i) => ({
          value: weights[i] * structure.volume,
          addGradient: (gradientOf) =>
            structure.vectorOps.addScaled(
              gradientOf(structure),
              weights[i] * structure.grid.elementVolume,
              structure.grid.volumeFraction,
            ),
        })),
      ),
    ),
  }
}
