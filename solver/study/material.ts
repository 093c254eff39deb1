import * as z from 'zod'
import { quantity } from './fields'

export const materialSchema = z
  .strictObject({
    name: z.string().optional().meta({ title: 'Name' }),
    youngsModulus: quantity('stress', 'positive').meta({ title: "Young's modulus" }),
    poissonsRatio: z.number().gt(-1).lt(0.5).meta({ title: "Poisson's ratio" }),
    density: quantity('density', 'positive').optional().meta({ title: 'Density' }),
    yieldStrength: quantity('stress', 'positive')
      .optional()
      .meta({ title: 'Yield strength', description: 'Gives the safety factor.' }),
  })
  .meta({ title: 'Material' })

export type Material = z.output<typeof materialSchema>
