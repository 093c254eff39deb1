import * as z from 'zod'
import type { Quantity } from '../../core/views'
import { quantity, reference, type QuantitySchema } from './fields'

type ResponseObject<Name extends string, Keys> = z.ZodObject<{ response: z.ZodLiteral<Name> } & Keys, z.core.$strict>
type LimitKeys = { min: z.ZodOptional<QuantitySchema>; max: z.ZodOptional<QuantitySchema> }

/** What the window and the estimates need to know of a response. Nothing else keeps a list of responses. */
export interface ResponseTraits {
  needs: {
    /** The type of the analysis that gives it. `motion` is a mechanism or a load history. */
    analysis?: 'static' | 'modal' | 'buckling' | 'harmonic' | 'transient' | 'fatigue' | 'motion'
    /** Stress in every element, and an adjoint solve for each load case. */
    stressField?: boolean
  }
  /** True if it measures the amount of material. */
  measuresAmount?: boolean
  /** The side on which people limit it, `max` by default, and a bound that suits most parts. */
  usualLimit?: { side: 'min' | 'max'; bound?: number }
  /** Offers it in the window's short list of goals, in the order of `rank`. */
  aim?: { rank: number; sense: 'minimize' | 'maximize'; label: string; hint?: string }
}

export interface ResponseSchemas<Name extends string, Keys extends z.ZodRawShape> extends ResponseTraits {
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
  traits: ResponseTraits,
): ResponseSchemas<Name, Keys> {
  const shape = { response: z.literal(name), ...keys }
  const min = quantity(kind).optional().meta({ title: 'At least' })
  const max = quantity(kind).optional().meta({ title: 'At most' })
  return {
    ...traits,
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
  .meta({ title: 'Exclude', description: 'Regions whose stress does not count, such as rigidly held bolt holes.' })
