import { add, cross, dot, norm, normalize, scale, subtract, type Vec3 } from '../../core/vector'
import { checkCount, FILE_LIMITS } from '../limits'
import { counted, quote, unusedName } from '../messages'
import type {
  BodyLoad,
  BoundaryConditions,
  CoordinateSystem,
  Deck,
  NodalLoad,
  SideLoad,
  Step,
  StepSettings,
} from './deck'
import type { DeckRegions, NodePatch } from './deck-regions'

// These are named as a study names them.
export type Target = { region: string } | { connection: string }

export interface Connection {
  name: string
  region: string
  at?: Vec3
  coupling: 'rigid' | 'distributing'
  mass?: number
  inertia?: number[]
}

export type Support = Target & {
  fix?: string
  fixRotation?: string
  displacement?: Vec3
  rotation?: Vec3
  type?: 'pin' | 'sliding'
}
export type Load = (Target & { force?: Vec3; moment?: Vec3; pressure?: number }) | BodyLoad

export interface PlacedStep {
  settings: StepSettings
  supports: Support[]
  loads: Load[]
}

/** More than this many forces in different directions are not worth a region each. */
const MAX_POINT_LOADS = 200
const MAX_PRESSURE_LEVELS = 24
const ZERO: Vec3 = [0, 0, 0]

function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Item[][] {
  const groups = new Map<Key, Item[]>()
  for (const item of items) if (groups.get(keyOf(item))?.push(item) === undefined) groups.set(keyOf(item), [item])
  return [...groups.values()]
}

const total = (vectors: Vec3[]): Vec3 => vectors.reduce(add, ZERO)

/** The global axes and values that three local ones amount to, unless they hold a slanted direction. */
function inGlobalAxes(
  values: (number | undefined)[],
  system?: CoordinateSystem,
): { axes: string; vector: Vec3 } | undefined {
  const held = [0, 1, 2].filter((axis) => values[axis] !== undefined)
  if (held.length === 0 || (held.length === 3 && values.every((value) => value === 0))) {
    return { axes: 'xyz'.slice(0, held.length), vector: ZERO }
  }
  if (system && system.kind !== 'rectangular' && held.join() !== (system.kind === 'cylindrical' ? '2' : ''))
    return undefined
  const directions = held.map((axis): Vec3 => system?.axes[axis] ?? [+(axis === 0), +(axis === 1), +(axis === 2)])
  const fractions = [0, 1, 2].map((axis) => directions.reduce((sum, direction) => sum + direction[axis] ** 2, 0))
  if (fractions.some((fraction) => Math.abs(fraction - Math.round(fraction)) > 1e-9)) return undefined
  const axes = [...'xyz'].filter((_, axis) => fractions[axis] > 0.5).join('')
  return { axes, vector: total(directions.map((direction, i) => scale(direction, values[held[i]] ?? 0))) }
}

/** Moves what a deck applies to nodes and element sides onto named regions of its surface, and onto remote points. */
export class DeckActions {
  readonly connections: Connection[] = []
  readonly steps: PlacedStep[]
  private readonly remote = new Map<number, { connection: Connection; isRotation: boolean }>()
  private readonly connectionNames = new Set<string>()

  constructor(
    private readonly deck: Deck,
    private readonly regions: DeckRegions,
  ) {
    this.placeCouplings()
    this.placeMasses()
    this.steps = deck.steps.map((step) => this.placeStep(step))
  }

  private connect(name: string, region: string, coupling: Connection['coupling'], node?: number): Connection {
    const at = node === undefined ? undefined : this.deck.position(node)
    const connection = {
      name: unusedName(name.slice(0, 160), this.connectionNames),
      region,
      ...(at && { at }),
      coupling,
    }
    this.connectionNames.add(connection.name)
    this.connections.push(connection)
    return connection
  }

  private placeCouplings(): void {
    const { deck, regions } = this
    checkCount(
      deck.couplings.length,
      FILE_LIMITS.deckCouplings,
      'couplings',
      deck.fileName,
      'Export the one part alone.',
    )
    for (const { name, surface, isRigid, node, rotationNode } of deck.couplings) {
      const [patch, ...rest] = regions.patchesOf(surface)
      if (!patch || (node !== undefined && this.remote.has(node))) {
        deck.unread.add(
          `coupling ${quote(name)}, ${patch ? 'whose node another one has too' : 'which touches no outer face'}`,
        )
        continue
      }
      if (rest.length > 0 || surface.kind === 'elements')
        deck.notes.add(`${quote(name)} ties only its outer ${patch.kind}.`)
      const connection = this.connect(
        name,
        regions.namePatch(surface.name, patch),
        isRigid ? 'rigid' : 'distributing',
        node,
      )
      if (node !== undefined) this.remote.set(node, { connection, isRotation: false })
      if (rotationNode !== undefined) this.remote.set(rotationNode, { connection, isRotation: true })
    }
  }

  private placeMasses(): void {
    for (const { node, mass, inertia } of this.deck.masses) {
      let connection = this.remote.get(node)?.connection
      if (!connection && !inertia && this.regions.isOnSurface(node) && this.connections.length < MAX_POINT_LOADS) {
        connection = this.connect(
          'mass',
          this.regions.namePatch('mass', { kind: 'points', nodes: [node] }),
          'distributing',
        )
      }
      if (!connection) this.deck.unread.add('a point mass that no coupling ties to the part')
      else {
        if (mass > 0) connection.mass = (connection.mass ?? 0) + mass
        if (inertia) connection.inertia = inertia.map((value, i) => value + (connection.inertia?.[i] ?? 0))
      }
    }
  }

  private placeStep({ settings, restraints, nodalLoads, sideLoads, bodyLoads }: Step): PlacedStep {
    const [remote, direct] = [true, false].map((wanted) =>
      nodalLoads.filter(({ node }) => this.remote.has(node) === wanted),
    )
    const loads = [
      ...groupBy(remote, ({ node }) => this.remote.get(node)?.connection).flatMap((group) => this.remoteLoad(group)),
      ...groupBy(direct, ({ label }) => label).flatMap((group) => this.nodalLoads(group)),
      ...groupBy(sideLoads, ({ label, direction }) => `${label}\n${direction}`).flatMap((group) =>
        this.sideLoads(group),
      ),
      ...bodyLoads,
    ]
    return { settings, supports: this.supports(restraints), loads }
  }

  private supports(restraints: BoundaryConditions[]): Support[] {
    const { nodeSystems } = this.deck
    // Nodes are gathered for each direction first, so that a row which two supports share belongs to both faces.
    const held = groupBy(restraints, ({ label, direction, value }) => `${label}\n${direction}\n${value}`).flatMap(
      (same) => {
        const nodes = [...new Set(same.flatMap((restraint) => restraint.nodes))].sort((a, b) => a - b)
        return groupBy(nodes, (node) => (this.remote.has(node) ? node : nodeSystems.get(node))).map((group) => ({
          ...same[0],
          nodes: group,
        }))
      },
    )
    return groupBy(held, ({ label, nodes }) => `${label}\n${nodes}`).flatMap((same) => {
      const values = [0, 1, 2, 3, 4, 5].map((direction) => same.find((one) => one.direction === direction)?.value)
      return this.support(same[0].label, same[0].nodes, values)
    })
  }

  private support(label: string, nodes: number[], values: (number | undefined)[]): Support[] {
    const { deck, regions } = this
    const system = deck.nodeSystems.get(nodes[0])
    const remote = this.remote.get(nodes[0])
    const moving = inGlobalAxes(remote?.isRotation ? [] : values.slice(0, 3), system)
    // The nodes of solids have no rotations to hold.
    const turning = inGlobalAxes(!remote ? [] : remote.isRotation ? values.slice(0, 3) : values.slice(3), system)
    const isRadial =
      system?.kind === 'cylindrical' && !remote && values[0] === 0 && values[1] === undefined && !values[2]
    if (!isRadial && (!moving || !turning)) {
      deck.unread.add(`the support ${quote(label)}, which holds slanted directions`)
      return []
    }
    const keys: Omit<Support, keyof Target> = {
      ...(isRadial && { type: values[2] === 0 ? 'pin' : 'sliding' }),
      ...(moving?.axes && { fix: moving.axes }),
      ...(moving && norm(moving.vector) > 0 && { displacement: moving.vector }),
      ...(turning?.axes && { fixRotation: turning.axes }),
      ...(turning && norm(turning.vector) > 0 && { rotation: turning.vector }),
    }
    if (Object.keys(keys).length === 0) return []
    if (remote) return [{ connection: remote.connection.name, ...keys }]
    const inner = nodes.filter((node) => !regions.isOnSurface(node)).length
    if (inner > 0) deck.unread.add(`the support ${quote(label)} on ${counted(inner, 'node')} off the solid's surface`)
    return regions.patchesOfNodes(new Set(nodes)).map((patch) => ({ region: regions.namePatch(label, patch), ...keys }))
  }

  private remoteLoad(loads: NodalLoad[]): Load[] {
    const isMoment = ({ node, kind }: NodalLoad): boolean => kind === 'moment' || this.remote.get(node)!.isRotation
    const [force, moment] = [false, true].map((wanted) =>
      total(loads.filter((load) => isMoment(load) === wanted).map(({ vector }) => vector)),
    )
    return this.resultant({ connection: this.remote.get(loads[0].node)!.connection.name }, force, moment, 0)
  }

  private resultant(target: Target, force: Vec3, moment: Vec3, leastMoment: number): Load[] {
    const keys = { ...(norm(force) > 0 && { force }), ...(norm(moment) > leastMoment && { moment }) }
    return Object.keys(keys).length > 0 ? [{ ...target, ...keys }] : []
  }

  private nodalLoads(loads: NodalLoad[]): Load[] {
    const { deck, regions } = this
    const { label } = loads[0]
    const forces = new Map<number, Vec3>()
    for (const { node, kind, vector } of loads) {
      if (kind === 'moment') deck.unread.add(`the moment ${quote(label)} on a node that is not a coupling's`)
      else if (!regions.isOnSurface(node))
        deck.unread.add(`the force ${quote(label)} on a node off the solid's surface`)
      else forces.set(node, add(forces.get(node) ?? ZERO, vector))
    }
    const groups = regions.connectedGroups([...forces.keys()])
    const isParallel = (nodes: number[]): boolean => {
      const along = normalize(total(nodes.map((node) => forces.get(node)!)))
      const parts = nodes.map((node) => dot(forces.get(node)!, along))
      const against = parts.reduce((sum, part) => sum + Math.max(0, -part), 0)
      // An even load on a quadratic brick pulls its corners backwards with a third of the total.
      const isOneWay = against < 0.35 * parts.reduce((sum, part) => sum + part, 0)
      return isOneWay && nodes.every((node, i) => Math.abs(parts[i]) >= 0.999 * norm(forces.get(node)!))
    }
    const pieces = groups.flatMap((nodes) => (isParallel(nodes) ? [nodes] : nodes.map((node) => [node])))
    if (pieces.length <= MAX_POINT_LOADS) return pieces.flatMap((nodes) => this.spread(label, nodes, forces))
    deck.unread.add(`how the forces of ${quote(label)} differ from node to node (only their resultant is kept)`)
    return (groups.length <= MAX_POINT_LOADS ? groups : [[...forces.keys()]]).flatMap((nodes) =>
      this.spread(label, nodes, forces),
    )
  }

  /** An even force, and the moment that makes up for where the deck's forces were not even. */
  private spread(label: string, nodes: number[], forces: Map<number, Vec3>): Load[] {
    const { deck, regions } = this
    const [patch] = regions.patchesOfNodes(new Set(nodes))
    const { center } = regions.measure(patch)
    const arms = nodes.map((node) => subtract(deck.position(node), center))
    const force = total(nodes.map((node) => forces.get(node)!))
    const moment = total(nodes.map((node, i) => cross(arms[i], forces.get(node)!)))
    const reach = arms.reduce((longest, arm) => Math.max(longest, norm(arm)), 0)
    if (nodes.length > 1)
      deck.notes.add(`The nodal forces of ${quote(label)} are spread evenly, with the same resultant force and moment.`)
    return this.resultant({ region: regions.namePatch(label, patch) }, force, moment, 1e-5 * reach * norm(force))
  }

  private sideLoads(given: SideLoad[]): Load[] {
    const { deck, regions } = this
    const { label, direction } = given[0]
    const summed = groupBy(given, ({ side }) => side).map((same) => ({
      side: same[0].side,
      value: same.reduce((sum, { value }) => sum + value, 0),
    }))
    const loads = summed.filter(({ side, value }) => regions.isOuter(side) && value !== 0)
    if (summed.some(({ side }) => !regions.isOuter(side)))
      deck.unread.add(`the load ${quote(label)} on faces inside the solid`)
    let levels = groupBy(loads, ({ value }) => value)
    if (levels.length > MAX_PRESSURE_LEVELS) {
      const low = loads.reduce((least, { value }) => Math.min(least, value), Infinity)
      const high = loads.reduce((most, { value }) => Math.max(most, value), -Infinity)
      levels = groupBy(loads, ({ value }) => Math.round(((MAX_PRESSURE_LEVELS - 1) * (value - low)) / (high - low)))
      deck.notes.add(`The varying load ${quote(label)} is applied in ${levels.length} even bands.`)
    }
    return levels.map((level): Load => {
      const areaOf = (patch: NodePatch): number => regions.measure(patch).size
      const patch = regions.patchOfSides(level.map(({ side }) => side))
      const force = level.reduce((sum, { side, value }) => sum + value * areaOf(regions.patchOfSides([side])), 0)
      const region = regions.namePatch(label, patch)
      return direction ? { region, force: scale(direction, force) } : { region, pressure: force / areaOf(patch) }
    })
  }
}
