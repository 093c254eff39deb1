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
  responseSchemas(
    'frequency',
    'Natural frequency',
    'frequency',
    {
      analysis: analysisKey,
      mode: z.int().min(1).max(MOST).optional().meta({ title: 'Mode', description: 'The lowest, 1, by default.' }),
    },
    {
      needs: { analysis: 'modal' },
      usualLimit: { side: 'min' },
      aim: { rank: 5, sense: 'maximize', label: 'Highest natural frequency' },
    },
  ),
  responseSchemas(
    'frequencyGap',
    'Distance from resonance',
    'frequency',
    {
      analysis: analysisKey,
      around: frequency.meta({ title: 'Around', description: 'The frequency that the modes are to stay away from.' }),
      modesBelow: z
        .int()
        .min(0)
        .max(MOST)
        .optional()
        .meta({ title: 'Modes below it', description: 'By default, each mode stays on the side where it starts.' }),
    },
    { needs: { analysis: 'modal' }, usualLimit: { side: 'min' } },
  ),
  responseSchemas(
    'frequencyError',
    'Miss of target frequencies',
    'number',
    {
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
          description: 'For modes 1, 2 and so on. The error is the largest, relative to its target.',
        }),
    },
    { needs: { analysis: 'modal' } },
  ),
  responseSchemas(
    'loadFactor',
    'Buckling factor',
    'number',
    { analysis: analysisKey },
    {
      needs: { analysis: 'buckling' },
      usualLimit: { side: 'min' },
      aim: { rank: 6, sense: 'maximize', label: 'Safest against buckling' },
    },
  ),
  responseSchemas('amplitude', 'Vibration amplitude', 'length', probeKeys, { needs: { analysis: 'harmonic' } }),
  responseSchemas('peakDisplacement', 'Peak displacement over time', 'length', probeKeys, {
    needs: { analysis: 'transient' },
  }),
  responseSchemas('rmsDisplacement', 'Mean displacement over time', 'length', probeKeys, {
    needs: { analysis: 'transient' },
  }),
  responseSchemas(
    'damage',
    'Fatigue damage',
    'number',
    { analysis: analysisKey, exclude: excludeKey },
    { needs: { analysis: 'fatigue', stressField: true }, usualLimit: { side: 'max', bound: 1 } },
  ),
] as const
