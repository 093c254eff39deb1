import * as z from 'zod'
import type { Quantity } from '../../core/views'
import { quantity, reference, type QuantitySchema } from './fields'

type ResponseObject<Name extends string, Keys> = z.ZodObject<{ response: z.ZodLiteral<Name> } & Keys, z.core.$strict>
type LimitKeys = { min: z.ZodOptional<QuantitySchema>; max: z.ZodOptional<QuantitySchema> }

export interface ResponseSchemas<Name extends string, Keys extends z.ZodRawShape> {
  name: Name
  title: string
  quantity: Quantity
  objective: ResponseObject<Name, Keys>
  limit: ResponseObject<Name, Keys & LimitKeys>
}

/** The study keys of one response, as an objective and as a limit. The title is in a designer's words. */
export function responseSchemas<Name extends string, Keys extends z.ZodRawShape>(
  name: Name,
  title: string,
  kind: Quantity,
  keys: Keys,
): ResponseSchemas<Name, Keys> {
  const shape = { response: z.literal(name), ...keys }
  const min = quantity(kind).optional().meta({ title: 'At least' })
  const max = quantity(kind).optional().meta({ title: 'At most' })
  return {
    name,
    title,
    quantity: kind,
    objective: z.strictObject(shape).meta({ title }),
    limit: z.strictObject({ ...shape, min, max }).meta({ title }),
  }
}

export const partKey = reference('part').optional().meta({ title: 'Part', description: 'All parts by default.' })

export const analysisKey = reference('analysis')
  .optional()
  .meta({ title: 'Analysis', description: 'By default, all that give this response.' })

export const excludeKey = z
  .array(reference('region'))
  .optional()
  .meta({ title: 'Leave out', description: 'Regions whose stress does not count, such as rigidly held bolt holes.' })
