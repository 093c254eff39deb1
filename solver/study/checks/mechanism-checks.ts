import { InputError, type StudyPath } from '../../core/errors'
import { dot, norm, normalize, subtract, toVec3, type Dimension } from '../../core/vector'
import type { Study } from '../schema'
import { GROUND, mechanismSchema, type BodySpec, type JointSpec, type MechanismSpec } from '../schema/mechanism'
import { walkStudy } from '../walk'
import { suggest } from './messages'

type Refuse = (reason: string, ...path: StudyPath) => void

export const CONNECTION_KINDS = ['joints', 'trajectories', 'springs', 'bushings', 'loads'] as const
export type ConnectionKind = (typeof CONNECTION_KINDS)[number]
export type ConnectionSpec = MechanismSpec[ConnectionKind][number]

export const bodiesOf = (connection: ConnectionSpec): string[] =>
  'bodies' in connection ? connection.bodies : [connection.body]

/** A mechanism is planar when its points have two coordinates. */
export function mechanismDimension({ mechanism, parts }: Study): Dimension {
  const { centerOfMass, part } = mechanism?.bodies[0] ?? {}
  if (centerOfMass) return centerOfMass.length as Dimension
  return parts.find(({ name }) => name === part)?.thickness === undefined ? 3 : 2
}

function inertiaFault(inertia: number[][]): string | undefined {
  const [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = inertia
  const trace = xx + yy + zz
  if (Math.hypot(xy - yx, xz - zx, yz - zy) > 1e-6 * Math.abs(trace)) return 'is not symmetric. Check its rows.'
  const pairs = xx * yy + yy * zz + zz * xx - xy * xy - yz * yz - xz * xz
  const determinant = xx * yy * zz + 2 * xy * yz * xz - xx * yz * yz - yy * xz * xz - zz * xy * xy
  const sound = trace >= 0 && pairs >= -1e-9 * trace ** 2 && determinant >= -1e-9 * trace ** 3
  return sound ? undefined : 'has a negative principal moment. Check the sizes and signs of its entries.'
}

function checkBody(study: Study, body: BodySpec, dimension: Dimension, refuse: Refuse): void {
  const rigid = body.part === undefined
  const foreign = rigid
    ? (['origin', 'angle', 'axis', 'dampingRatio', 'modes', 'reference'] as const)
    : (['inertia', 'centerOfMass'] as const)
  for (const key of foreign.filter((each) => body[each] !== undefined)) {
    refuse(`belongs to a ${rigid ? 'flexible' : 'rigid'} body, and this is not one. Remove it.`, key)
  }
  for (const key of ['inertia', 'centerOfMass'] as const) {
    if (rigid && body[key] === undefined) refuse('is missing. A rigid body needs it.', key)
  }
  if (body.name === GROUND) refuse('is the name of the fixed world, which needs no entry. Choose another.', 'name')
  if (Array.isArray(body.inertia)) {
    const fault =
      dimension === 2 ? 'is a tensor, but the mechanism is planar. Give one number.' : inertiaFault(body.inertia)
    if (fault) refuse(fault, 'inertia')
  }
  if (dimension === 2 && body.axis) refuse('has no meaning in a plane. Remove it.', 'axis')
  if (dimension === 2 && Array.isArray(body.initialSpin)) refuse('must be one number in a plane.', 'initialSpin')
  const part = study.parts.find(({ name }) => name === body.part)
  if (part && (part.thickness === undefined ? 3 : 2) !== dimension) {
    refuse(`is not ${dimension}D, as the mechanism is. Only a planar mechanism takes parts with a thickness.`, 'part')
  }
  const twin = part && study.mechanism?.bodies.find((other) => other.part === body.part)
  if (twin && twin !== body) refuse(`is the body "${twin.name}" already. Give each body a part of its own.`, 'part')
}

function checkJoint(joint: JointSpec, dimension: Dimension, refuse: Refuse): void {
  if (dimension === 2 && !['revolute', 'prismatic', 'fixed'].includes(joint.type)) {
    refuse('needs three coordinates. In a plane, use revolute, prismatic or fixed.', 'type')
  }
  if (joint.type === 'revolute' && dimension === 3 && !joint.axis) refuse('is missing. A hinge in 3D needs it.', 'axis')
  const drives = ['speed', joint.type === 'prismatic' ? 'travel' : 'angle', 'initialSpeed'].filter(
    (key) => Reflect.get(joint, key) !== undefined,
  )
  if (drives.length > 1) refuse(`has both ${drives[0]} and ${drives[1]}. Keep one.`)
  if (joint.type !== 'universal') return
  const [first, second] = joint.axes.map((axis) => normalize(toVec3(axis)))
  if (Math.abs(dot(first, second)) > 1e-3) refuse('are not at right angles. Correct one of them.', 'axes')
}

function checkConnection(connection: ConnectionSpec, mechanism: MechanismSpec, planar: boolean, refuse: Refuse): void {
  const bodies = bodiesOf(connection)
  const isFlexible = (name: string): boolean => mechanism.bodies.some((body) => body.name === name && body.part)
  if ('body' in connection) {
    if (connection.body === GROUND) refuse('is the ground, which cannot move. Name a body.', 'body')
    if (connection.region !== undefined && !isFlexible(connection.body)) {
      refuse('needs a flexible body. Remove it.', 'region')
    }
    if (!connection.at && isFlexible(connection.body)) refuse('is missing. A flexible body needs it.', 'at')
    if (planar && 'moment' in connection && Array.isArray(connection.moment)) {
      refuse('must be one value in a plane.', 'moment')
    }
    return
  }
  const { radius, length, pinRadius, regions = {} } = connection
  const axis = 'axes' in connection ? connection.axes[0] : connection.axis
  if (bodies[0] === bodies[1]) refuse('are the same. Name two different bodies.', 'bodies')
  for (const name of Object.keys(regions).filter((each) => !bodies.includes(each) || !isFlexible(each))) {
    refuse('is not a flexible body of this connection. Remove it.', 'regions', name)
  }
  if ((length ?? pinRadius) !== undefined && radius === undefined) refuse('is missing. The pad needs it.', 'radius')
  if (pinRadius !== undefined && pinRadius >= (radius ?? Infinity)) refuse('must be less than radius.', 'pinRadius')
  if (planar && length !== undefined) refuse('has no meaning in a plane. Remove it.', 'length')
  if (planar && axis && Reflect.get(connection, 'type') !== 'prismatic')
    refuse('is always z in a plane. Remove it.', 'axis')
  if (!planar && (length ?? pinRadius) !== undefined && !axis)
    refuse('is missing. The pad or its hole needs it.', 'axis')
  if ('ends' in connection && norm(subtract(toVec3(connection.ends[0]), toVec3(connection.ends[1]))) === 0) {
    refuse('are the same point, so the spring has no direction. Move one, or use a bushing.', 'ends')
  }
}

function checkNames(items: readonly { name?: string }[], seen: Set<string>, refuse: Refuse): void {
  items.forEach(({ name }, i) => {
    if (name === undefined) return
    if (seen.has(name)) refuse(`"${name}" is used twice. Rename one.`, i, 'name')
    seen.add(name)
  })
}

function checkUses(study: Study, refuse: Refuse): void {
  study.analyses.forEach((analysis, i) => {
    if (analysis.type !== 'multibody') return
    if (!study.mechanism) refuse('is missing. A multibody analysis needs one.', 'mechanism')
    const [from, to] = analysis.window ?? [0, 0]
    if (from < 0 || from >= analysis.duration || to > analysis.duration * (1 + 1e-9)) {
      refuse(`must lie between 0 and the duration, ${analysis.duration} s.`, 'analyses', i, 'window')
    }
  })
  const method = study.optimization?.method
  if (method?.scheme && method.preset !== 'thesis') {
    refuse('belongs to "preset": "thesis". Add that, or remove this.', 'optimization', 'method', 'scheme')
  }
}

/** What is wrong between the keys of a mechanism, and with what refers to it. */
export function checkMechanism(study: Study): InputError[] {
  const problems: InputError[] = []
  const within =
    (...prefix: StudyPath): Refuse =>
    (reason, ...path) =>
      void problems.push(new InputError(reason, [...prefix, ...path]))
  const refuse = within()
  const { mechanism } = study
  const names = mechanism?.bodies.map(({ name }) => name) ?? []
  const dimension = mechanismDimension(study)
  const checkBodyName = (name: string, known: string[], path: StudyPath): void => {
    if (!known.includes(name)) refuse(`there is no body "${name}". ${suggest(name, known)}`, ...path)
  }
  const checkCoordinates = (values: unknown[], path: StudyPath): void => {
    if (values.length === dimension) return
    refuse(`has ${values.length} coordinates, but the mechanism is ${dimension}D. Give ${dimension}.`, ...path)
  }
  checkUses(study, refuse)
  for (const [name, probe] of Object.entries(study.probes)) {
    if (probe.body === undefined) continue
    checkBodyName(probe.body, names, ['probes', name, 'body'])
    if (mechanism) checkCoordinates(probe.at, ['probes', name, 'at'])
  }
  if (!mechanism) return problems

  walkStudy(
    mechanismSchema,
    mechanism,
    (value, hints, path) => {
      if (hints.reference === 'body' && typeof value === 'string') checkBodyName(value, [GROUND, ...names], path)
      if (hints.coordinates && Array.isArray(value)) checkCoordinates(value, path)
    },
    ['mechanism'],
  )
  checkNames(mechanism.bodies, new Set(), within('mechanism', 'bodies'))
  mechanism.bodies.forEach((body, i) => checkBody(study, body, dimension, within('mechanism', 'bodies', i)))
  mechanism.joints.forEach((joint, i) => checkJoint(joint, dimension, within('mechanism', 'joints', i)))
  const connectionNames = new Set<string>()
  for (const kind of CONNECTION_KINDS) {
    checkNames(mechanism[kind], connectionNames, within('mechanism', kind))
    mechanism[kind].forEach((each, i) =>
      checkConnection(each, mechanism, dimension === 2, within('mechanism', kind, i)),
    )
  }
  // A value is visited once for its key and once for its type.
  return [...new Map(problems.map((problem) => [problem.message, problem])).values()]
}
