import * as z from 'zod'
import { exactlyOneOf, reference } from './fields'

export const supportSchema = z
  .strictObject({
    region: reference('region').meta({ title: 'Region' }),
    fix: z
      .enum(['xyz', 'xy', 'xz', 'yz', 'x', 'y', 'z'])
      .optional()
      .meta({ title: 'Fixed directions', description: 'The directions in which the surface cannot move.' }),
    type: z
      .enum(['symmetry'])
      .optional()
      .meta({ title: 'Kind', description: 'Symmetry keeps a flat face in its plane.' }),
    part: reference('part').optional().meta({ title: 'Part', description: 'Every part by default.', expert: true }),
  })
  .check(exactlyOneOf(['fix', 'type']))
  .meta({ choice: ['fix', 'type'] })

export type SupportSpec = z.output<typeof supportSchema>
