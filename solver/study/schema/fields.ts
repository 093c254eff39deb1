import * as z from 'zod'
import { InputError } from '../../core/errors'
import type { Quantity } from '../../core/views'
import { parseQuantity, type UnitSystem } from '../units'

declare module 'zod' {
  /** Hints beside `title` and `description`. They reach the JSON Schema, from which the window builds its forms. */
  interface GlobalMeta {
    /** A number, or text with a unit. */
    quantity?: Quantity
    /** A list with one entry for each of the study's two or three coordinates. */
    coordinates?: boolean
    /** The name of an item elsewhere in the study. */
    reference?: 'region' | 'part' | 'analysis' | 'probe' | 'body' | 'joint' | 'connection' | 'file'
    /** Keys of this object, of which one is to be given. */
    choice?: string[]
    /** Folded away in the window. */
    expert?: boolean
  }
}

// Zod hands a transform no context of the caller's, and parsing is synchronous.
let activeUnits: UnitSystem = 'SI'

export function withUnits<T>(system: UnitSystem, parse: () => T): T {
  const before = activeUnits
  activeUnits = system
  try {
    return parse()
  } finally {
    activeUnits = before
  }
}

/** Schemas never change, and making hundreds of the same slows every start. */
function shared<Keys extends (string | undefined)[], Schema>(
  make: (...keys: Keys) => Schema,
): (...keys: Keys) => Schema {
  const made = new Map<string, Schema>()
  return (...keys) => made.get(keys.join()) ?? made.set(keys.join(), make(...keys)).get(keys.join())!
}

export type QuantitySchema = z.ZodType<number, number | string>

/** A number in the study's units, or text such as "5 kN". It parses to a number in the study's units. */
export const quantity = shared((kind: Quantity, sign?: 'positive' | 'nonnegative'): QuantitySchema =>
  z
    .union([z.number(), z.string()])
    .transform((given, context) => {
      try {
        const value = typeof given === 'number' ? given : parseQuantity(given, kind, activeUnits)
        if (sign === 'positive' && value <= 0) throw new InputError(`is ${given}, but must be more than zero.`)
        if (sign === 'nonnegative' && value < 0) throw new InputError(`is ${given}, but must be zero or more.`)
        return value
      } catch (error) {
        if (!(error instanceof InputError)) throw error
        context.addIssue({ code: 'custom', message: error.reason })
        return z.NEVER
      }
    })
    .meta({ quantity: kind }),
)

export const vector = shared((kind: Quantity): z.ZodArray<QuantitySchema> => {
  const error = 'needs two coordinates for a 2D part, or three for a 3D one.'
  return z.array(quantity(kind)).min(2, { error }).max(3, { error }).meta({ coordinates: true })
})

export const point = (): z.ZodArray<QuantitySchema> => vector('length')

export const direction = shared((): z.ZodArray<QuantitySchema> =>
  vector('number')
    .refine((components) => components.some((component) => component !== 0), 'is zero. Give a direction.')
    .meta({ coordinates: true }),
)

export const itemName = shared((): z.ZodString =>
  z
    .string()
    .min(1, 'is empty. Give a name.')
    .max(200)
    .refine((name) => name !== '__proto__', 'is a reserved word. Choose another name.')
    .meta({ title: 'Name' }),
)

export const reference = shared((kind: NonNullable<z.GlobalMeta['reference']>): z.ZodString =>
  z.string().min(1).meta({ reference: kind }),
)

/** For `.check()` on an object, of whose `keys` exactly one must be given. */
export function exactlyOneOf(keys: readonly string[]): (context: z.core.ParsePayload<object>) => void {
  return (context) => {
    const given = keys.filter((key) => Reflect.get(context.value, key) !== undefined)
    if (given.length === 1) return
    const message =
      given.length === 0 ? `needs one of ${keys.join(', ')}.` : `has both ${given[0]} and ${given[1]}. Keep one.`
    context.issues.push({ code: 'custom', message, input: context.value })
  }
}
