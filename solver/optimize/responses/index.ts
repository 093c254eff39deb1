import { lazy } from '../../core/lazy'
import type { ResponseName, ResponseSpec, ResponseSpecOf } from '../../study/schema/responses'
import { amountResponse } from './amount'
import { complianceResponse } from './compliance'
import { displacementResponse } from './displacement'
import { centerOfMassResponse, inertiaResponse } from './mass-properties'
import type { Response, ResponseContext } from './response'
import { stressResponse } from './stress'

type Factory<Spec> = (spec: Spec, context: ResponseContext) => Response | Promise<Response>

const FACTORIES: { [Name in ResponseName]: Factory<ResponseSpecOf<Name>> } = {
  compliance: complianceResponse,
  complementaryWork: lazy(async () => (await import('./complementary-work')).complementaryWorkResponse),
  volumeFraction: amountResponse,
  volume: amountResponse,
  mass: amountResponse,
  maxVonMises: stressResponse,
  safetyFactor: stressResponse,
  displacement: displacementResponse,
  centerOfMass: centerOfMassResponse,
  inertia: inertiaResponse,
  frequency: lazy(async () => (await import('./eigenvalue')).frequencyResponse),
  frequencyGap: lazy(async () => (await import('./eigenvalue')).frequencyGapResponse),
  frequencyError: lazy(async () => (await import('./eigenvalue')).frequencyErrorResponse),
  loadFactor: lazy(async () => (await import('./eigenvalue')).loadFactorResponse),
  amplitude: lazy(async () => (await import('./probe-motion')).amplitudeResponse),
  peakDisplacement: lazy(async () => (await import('./probe-motion')).transientResponse),
  rmsDisplacement: lazy(async () => (await import('./probe-motion')).transientResponse),
  damage: lazy(async () => (await import('./damage')).damageResponse),
  meanCompliance: lazy(async () => (await import('./motion')).meanComplianceResponse),
  peakDeflection: lazy(async () => (await import('./motion')).peakDeflectionResponse),
  pathDeviation: lazy(async () => (await import('./motion')).pathDeviationResponse),
}

export function createResponse(spec: ResponseSpec, context: ResponseContext): Response | Promise<Response> {
  return (FACTORIES[spec.response] as Factory<ResponseSpec>)(spec, context)
}
