import type { ResponseName, ResponseSpec, ResponseSpecOf } from '../../study/responses'
import { amountResponse } from './amount'
import { complianceResponse } from './compliance'
import type { Response, ResponseContext } from './response'

type Factory<Spec> = (spec: Spec, context: ResponseContext) => Response

const FACTORIES: { [Name in ResponseName]: Factory<ResponseSpecOf<Name>> } = {
  compliance: complianceResponse,
  volumeFraction: amountResponse,
  volume: amountResponse,
  mass: amountResponse,
}

export function createResponse(spec: ResponseSpec, context: ResponseContext): Response {
  return (FACTORIES[spec.response] as Factory<ResponseSpec>)(spec, context)
}
