import { damageResponse } from './damage'
import { frequencyErrorResponse, frequencyGapResponse, frequencyResponse, loadFactorResponse } from './eigenvalue'
import { amplitudeResponse, transientResponse } from './probe-motion'

export const DYNAMIC_RESPONSE_FACTORIES = {
  frequency: frequencyResponse,
  frequencyGap: frequencyGapResponse,
  frequencyError: frequencyErrorResponse,
  loadFactor: loadFactorResponse,
  amplitude: amplitudeResponse,
  peakDisplacement: transientResponse,
  rmsDisplacement: transientResponse,
  damage: damageResponse,
}
