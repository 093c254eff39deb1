import * as z from 'zod'
import { DYNAMIC_RESPONSES } from './dynamic-responses'
import { direction, point, reference } from './fields'
import { complementaryWorkSchemas } from './large-deformation'
import { MECHANISM_RESPONSES } from './mechanism'
import { analysisKey, excludeKey, partKey, responseSchemas } from './response-keys'

const axisKey = z.enum(['x', 'y', 'z']).meta({ title: 'Axis' })
const stressKeys = { analysis: analysisKey, part: partKey, exclude: excludeKey }

export const RESPONSE_SCHEMAS = [
  responseSchemas('compliance', 'Compliance', 'energy', {
    analysis: analysisKey,
    combine: z
      .enum(['sum', 'worst'])
      .optional()
      .meta({ title: 'Load cases', description: 'Their weighted sum, by default, or the worst of them.' }),
    weights: z
      .record(z.string().meta({ reference: 'analysis' }), z.number().min(0))
      .optional()
      .meta({ title: 'Weights', description: 'By analysis name. 1 by default.' }),
  }),
  responseSchemas('volumeFraction', 'Volume fraction', 'number', { part: partKey }),
  responseSchemas('volume', 'Volume', 'volume', { part: partKey }),
  responseSchemas('mass', 'Mass', 'mass', { part: partKey }),
  responseSchemas('maxVonMises', 'Peak stress', 'stress', stressKeys),
  responseSchemas('safetyFactor', 'Safety factor', 'number', stressKeys),
  responseSchemas('displacement', 'Displacement', 'length', {
    analysis: analysisKey,
    probe: reference('probe').optional().meta({ title: 'At probe' }),
    region: reference('region').optional().meta({ title: 'Or in region' }),
    direction: direction()
      .optional()
      .meta({ title: 'Direction', description: 'The signed mean along it. Without one, the largest magnitude.' }),
  }),
  responseSchemas('centerOfMass', 'Centre of mass', 'length', { axis: axisKey, part: partKey }),
  responseSchemas('inertia', 'Moment of inertia', 'inertia', {
    axis: axisKey,
    about: point().optional().meta({ title: 'Point on the axis', description: 'The centre of mass by default.' }),
    part: partKey,
  }),
  complementaryWorkSchemas,
  ...DYNAMIC_RESPONSES,
  ...MECHANISM_RESPONSES,
]

type AnyResponse = (typeof RESPONSE_SCHEMAS)[number]
type Objective = AnyResponse['objective']
type Limit = AnyResponse['limit']

export const objectiveSchema = z.discriminatedUnion(
  'response',
  RESPONSE_SCHEMAS.map((response) => response.objective) as [Objective, ...Objective[]],
)

export const limitSchema = z
  .discriminatedUnion('response', RESPONSE_SCHEMAS.map((response) => response.limit) as [Limit, ...Limit[]])
  .refine(({ min, max }) => min !== undefined || max !== undefined, 'needs a min or a max.')
  .refine(({ min = -Infinity, max = Infinity }) => min <= max, 'has min above max. Swap them.')

export type ResponseSpec = z.output<typeof objectiveSchema>
export type LimitSpec = z.output<typeof limitSchema>
export type ResponseName = ResponseSpec['response']
export type ResponseSpecOf<Name extends ResponseName> = Extract<ResponseSpec, { response: Name }>
