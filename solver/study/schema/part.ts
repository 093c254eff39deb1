import * as z from 'zod'
import { itemName, quantity, reference } from './fields'
import { materialSchema } from './material'
import { shapeSchema } from './shapes'

const regions = z.array(reference('region')).optional()

export const partSchema = z.strictObject({
  name: itemName(),
  designSpace: shapeSchema,
  elementSize: quantity('length', 'positive').meta({ title: 'Element size' }),
  thickness: quantity('length', 'positive').optional().meta({ title: 'Thickness', description: 'Of a 2D part.' }),
  material: materialSchema,
  keepSolid: regions.meta({
    title: 'Keep solid',
    description: 'Non-design space: regions where the part stays whole.',
  }),
  keepEmpty: regions.meta({ title: 'Keep empty', description: 'Regions that are cut out of the design space.' }),
  startShape: reference('region').optional().meta({
    title: 'Starting shape',
    description: 'A part that exists. No layout is sought: its faces inside the design space are moved.',
    expert: true,
  }),
})

export type PartSpec = z.output<typeof partSchema>
