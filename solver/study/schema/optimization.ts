import * as z from 'zod'
import { exactlyOneOf, quantity } from './fields'
import { ruleSchema } from './manufacturing'
import { mechanismMethodKeys } from './mechanism'
import type { ResponseTraits } from './response-keys'
import { limitSchema, objectiveSchema, responseNamed } from './responses'

const methodSchema = z.strictObject({
  optimizer: z
    .enum(['mma', 'gcmma', 'oc', 'beso'])
    .optional()
    .meta({ title: 'Optimizer', description: 'Chosen to suit by default.' }),
  filter: z.enum(['density', 'sensitivity']).optional().meta({ title: 'Filter' }),
  filterRadius: quantity('length', 'positive')
    .optional()
    .meta({ title: 'Filter radius', description: 'A larger radius gives fewer, thicker members.' }),
  interpolation: z.enum(['simp', 'ramp']).optional().meta({ title: 'Stiffness interpolation' }),
  penalty: z.number().min(0).max(20).optional().meta({ title: 'Penalty', description: "SIMP's p, or RAMP's q." }),
  projection: z.boolean().optional().meta({
    title: 'Heaviside projection',
    description: 'On by default. Off selects the textbook formulation as a whole.',
  }),
  moveLimit: z.number().gt(0).max(1).optional().meta({ title: 'Move limit' }),
  maxIterations: z.int().min(1).max(100_000).optional().meta({ title: 'Maximum iterations' }),
  shapeSteps: z.int().min(0).max(1000).optional().meta({
    title: 'Shape optimization steps',
    description: 'The most steps in which the boundary itself is moved at the end. 0 leaves that stage out.',
  }),
  bubbles: z.int().min(0).max(100).optional().meta({
    title: 'Bubbles',
    description: 'The most holes that shape optimization may open, each where it costs least. None by default.',
  }),
  ...mechanismMethodKeys,
})

export const optimizationSchema = z
  .strictObject({
    minimize: objectiveSchema.optional().meta({ title: 'Minimize' }),
    maximize: objectiveSchema.optional().meta({ title: 'Maximize' }),
    constraints: z.array(limitSchema).default([]).meta({ title: 'Limits' }),
    manufacturing: z.array(ruleSchema).optional().meta({ title: 'Manufacturing' }),
    method: methodSchema.optional().meta({ title: 'Method', expert: true }),
  })
  .check(exactlyOneOf(['minimize', 'maximize']))
  .meta({ title: 'Goal', choice: ['minimize', 'maximize'] })

export type OptimizationSpec = z.output<typeof optimizationSchema>
export type MethodSpec = z.output<typeof methodSchema>

/** The responses of the objective and of every limit. */
export function responsesOf(spec: OptimizationSpec | undefined): ResponseTraits[] {
  const given = [spec?.minimize, spec?.maximize, ...(spec?.constraints ?? [])]
  return given.flatMap((each) => (each ? [responseNamed(each.response)] : []))
}
