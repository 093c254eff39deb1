import type { StudyPath } from '../core/errors'
import { add, normalize, scale, subtract, toVec3, turned, type Vec3 } from '../core/vector'
import { bodiesOf, CONNECTION_KINDS, type ConnectionKind, type ConnectionSpec } from './checks/mechanism-checks'
import type { Study } from './schema'
import type { BodySpec, MechanismSpec } from './schema/mechanism'
import type { PartSpec } from './schema/part'
import type { ShapeSpec } from './schema/shapes'

/** Where a force enters a part, in the part's coordinates: over a region of its surface, or else around a point. */
export interface Pad {
  at: Vec3
  region?: string
  radius?: number
  length?: number
  pinRadius?: number
  axis?: Vec3
}

/** One end of a joint, trajectory, spring, bushing or load. */
export interface ConnectionEnd {
  kind: ConnectionKind
  connection: ConnectionSpec
  side: number
  path: StudyPath
  /** Undefined for the ground. */
  body?: BodySpec
  /** In global coordinates at time 0. */
  at: Vec3
}

const DEFAULT_PAD_ELEMENTS = 2

export const padRadius = (pad: Pad, part: PartSpec): number => pad.radius ?? DEFAULT_PAD_ELEMENTS * part.elementSize

export const placementAxis = (body: BodySpec): Vec3 => normalize(toVec3(body.axis ?? [0, 0, 1]))

/** A global direction at time 0, in a body's own axes. Those of a rigid body are the global ones. */
export const directionInBody = (body: BodySpec, direction: Vec3): Vec3 =>
  turned(direction, placementAxis(body), -(body.angle ?? 0))

export const pointInBody = (body: BodySpec, point: Vec3): Vec3 =>
  directionInBody(body, subtract(point, toVec3(body.origin ?? [0, 0])))

export function connectionEnds(mechanism: MechanismSpec): ConnectionEnd[] {
  return CONNECTION_KINDS.flatMap((kind) =>
    mechanism[kind].flatMap((connection: ConnectionSpec, index) =>
      bodiesOf(connection).map((name, side): ConnectionEnd => {
        const body = mechanism.bodies.find((each) => each.name === name)
        const second = side === 1 && 'secondAt' in connection ? connection.secondAt : undefined
        const at = 'ends' in connection ? connection.ends[side] : (second ?? connection.at ?? body?.centerOfMass)
        return { kind, connection, side, path: ['mechanism', kind, index], body, at: toVec3(at ?? [0, 0]) }
      }),
    ),
  )
}

export function padOf({ connection, side, at }: ConnectionEnd, body: BodySpec): Pad {
  const local = pointInBody(body, at)
  if ('body' in connection) return { at: local, region: connection.region, radius: connection.radius }
  const { radius, length, pinRadius, regions = {} } = connection
  if (Object.hasOwn(regions, body.name)) return { at: local, region: regions[body.name] }
  const given = 'axes' in connection ? connection.axes[side] : connection.axis
  return { at: local, radius, length, pinRadius, axis: given && directionInBody(body, normalize(toVec3(given))) }
}

/** The probes whose deviation the goal names. They need material, and a static shape of their own. */
export function watchedProbes({ optimization }: Study): Set<string> {
  const responses = [optimization?.minimize, optimization?.maximize, ...(optimization?.constraints ?? [])]
  return new Set(responses.flatMap((spec) => (spec?.response === 'pathDeviation' ? [spec.probe] : [])))
}

function padsOfPart(study: Study, part: PartSpec): Pad[] {
  const pads: Pad[] = []
  const body = study.mechanism?.bodies.find((each) => each.part === part.name)
  if (study.mechanism && body) {
    for (const end of connectionEnds(study.mechanism)) if (end.body === body) pads.push(padOf(end, body))
    for (const name of watchedProbes(study)) {
      const probe = study.probes[name]
      if (probe.body === body.name) pads.push({ at: pointInBody(body, toVec3(probe.at)) })
    }
  }
  for (const analysis of study.analyses) {
    if (analysis.type !== 'loadHistory' || (analysis.part ?? part.name) !== part.name) continue
    for (const { at = [0, 0], axis, ...rest } of analysis.loads) {
      pads.push({ ...rest, at: toVec3(at), axis: axis && normalize(toVec3(axis)) })
    }
  }
  return pads.filter(({ region }) => region === undefined)
}

function padShape({ at, axis }: Pad, part: PartSpec, radius: number, length?: number): ShapeSpec {
  if (part.thickness !== undefined) return { circle: { center: at.slice(0, 2), radius } }
  if (length === undefined || !axis) return { sphere: { center: at, radius } }
  const half = scale(axis, length / 2)
  return { cylinder: { from: subtract(at, half), to: add(at, half), radius } }
}

/** The study with each pad as a region that stays solid, and each pin hole as one that is cut out. */
export function withPads(study: Study): Study {
  const regions = { ...study.regions }
  const define = (shape: ShapeSpec): string => {
    const name = `pad ${JSON.stringify(shape)}`
    regions[name] = shape
    return name
  }
  const parts = study.parts.map((part) => {
    const keepSolid = new Set(part.keepSolid)
    const keepEmpty = new Set(part.keepEmpty)
    for (const pad of padsOfPart(study, part)) {
      const radius = padRadius(pad, part)
      keepSolid.add(define(padShape(pad, part, radius, pad.length)))
      // In 3D the hole goes on for the pad's length at each side, so that the pin can be put in.
      if (pad.pinRadius) keepEmpty.add(define(padShape(pad, part, pad.pinRadius, 3 * (pad.length ?? 2 * radius))))
    }
    return { ...part, keepSolid: [...keepSolid], keepEmpty: [...keepEmpty] }
  })
  return { ...study, parts, regions }
}
