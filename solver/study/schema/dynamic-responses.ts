import * as z from 'zod'
import { quantity, reference } from './fields'
import { analysisKey, excludeKey, responseSchemas } from './response-keys'

const frequency = quantity('frequency', 'positive')
const MOST = 50

const probeKeys = {
  analysis: analysisKey,
  probe: reference('probe').optional().meta({ title: 'At probe', description: 'By default, the worst of all probes.' }),
}

export const DYNAMIC_RESPONSES = [
  responseSchemas('frequency', 'Natural frequency', 'frequency', {
    analysis: analysisKey,
    mode: z.int().min(1).max(MOST).optional().meta({ title: 'Mode', description: 'The lowest, 1, by default.' }),
  }),
  responseSchemas('frequencyGap', 'Distance from resonance', 'frequency', {
    analysis: analysisKey,
    around: frequency.meta({ title: 'Around', description: 'The frequency that the modes are to stay away from.' }),
    modesBelow: z
      .int()
      .min(0)
      .max(MOST)
      .optional()
      .meta({ title: 'Modes below it', description: 'By default, each mode stays on the side where it starts.' }),
  }),
  responseSchemas('frequencyError', 'Miss of target frequencies', 'number', {
    analysis: analysisKey,
    targets: z
      .array(frequency)
      .min(1)
      .max(MOST)
      .refine(
        (targets) => targets.every((target, i) => !(target < targets[i - 1])),
        'must rise, as the modes do. Sort it.',
      )
      .meta({
        title: 'Targets',
        description: 'For modes 1, 2 and so on. The miss is the largest, as a share of its target.',
      }),
  }),
  responseSchemas('loadFactor', 'Buckling factor', 'number', { analysis: analysisKey }),
  responseSchemas('amplitude', 'Vibration amplitude', 'length', probeKeys),
  responseSchemas('peakDisplacement', 'Peak displacement over time', 'length', probeKeys),
  responseSchemas('rmsDisplacement', 'Mean displacement over time', 'length', probeKeys),
  responseSchemas('damage', 'Fatigue damage', 'number', { analysis: analysisKey, exclude: excludeKey }),
] as const
