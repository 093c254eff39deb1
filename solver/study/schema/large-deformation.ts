import * as z from 'zod'
import { quantity, reference } from './fields'
import { analysisKey, responseSchemas } from './response-keys'

export const largeDeformationKeys = {
  largeDeformation: z.boolean().optional().meta({
    title: 'Large deformation',
    description: 'Follows the load in steps, with the shape changing as it goes.',
  }),
  materialModel: z.enum(['stVenantKirchhoff', 'neoHookean']).optional().meta({
    title: 'Material model',
    description: 'St Venant-Kirchhoff, the default, suits small strains. Neo-Hookean suits rubber.',
    expert: true,
  }),
  loadSteps: z
    .int()
    .min(1)
    .max(200)
    .optional()
    .meta({ title: 'Load steps', description: 'At least this many are taken and shown. 10 by default.', expert: true }),
  imperfection: z
    .strictObject({
      analysis: reference('analysis').meta({ title: 'Buckling analysis' }),
      mode: z.int().min(1).optional().meta({ title: 'Mode', description: '1 by default.' }),
      amplitude: quantity('length').meta({ title: 'Amplitude', description: 'The largest departure from the shape.' }),
    })
    .optional()
    .meta({ title: 'Imperfection', description: 'Bends the unloaded part into the shape of a buckling mode.' }),
}

export function checkLargeDeformation({ value, issues }: z.core.ParsePayload<Record<string, unknown>>): void {
  const refuse = (key: string, message: string): number =>
    issues.push({ code: 'custom', message, input: value, path: [key] })
  if (value.largeDeformation && value.inertiaRelief) {
    refuse('inertiaRelief', 'does not go with large deformation. Support the part, or turn one of them off.')
  }
  for (const key of ['materialModel', 'loadSteps', 'imperfection']) {
    if (!value.largeDeformation && value[key] !== undefined) refuse(key, 'needs "largeDeformation": true. Add that.')
  }
}

export const complementaryWorkSchemas = responseSchemas(
  'complementaryWork',
  'Complementary work',
  'energy',
  {
    analysis: analysisKey,
  },
  { needs: { analysis: 'static' } },
)
