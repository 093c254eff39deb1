import { InputError, type StudyPath } from '../../core/errors'
import { add, norm, scale, subtract, toVec3, type Dimension, type Vec3 } from '../../core/vector'
import {
  bodiesOf,
  mechanismDimension,
  type ConnectionKind,
  type ConnectionSpec,
} from '../../study/checks/mechanism-checks'
import { connectionEnds, padOf, pointInBody, watchedProbes, type ConnectionEnd, type Pad } from '../../study/pads'
import type { Study } from '../../study/schema'
import type { BodySpec, MechanismSpec } from '../../study/schema/mechanism'

/** Something of the study, as messages and charts name it. */
export interface Source {
  label: string
  path: StudyPath
}

/** A place on a body where something acts or is measured. Connections with the same pad share one. */
export interface Site extends Source {
  pad: Pad
  /** Whether a force, and whether a moment, can enter here. Each needs static shapes. */
  forces: boolean
  moments: boolean
  /** Held against turning, as by a fixed or driven joint. */
  clamped: boolean
  /** Of a joint, as opposed to a spring, load or probe. */
  holds: boolean
}

export interface Link extends Source {
  spec: BodySpec
  sites: Site[]
  /** The origin of its floating frame, in its own coordinates. */
  center: Vec3
}

/** A site of a link, or a point of the ground. */
export type Anchor = { link: number; site: number } | { at: Vec3 }

export interface Connection<Spec = ConnectionSpec> extends Source {
  spec: Spec
  anchors: Anchor[]
}

const NOUNS = { joints: 'joint', trajectories: 'trajectory', springs: 'spring', bushings: 'bushing', loads: 'load' }

function labelOf(kind: ConnectionKind, spec: ConnectionSpec, index: number): string {
  const noun = NOUNS[kind]
  return spec.name === undefined ? `${noun} ${index + 1} (${bodiesOf(spec).join('–')})` : `${noun} "${spec.name}"`
}

const has = (spec: object, ...keys: string[]): boolean => keys.some((key) => Reflect.get(spec, key) !== undefined)

function passesMoments({ kind, connection }: ConnectionEnd, dimension: Dimension): boolean {
  if (kind === 'loads') return has(connection, 'moment')
  if (kind === 'bushings') return has(connection, 'torsionalStiffness', 'conicalStiffness', 'rotationalDamping')
  if (!('type' in connection) || connection.type === 'spherical') return false
  const freeHinge =
    connection.type === 'revolute' && !has(connection, 'speed', 'angle', 'torque', 'stiffness', 'damping')
  return dimension === 3 || !freeHinge
}

function clamps({ connection }: ConnectionEnd): boolean {
  if (!('type' in connection)) return false
  return connection.type === 'fixed' || connection.type === 'prismatic' || has(connection, 'speed', 'angle')
}

/** The bodies of a mechanism and what joins them, with no regard to mass or mesh. */
export class Linkage {
  readonly spec: MechanismSpec
  readonly dimension: Dimension
  readonly links: Link[]
  readonly probes = new Map<string, Anchor>()
  /** A typical length, against which errors of position are measured. */
  readonly size: number
  private readonly connected = new Map<ConnectionSpec, Connection>()

  constructor(study: Study) {
    if (!study.mechanism) throw new InputError('is missing. Add bodies and joints.', ['mechanism'])
    this.spec = study.mechanism
    this.dimension = mechanismDimension(study)
    this.links = this.spec.bodies.map((spec, index) => ({
      spec,
      label: `body "${spec.name}"`,
      path: ['mechanism', 'bodies', index],
      sites: [],
      center: toVec3(spec.centerOfMass ?? [0, 0]),
    }))
    const ends = connectionEnds(this.spec)
    for (const end of ends) this.connect(end)
    for (const link of this.links) {
      if (link.spec.part === undefined || link.sites.length === 0) continue
      link.center = scale(link.sites.map(({ pad }) => pad.at).reduce(add), 1 / link.sites.length)
    }
    const watched = watchedProbes(study)
    for (const [name, probe] of Object.entries(study.probes)) {
      const body = this.spec.bodies.find((each) => each.name === probe.body)
      if (!body) continue
      const source = { label: `probe "${name}"`, path: ['probes', name] }
      const [anchor, site] = this.siteOn(body, { at: pointInBody(body, toVec3(probe.at)) }, source, true)
      site.forces ||= watched.has(name)
      this.probes.set(name, anchor)
    }
    this.size = this.measure(study, ends)
  }

  private measure({ parts }: Study, ends: ConnectionEnd[]): number {
    const reach = ({ sites, center, spec }: Link): number => {
      const inertia = [spec.inertia ?? 0].flat(2).reduce((a, b) => Math.max(a, b))
      const own = 10 * (parts.find(({ name }) => name === spec.part)?.elementSize ?? 0)
      return Math.max(
        own,
        Math.sqrt(inertia / (spec.mass ?? 1)),
        ...sites.map(({ pad }) => norm(subtract(pad.at, center))),
      )
    }
    return (
      2 * Math.max(...this.links.map(reach)) ||
      Math.max(0, ...ends.map(({ at }) => norm(subtract(at, ends[0].at)))) ||
      1
    )
  }

  private siteOn(body: BodySpec, pad: Pad, source: Source, anyPad = false): [Anchor, Site] {
    const link = this.spec.bodies.indexOf(body)
    const { sites } = this.links[link]
    const keyOf = ({ at, region, radius, length, axis }: Pad): string =>
      JSON.stringify(anyPad ? at : [at, region, radius, length && [length, axis]])
    let site = sites.findIndex((known) => keyOf(known.pad) === keyOf(pad))
    if (site < 0) site = sites.push({ ...source, pad, forces: false, moments: false, clamped: false, holds: false }) - 1
    return [{ link, site }, sites[site]]
  }

  private connect(end: ConnectionEnd): void {
    const { kind, connection: spec, path, body, at } = end
    const source = { label: labelOf(kind, spec, path[2] as number), path }
    const connection = this.connected.get(spec) ?? { ...source, spec, anchors: [] }
    this.connected.set(spec, connection)
    if (!body) return void connection.anchors.push({ at })
    const [anchor, site] = this.siteOn(body, padOf(end, body), source)
    connection.anchors.push(anchor)
    site.forces = true
    site.moments ||= passesMoments(end, this.dimension)
    site.clamped ||= clamps(end)
    site.holds ||= kind === 'joints' || kind === 'bushings' || kind === 'trajectories'
  }

  connections<Kind extends ConnectionKind>(kind: Kind): Connection<MechanismSpec[Kind][number]>[] {
    return this.spec[kind].map((spec) => this.connected.get(spec) as Connection<MechanismSpec[Kind][number]>)
  }
}
