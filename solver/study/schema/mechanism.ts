import * as z from 'zod'
import type { Quantity } from '../../core/views'
import { direction, exactlyOneOf, itemName, point, quantity, reference, vector } from './fields'
import { analysisKey, partKey, responseSchemas } from './response-keys'
import { equation, signal } from './signal'

export const GROUND = 'ground'

/** The names that each kind of formula may use. */
export const VARIABLES = {
  driver: ['t'],
  trajectory: ['t', 'x', 'y', 'z'],
  load: ['t', 'x', 'y', 'z', 'vx', 'vy', 'vz'],
  actuator: ['t', 'length', 'speed'],
  turning: ['t', 'angle', 'speed'],
  sliding: ['t', 'travel', 'speed'],
} as const

const optional = <Schema extends z.ZodType>(
  schema: Schema,
  title: string,
  description?: string,
  expert?: true,
): z.ZodOptional<Schema> =>
  schema.optional().meta({ title, ...(description && { description }), ...(expert && { expert }) })

const size = (kind: Quantity): ReturnType<typeof quantity> => quantity(kind, 'nonnegative')

/** One number about z, or three components. */
const axial = <Schema extends z.ZodType>(component: Schema): z.ZodUnion<[Schema, z.ZodArray<Schema>]> =>
  z.union([component, z.array(component).length(3)])

const referenceSchema = z.strictObject({
  type: z.enum(['pinned', 'sliding', 'clamped']).meta({ title: 'Condition' }),
  at: point().meta({ title: 'Joint point' }),
  axis: optional(direction(), 'Slides along', 'By default, towards the first condition.'),
})

const bodySchema = z
  .strictObject({
    name: itemName(),
    mass: optional(quantity('mass', 'positive'), 'Mass', 'Makes it a rigid body.'),
    inertia: optional(
      z.union([size('inertia'), z.array(z.array(quantity('inertia')).length(3)).length(3)]),
      'Inertia',
      'About the centre of mass: one number, or a 3 × 3 tensor in global axes.',
    ),
    centerOfMass: optional(point(), 'Centre of mass'),
    part: optional(reference('part'), 'Part', 'Makes it a flexible body.'),
    origin: optional(point(), 'Origin', "Where the part's origin lies at time 0."),
    angle: optional(quantity('angle'), 'Angle', 'By which the part is turned about its origin.'),
    axis: optional(direction(), 'Turned about', 'z by default.', true),
    dampingRatio: optional(z.number().min(0).max(1), 'Damping ratio', 'Of every mode. 0.02 by default.'),
    modes: optional(
      z.int().min(0).max(40),
      'Vibration modes',
      'Beside the static shapes, as in Craig-Bampton. 10 by default, 6 in 3D.',
      true,
    ),
    reference: optional(
      z.array(referenceSchema).max(3),
      'Reference conditions',
      'What deflection is measured from. Chosen from the joints by default.',
      true,
    ),
    initialVelocity: optional(
      vector('velocity'),
      'Initial velocity',
      "Of the centre of mass, or a part's origin.",
      true,
    ),
    initialSpin: optional(axial(quantity('angularVelocity')), 'Initial angular velocity', undefined, true),
  })
  .check(exactlyOneOf(['mass', 'part']))
  .meta({ title: 'Body', choice: ['mass', 'part'] })

/** Where a force enters a flexible part. */
export const padKeys = {
  radius: optional(
    quantity('length', 'positive'),
    'Pad radius',
    'On a flexible body, it stays solid and spreads the force.',
  ),
  length: optional(
    quantity('length', 'positive'),
    'Pad length',
    'In 3D: a cylinder along the axis, instead of a ball.',
  ),
  pinRadius: optional(quantity('length', 'positive'), 'Pin hole radius', 'A hole through the pad.'),
}

const twoBodies = {
  name: optional(itemName(), 'Name'),
  bodies: z.array(reference('body')).length(2).meta({ title: 'Bodies' }),
  ...padKeys,
  regions: optional(
    z.record(reference('body'), reference('region')),
    'Bores or faces',
    "By flexible body: a region, in its part's coordinates, that takes the force instead of a pad.",
  ),
}

const oneBody = {
  name: optional(itemName(), 'Name'),
  body: reference('body').meta({ title: 'Body' }),
  radius: padKeys.radius,
  region: optional(
    reference('region'),
    'Bore or face',
    "In the part's coordinates. It takes the force instead of a pad.",
  ),
}

const jointKeys = {
  ...twoBodies,
  at: point().meta({ title: 'Point' }),
  secondAt: optional(
    point(),
    'Point on the second body',
    'If it lies elsewhere. The two are then brought together.',
    true,
  ),
}

const axis = direction().meta({ title: 'Axis' })
const holeAxis = optional(direction(), 'Axis', 'Of the pad and its hole, in 3D.')
const angle = optional(signal('angle', VARIABLES.driver), 'Driven angle', 'A formula in t, or a table.')
const travel = optional(signal('length', VARIABLES.driver), 'Driven travel', 'A formula in t, or a table.')

const turningKeys = {
  speed: optional(quantity('angularVelocity'), 'Driven speed'),
  angle,
  initialSpeed: optional(quantity('angularVelocity'), 'Initial speed'),
}

const joint = <Type extends string, Keys extends z.ZodRawShape>(
  type: Type,
  title: string,
  keys: Keys,
): z.ZodObject<{ type: z.ZodLiteral<Type> } & typeof jointKeys & Keys, z.core.$strict> =>
  z.strictObject({ type: z.literal(type), ...jointKeys, ...keys }).meta({ title })

const jointSchema = z.discriminatedUnion('type', [
  joint('revolute', 'Revolute', {
    axis: optional(direction(), 'Axis', 'Needed in 3D.'),
    ...turningKeys,
    torque: optional(signal('moment', VARIABLES.turning), 'Torque', 'On the second body, and back on the first.'),
    stiffness: optional(size('rotationalStiffness'), 'Torsion spring', undefined, true),
    damping: optional(size('rotationalDamping'), 'Damping', undefined, true),
  }),
  joint('prismatic', 'Prismatic', {
    axis,
    speed: optional(quantity('velocity'), 'Driven speed'),
    travel,
    initialSpeed: optional(quantity('velocity'), 'Initial speed'),
    force: optional(signal('force', VARIABLES.sliding), 'Force', 'On the second body, and back on the first.'),
    stiffness: optional(size('stiffness'), 'Spring', undefined, true),
    damping: optional(size('damping'), 'Damping', undefined, true),
  }),
  joint('fixed', 'Fixed', { axis: holeAxis }),
  joint('spherical', 'Spherical', { axis: holeAxis }),
  joint('universal', 'Universal', {
    axes: z.array(direction()).length(2).meta({ title: 'Axes', description: 'One on each body, at right angles.' }),
  }),
  joint('cylindrical', 'Cylindrical', { axis, ...turningKeys, travel }),
])

const trajectorySchema = z
  .strictObject({
    ...oneBody,
    at: point().meta({ title: 'Point' }),
    equation: equation(VARIABLES.trajectory).meta({ title: 'Equation', description: 'Such as y = 0.1 * x^2.' }),
  })
  .meta({ title: 'Trajectory' })

const springSchema = z
  .strictObject({
    ...twoBodies,
    axis: holeAxis,
    ends: z.array(point()).length(2).meta({ title: 'Ends', description: 'One on each body.' }),
    stiffness: optional(size('stiffness'), 'Stiffness'),
    freeLength: optional(size('length'), 'Free length', 'By default, its length as given.'),
    damping: optional(size('damping'), 'Damping'),
    force: optional(signal('force', VARIABLES.actuator), 'Actuator force', 'Positive pushes the ends apart.'),
  })
  .meta({ title: 'Spring, damper or actuator' })

const bushingSchema = z
  .strictObject({
    ...twoBodies,
    at: point().meta({ title: 'Point' }),
    axis: optional(direction(), 'Axis', 'z by default.'),
    stiffness: size('stiffness').meta({ title: 'Radial stiffness' }),
    axialStiffness: optional(size('stiffness'), 'Axial stiffness', 'As the radial one by default.'),
    torsionalStiffness: optional(size('rotationalStiffness'), 'Torsional stiffness', 'About the axis.'),
    conicalStiffness: optional(size('rotationalStiffness'), 'Conical stiffness', 'Against tilting the axis.'),
    damping: optional(size('damping'), 'Damping'),
    rotationalDamping: optional(size('rotationalDamping'), 'Rotational damping'),
  })
  .meta({ title: 'Bushing' })

const loadSchema = z
  .strictObject({
    ...oneBody,
    at: optional(point(), 'Point', 'On a rigid body, the centre of mass by default.'),
    force: optional(z.array(signal('force', VARIABLES.load)).min(2).max(3).meta({ coordinates: true }), 'Force'),
    moment: optional(axial(signal('moment', VARIABLES.load)), 'Moment', 'One value is a moment about z.'),
    axes: optional(
      z.enum(['ground', 'body']),
      'Axes',
      'Body axes are the global ones at time 0, and turn with the body.',
    ),
  })
  .refine((load) => load.force !== undefined || load.moment !== undefined, 'needs a force or a moment.')
  .meta({ title: 'Load' })

export const mechanismSchema = z
  .strictObject({
    gravity: optional(vector('acceleration'), 'Gravity'),
    bodies: z.array(bodySchema).min(1).max(100).meta({ title: 'Bodies' }),
    joints: z.array(jointSchema).max(300).default([]).meta({ title: 'Joints' }),
    trajectories: z.array(trajectorySchema).max(300).default([]).meta({ title: 'Trajectories' }),
    springs: z.array(springSchema).max(300).default([]).meta({ title: 'Springs' }),
    bushings: z.array(bushingSchema).max(300).default([]).meta({ title: 'Bushings' }),
    loads: z.array(loadSchema).max(300).default([]).meta({ title: 'Loads' }),
  })
  .meta({ title: 'Mechanism' })

export const windowKey = optional(
  z
    .array(quantity('time'))
    .length(2)
    .refine(([from, to]) => from < to, 'must end after it starts.'),
  'Time window',
  'From and to: the stretch over which means and peaks are taken. All of it by default.',
)

export const multibodySchema = z
  .strictObject({
    name: itemName(),
    type: z.literal('multibody'),
    duration: quantity('time', 'positive').meta({ title: 'Duration' }),
    window: windowKey,
    rigid: optional(z.boolean(), 'Keep all bodies rigid', 'A quick look at the motion and the joint forces.'),
    outputs: optional(
      z.int().min(10).max(20_000),
      'Output intervals',
      'For charts and playback. 240 by default.',
      true,
    ),
    tolerance: optional(z.number().min(1e-10).max(1e-3), 'Tolerance', 'Of each time step. 1e-6 by default.', true),
  })
  .meta({ title: 'Motion of the mechanism' })

export const MECHANISM_RESPONSES = [
  responseSchemas(
    'meanCompliance',
    'Mean compliance',
    'energy',
    { analysis: analysisKey, part: partKey },
    {
      needs: { analysis: 'motion' },
      aim: {
        rank: 2,
        sense: 'minimize',
        label: 'Stiffest in motion',
        hint: 'Deforms least on average while the mechanism runs.',
      },
    },
  ),
  responseSchemas(
    'peakDeflection',
    'Peak deflection',
    'length',
    { analysis: analysisKey, part: partKey },
    { needs: { analysis: 'motion' } },
  ),
  responseSchemas(
    'pathDeviation',
    'Deviation from the rigid path',
    'length',
    {
      analysis: analysisKey,
      probe: reference('probe').meta({ title: 'Probe' }),
      measure: optional(z.enum(['peak', 'rms']), 'Measure', 'The peak by default, or the root mean square.'),
    },
    { needs: { analysis: 'motion' } },
  ),
] as const

/** Keys of `optimization.method`. */
export const mechanismMethodKeys = {
  preset: optional(
    z.enum(['thesis', 'staticLoads', 'equivalentStaticLoads']),
    'Baseline method for mechanisms',
    "Ghandriz's method of 2014, load cases from a rigid run, or equivalent static loads.",
  ),
  scheme: optional(
    z.enum(['simp', 'twoRegime', 'elementMass', 'nodalMass']),
    "The thesis's scheme",
    'How stiffness and mass follow density. nodalMass by default.',
  ),
}

export type MechanismSpec = z.output<typeof mechanismSchema>
export type MultibodySpec = z.output<typeof multibodySchema>
export type BodySpec = MechanismSpec['bodies'][number]
export type JointSpec = MechanismSpec['joints'][number]
