import * as z from 'zod'
import type { StudyPath } from '../core/errors'

export type Visit = (value: unknown, hints: z.GlobalMeta, path: StudyPath) => void

function innerSchema(schema: z.core.$ZodType, value: unknown): z.core.$ZodType | undefined {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodLazy) {
    return schema.unwrap()
  }
  if (!(schema instanceof z.ZodUnion)) return undefined
  if (schema instanceof z.ZodDiscriminatedUnion) {
    const key = schema.def.discriminator
    const tag = Reflect.get(value as object, key) as z.core.util.Primitive
    return schema.options.find((option) => option._zod.propValues?.[key].has(tag))
  }
  return schema.options.find((option) => z.safeParse(option, value).success)
}

/** Visits every value of a parsed study with the hints of its schema, so that a new key is checked like the others. */
export function walkStudy(schema: z.core.$ZodType, value: unknown, visit: Visit, path: StudyPath = []): void {
  if (value === undefined) return
  const hints = z.globalRegistry.get(schema)
  if (hints) visit(value, hints, path)
  const inner = innerSchema(schema, value)
  if (inner) return walkStudy(inner, value, visit, path)
  if (typeof value !== 'object' || value === null) return
  for (const [key, item] of Object.entries(value)) {
    if (schema instanceof z.ZodArray) walkStudy(schema.element, item, visit, [...path, Number(key)])
    else if (schema instanceof z.ZodObject) walkStudy(schema.shape[key], item, visit, [...path, key])
    else if (schema instanceof z.ZodRecord) {
      walkStudy(schema.keyType, key, visit, [...path, key])
      walkStudy(schema.valueType, item, visit, [...path, key])
    }
  }
}
