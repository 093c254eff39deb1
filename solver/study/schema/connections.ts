import * as z from 'zod'
import type { Quantity } from '../../core/views'
import { itemName, point, quantity, reference, type QuantitySchema } from './fields'

type AboutAxes = z.ZodUnion<[QuantitySchema, z.ZodArray<QuantitySchema>]>

/** One number, or one for each of x, y and z. */
export function aboutAxes(kind: Quantity, sign?: 'nonnegative'): AboutAxes {
  const error = 'needs one number, or three: about x, y and z.'
  return z.union([quantity(kind, sign), z.array(quantity(kind, sign)).length(3, { error })])
}

function alongAxes(kind: Quantity): z.ZodArray<QuantitySchema> {
  const error = 'needs a number for each axis: two for a 2D part, or three for a 3D one.'
  return z.array(quantity(kind, 'nonnegative')).min(2, { error }).max(3, { error }).meta({ coordinates: true })
}

const tensor = z
  .array(quantity('inertia'))
  .refine(({ length }) => length === 3 || length === 6, 'needs xx, yy and zz, and may add xy, yz and zx.')

export const connectionSchema = z
  .strictObject({
    name: itemName(),
    region: reference('region').meta({ title: 'Region', description: 'The surface that the point is tied to.' }),
    at: point().optional().meta({ title: 'Point', description: 'The centre of the surface by default.' }),
    coupling: z.enum(['distributing', 'rigid']).optional().meta({
      title: 'Coupling',
      description: 'Distributing (RBE3), the default, lets the surface deform. Rigid (RBE2) keeps its shape.',
    }),
    mass: quantity('mass', 'positive').optional().meta({ title: 'Mass', description: 'Carried at the point.' }),
    inertia: z
      .union([quantity('inertia', 'nonnegative'), tensor])
      .optional()
      .meta({
        title: 'Inertia',
        description: "About the point: one number for every axis, or the tensor's xx, yy, zz and perhaps xy, yz, zx.",
      }),
    stiffness: alongAxes('stiffness').optional().meta({ title: 'Spring to ground', description: 'Along each axis.' }),
    rotationalStiffness: aboutAxes('rotationalStiffness', 'nonnegative')
      .optional()
      .meta({ title: 'Torsion spring to ground', description: 'One number for every axis, or three.', expert: true }),
    damping: alongAxes('damping').optional().meta({ title: 'Damper to ground', description: 'Along each axis.' }),
    rotationalDamping: aboutAxes('rotationalDamping', 'nonnegative')
      .optional()
      .meta({ title: 'Rotary damper to ground', description: 'One number for every axis, or three.', expert: true }),
    part: reference('part').optional().meta({ title: 'Part', description: 'Needed when the study has several.' }),
  })
  .meta({
    title: 'Connection',
    description: 'A remote point tied to a surface, for a load, support, mass, spring or damper.',
  })

export type PartConnectionSpec = z.output<typeof connectionSchema>

export const connectionKey = reference('connection')
  .optional()
  .meta({ title: 'Or connection', description: 'Acts on the point of a connection, in place of a region.' })
