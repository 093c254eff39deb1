import * as z from 'zod'
import { quantity } from './fields'

const tolerance = (title: string, usual: string): z.ZodOptional<z.ZodNumber> =>
  z
    .number()
    .min(1e-5)
    .max(0.2)
    .optional()
    .meta({ title, description: `As a fraction. ${usual} by default.` })

/** How closely figures are verified, and what counts as the peak stress. */
export const accuracySchema = z.strictObject({
  tolerance: tolerance('Error of stiffness and frequency', '0.01'),
  stressTolerance: tolerance('Error of stress', '0.03'),
  stressRadius: quantity('length', 'positive').optional().meta({
    title: 'Stress radius',
    description: 'Stress on the surface is averaged over it. One element by default.',
  }),
  clearance: quantity('length', 'nonnegative').optional().meta({
    title: 'Clearance at supports',
    description: 'Stress does not count so near to rigid supports and to point or line loads. Two elements by default.',
  }),
})
