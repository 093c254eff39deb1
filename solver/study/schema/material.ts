import * as z from 'zod'
import { quantity } from './fields'

const fatigueSchema = z
  .strictObject({
    curve: z
      .array(z.tuple([quantity('number', 'positive'), quantity('stress', 'positive')]))
      .min(2)
      .refine(
        (rows) => rows.every(([cycles, stress], i) => i === 0 || (cycles > rows[i - 1][0] && stress < rows[i - 1][1])),
        'needs [cycles, stress amplitude] rows with rising cycles and falling stress. For a level end, give enduranceLimit.',
      )
      .meta({
        title: 'S-N curve',
        description: 'Rows of cycles to failure and stress amplitude, at zero mean stress.',
      }),
    enduranceLimit: quantity('stress', 'positive').optional().meta({
      title: 'Endurance limit',
      description: 'Smaller amplitudes do no damage. By default the curve runs on.',
    }),
  })
  .meta({ title: 'Fatigue' })

export const materialSchema = z
  .strictObject({
    name: z.string().optional().meta({ title: 'Name' }),
    youngsModulus: quantity('stress', 'positive').meta({ title: "Young's modulus" }),
    poissonsRatio: z.number().gt(-1).lt(0.5).meta({ title: "Poisson's ratio" }),
    density: quantity('density', 'positive').optional().meta({ title: 'Density' }),
    yieldStrength: quantity('stress', 'positive')
      .optional()
      .meta({ title: 'Yield strength', description: 'Gives the safety factor.' }),
    ultimateStrength: quantity('stress', 'positive')
      .optional()
      .meta({ title: 'Tensile strength', description: 'For the effect of mean stress on fatigue.', expert: true }),
    fatigue: fatigueSchema.optional().meta({ expert: true }),
  })
  .meta({ title: 'Material' })

export type Material = z.output<typeof materialSchema>
