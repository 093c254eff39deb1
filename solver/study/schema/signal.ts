import * as z from 'zod'
import { InputError } from '../../core/errors'
import type { Quantity } from '../../core/views'
import { parseEquation, parseExpression } from '../expression'
import { quantity } from './fields'

declare module 'zod' {
  interface GlobalMeta {
    /** Text here may be a formula in these names. */
    variables?: readonly string[]
  }
}

/** A constant, a formula, or values over time. */
export type Signal<Value = number> = number | string | { table: Value[][] }
export type SignalSchema = z.ZodType<Signal, Signal<number | string>>

/** The reason why a parser refuses its text, if it does. */
function refusal(parse: () => unknown): string | undefined {
  try {
    parse()
    return undefined
  } catch (error) {
    if (error instanceof InputError) return error.reason
    throw error
  }
}

const NUMBER_WITH_UNIT = /^\s*[+\-−]?[\d.,]+(e[+-]?\d+)?\s*(?!e[+-]?\d)[\p{L}°%][^()+]*$/iu

/** A quantity such as "5 kN", a formula in the study's units, or a table of [time, value] rows. */
export function signal(kind: Quantity, variables: readonly string[]): SignalSchema {
  const constant = quantity(kind)
  const text = z.union([z.number(), z.string()]).transform((given, context) => {
    const parsed = constant.safeParse(given)
    if (parsed.success) return parsed.data
    const formula = String(given)
    const message = NUMBER_WITH_UNIT.test(formula)
      ? `${parsed.error.issues[0].message} In a formula, write products with *.`
      : refusal(() => parseExpression(formula, variables))
    if (message === undefined) return formula
    context.addIssue({ code: 'custom', message })
    return z.NEVER
  })
  const table = z
    .array(z.tuple([quantity('time'), quantity(kind)]))
    .min(2)
    .refine((rows) => rows.every(([time], i) => i === 0 || time > rows[i - 1][0]), 'must have rising times. Sort it.')
    .meta({ title: 'Table', description: 'Rows of time and value.' })
  return z.union([text.meta({ quantity: kind, variables }), z.strictObject({ table })]).meta({ variables })
}

export function equation(variables: readonly string[]): z.ZodString {
  return z
    .string()
    .check((context) => {
      const message = refusal(() => parseEquation(context.value, variables))
      if (message) context.issues.push({ code: 'custom', message, input: context.value })
    })
    .meta({ variables })
}
