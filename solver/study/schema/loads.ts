import * as z from 'zod'
import { connectionKey } from './connections'
import { direction, point, quantity, reference, vector } from './fields'

const SURFACE_KINDS = ['force', 'moment', 'pressure', 'bearing'] as const
const BODY_KINDS = ['gravity', 'rotation'] as const

const rotation = z.strictObject({
  speed: quantity('angularVelocity').meta({ title: 'Speed' }),
  axis: direction().optional().meta({ title: 'Axis', description: 'z by default.' }),
  center: point().optional().meta({ title: 'Point on the axis', description: 'The origin by default.' }),
  acceleration: quantity('angularAcceleration').optional().meta({ title: 'Angular acceleration' }),
})

export const loadSchema = z
  .strictObject({
    region: reference('region').optional().meta({ title: 'Region' }),
    connection: connectionKey,
    force: vector('force').optional().meta({ title: 'Force', description: 'A total, spread by area or length.' }),
    moment: z
      .union([quantity('moment'), z.array(quantity('moment')).length(3).meta({ coordinates: true })])
      .optional()
      .meta({ title: 'Moment', description: 'A total. One number is a moment about z.' }),
    pressure: quantity('stress').optional().meta({ title: 'Pressure', description: 'Positive pushes on the surface.' }),
    bearing: vector('force')
      .optional()
      .meta({ title: 'Bearing load', description: 'The force of a pin, which presses on one side of a bore.' }),
    gravity: vector('acceleration').optional().meta({ title: 'Gravity' }),
    rotation: rotation.optional().meta({ title: 'Rotation' }),
  })
  .check((context) => {
    const load = context.value
    const surface = SURFACE_KINDS.find((kind) => load[kind] !== undefined)
    const body = BODY_KINDS.find((kind) => load[kind] !== undefined)
    const place = (['region', 'connection'] as const).find((key) => load[key] !== undefined)
    const refuse = (message: string): number => context.issues.push({ code: 'custom', message, input: load })
    if (!surface && !body) refuse(`needs one of ${[...SURFACE_KINDS, ...BODY_KINDS].join(', ')}.`)
    else if (surface && !place) refuse(`has a ${surface} but no region. Name the region it acts on.`)
    else if (body && place) refuse(`has ${body}, which acts on the whole part. Remove the ${place}.`)
    else if (place === 'region' && load.connection !== undefined) refuse('has both region and connection. Keep one.')
    else if (place === 'connection' && (load.pressure ?? load.bearing) !== undefined) {
      refuse('acts on a connection, which takes only a force or a moment. Name a region.')
    }
  })
  .meta({ choice: [...SURFACE_KINDS, ...BODY_KINDS] })

export type LoadSpec = z.output<typeof loadSchema>
