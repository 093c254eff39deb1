import * as z from 'zod'
import { direction, point, quantity } from './fields'
import { partKey } from './response-keys'

function rule<Type extends string, Keys extends z.ZodRawShape>(
  type: Type,
  title: string,
  keys: Keys,
): z.ZodObject<{ type: z.ZodLiteral<Type> } & Keys & { part: typeof partKey }, z.core.$strict> {
  return z.strictObject({ type: z.literal(type), ...keys, part: partKey }).meta({ title })
}

const size = quantity('length', 'positive').meta({ title: 'Size' })
const middle = 'The middle of the design space by default.'

export const ruleSchema = z.discriminatedUnion('type', [
  rule('minMemberSize', 'Minimum member size', { size }),
  rule('minHoleSize', 'Minimum hole size', { size }),
  rule('maxMemberSize', 'Maximum member size', { size }),
  rule('mirror', 'Mirror symmetry', {
    normal: direction().meta({ title: 'Normal of the plane' }),
    at: point().optional().meta({ title: 'Point on the plane', description: middle }),
  }),
  rule('cyclic', 'Cyclic symmetry', {
    count: z.int().min(2).max(64).meta({ title: 'Repeats' }),
    axis: direction().optional().meta({ title: 'Axis', description: 'z by default.' }),
    center: point().optional().meta({ title: 'Point on the axis', description: middle }),
  }),
  rule('extrusion', 'Extrusion', { direction: direction().meta({ title: 'Direction' }) }),
  rule('casting', 'Casting', {
    direction: direction().meta({ title: 'Draw direction', description: 'The way in which the mould is pulled off.' }),
    split: z
      .boolean()
      .optional()
      .meta({ title: 'Split draw', description: 'Two halves are pulled off opposite ways.' }),
    draftAngle: quantity('angle', 'positive')
      .optional()
      .meta({ title: 'Draft angle', description: 'By which free faces taper along the draw. None by default.' }),
  }),
  rule('printing', '3D printing', {
    direction: direction().meta({ title: 'Build direction', description: 'Up from the plate.' }),
    overhangAngle: quantity('angle', 'positive')
      .optional()
      .meta({ title: 'Overhang angle', description: 'The least slope to the plate that prints. 45 deg by default.' }),
  }),
  rule('milling', 'Milling', {
    directions: z
      .array(direction())
      .min(1)
      .max(26)
      .meta({ title: 'Directions', description: 'Each points from the part to where the tool comes from.' }),
    toolRadius: quantity('length', 'positive')
      .optional()
      .meta({ title: 'Tool radius', description: 'Of a ball end mill. No pocket or inner corner is tighter.' }),
  }),
  rule('noCavities', 'No closed cavities', {}),
])

export type RuleSpec = z.output<typeof ruleSchema>
export type RuleSpecOf<Type extends RuleSpec['type']> = Extract<RuleSpec, { type: Type }>
