import type { ResponseName, ResponseSpec, ResponseSpecOf } from '../../study/responses'
import { amountResponse } from './amount'
import { complementaryWorkResponse } from './complementary-work'
import { complianceResponse } from './compliance'
import { displacementResponse } from './displacement'
import { DYNAMIC_RESPONSE_FACTORIES } from './dynamic'
import { centerOfMassResponse, inertiaResponse } from './mass-properties'
import { MECHANISM_RESPONSE_FACTORIES } from './motion'
import { stressResponse } from './stress'
import type { Response, ResponseContext } from './response'

type Factory<Spec> = (spec: Spec, context: ResponseContext) => Response | Promise<Response>

const FACTORIES: { [Name in ResponseName]: Factory<ResponseSpecOf<Name>> } = {
  compliance: complianceResponse,
  complementaryWork: complementaryWorkResponse,
  volumeFraction: amountResponse,
  volume: amountResponse,
  mass: amountResponse,
  maxVonMises: stressResponse,
  safetyFactor: stressResponse,
  displacement: displacementResponse,
  centerOfMass: centerOfMassResponse,
  inertia: inertiaResponse,
  ...DYNAMIC_RESPONSE_FACTORIES,
  ...MECHANISM_RESPONSE_FACTORIES,
}

export function createResponse(spec: ResponseSpec, context: ResponseContext): Response | Promise<Response> {
  return (FACTORIES[spec.response] as Factory<ResponseSpec>)(spec, context)
}
