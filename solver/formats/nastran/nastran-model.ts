import { norm, subtract, type Vec3 } from '../../core/vector'
import {
  toGlobal,
  type CoordinateSystem,
  type Deck,
  type DeckMaterial,
  type DeckSet,
  type ElementShape,
} from '../deck/deck'
import { TOPOLOGIES } from '../deck/deck-mesh'
import { FILE_LIMITS } from '../limits'
import { quote } from '../messages'
import { frameAbout, IDENTITY } from '../transform'
import type { Entry } from './nastran-cards'

const inOrder = (count: number): number[] => Array.from({ length: count }, (_, i) => i)

/** Nastran lists the nodes on the upright edges before those on the top, and Abaqus after them. */
const SOLIDS: [name: string, shape: ElementShape, order: number[]][] = [
  ['CTETRA', 'tetrahedron', inOrder(10)],
  ['CPYRAM', 'pyramid', inOrder(13)],
  ['CPYRA', 'pyramid', inOrder(13)],
  ['CPENTA', 'wedge', [...inOrder(9), 12, 13, 14, 9, 10, 11]],
  ['CHEXA', 'brick', [...inOrder(12), 16, 17, 18, 19, 12, 13, 14, 15]],
]

const SYSTEM_KINDS = { R: 'rectangular', C: 'cylindrical', S: 'spherical' } as const
const BASIC: CoordinateSystem = { ...IDENTITY, kind: 'rectangular' }

/** The mesh, materials and couplings of bulk data. Entries that nobody takes are left for the caller to list. */
export class NastranModel {
  readonly nodes = new Map<number, number>()
  readonly elements = new Map<number, number>()
  readonly parameters = new Map<string, Entry>()
  /** Directions that GRID entries themselves hold. */
  readonly permanent: { node: number; directions: string }[] = []
  readonly untaken = new Map<string, Entry[]>()
  private readonly grids = new Map<number, Entry>()
  private readonly systemEntries = new Map<number, Entry>()
  private readonly systems = new Map([[0, BASIC]])
  private readonly gridDefaults?: Entry

  constructor(
    readonly deck: Deck,
    entries: Entry[],
  ) {
    for (const entry of entries) {
      if (this.untaken.get(entry.name)?.push(entry) === undefined) this.untaken.set(entry.name, [entry])
    }
    for (const entry of this.take('PARAM')) this.parameters.set(entry.word(0), entry)
    for (const entry of this.take('CORD2R', 'CORD2C', 'CORD2S', 'CORD1R', 'CORD1C', 'CORD1S'))
      this.systemEntries.set(entry.number(0), entry)
    this.gridDefaults = this.take('GRDSET')[0]
    this.readGrids()
    this.readSolids()
    this.readSets()
    this.readCouplings()
    this.readMasses()
  }

  take(...names: string[]): Entry[] {
    const entries = names.flatMap((name) => this.untaken.get(name) ?? [])
    for (const name of names) this.untaken.delete(name)
    return entries
  }

  node(entry: Entry, field: number): number {
    return (
      this.nodes.get(entry.number(field)) ??
      entry.fail(`names the grid point ${entry.number(field)}, which is missing. Add it.`)
    )
  }

  /** The nodes or elements in a list with THRU ranges. Ranges may have gaps. */
  listed(entry: Entry, fields: number[], kind: 'nodes' | 'elements'): number[] {
    const numbers = this[kind]
    return fields.flatMap((field, i) => {
      if (entry.word(field) !== 'THRU') {
        const isEnd = entry.word(fields[i - 1]) === 'THRU' || entry.word(fields[i + 1]) === 'THRU'
        return isEnd ? [] : kind === 'nodes' ? this.node(entry, field) : (numbers.get(entry.number(field)) ?? [])
      }
      const [first, last] = [entry.number(fields[i - 1] ?? field), entry.number(fields[i + 1] ?? field)]
      const count = Math.max(0, Math.min(numbers.size, last - first + 1))
      this.deck.spend(count)
      const range = count < numbers.size ? inOrder(count).map((step) => first + step) : [...numbers.keys()]
      return range.flatMap((number) => (number >= first && number <= last ? (numbers.get(number) ?? []) : []))
    })
  }

  system(user: Entry, number: number, depth = 0): CoordinateSystem {
    const known = this.systems.get(number)
    if (known) return known
    const entry =
      this.systemEntries.get(number) ?? user.fail(`names the coordinate system ${number}, which is missing. Add it.`)
    if (depth > FILE_LIMITS.nesting) entry.fail('is defined in terms of itself. Give it in the basic system.')
    const gridAt = (field: number): Vec3 =>
      this.gridPosition(
        this.grids.get(entry.number(field)) ?? entry.fail('names a missing grid point. Add it.'),
        depth + 1,
      )
    const [origin, onZ, inXz] = entry.name.startsWith('CORD1')
      ? [1, 2, 3].map(gridAt)
      : [2, 5, 8].map((field) => toGlobal(this.system(entry, entry.number(1, 0), depth + 1), entry.vector(field)))
    const frame =
      frameAbout(origin, subtract(onZ, origin), subtract(inXz, origin)) ??
      entry.fail('has its points on one line. Move one.')
    this.systems.set(number, { ...frame, kind: SYSTEM_KINDS[entry.name[5] as keyof typeof SYSTEM_KINDS] })
    return this.systems.get(number)!
  }

  private gridPosition(grid: Entry, depth: number): Vec3 {
    return toGlobal(this.system(grid, grid.number(1, this.gridDefaults?.number(1, 0) ?? 0), depth), grid.vector(2))
  }

  private readGrids(): void {
    const { deck, gridDefaults } = this
    for (const grid of this.take('GRID')) this.grids.set(grid.number(0), grid)
    for (const [number, grid] of this.grids) {
      const node = deck.addNode(this.gridPosition(grid, 0))
      this.nodes.set(number, node)
      const system = grid.number(5, gridDefaults?.number(5, 0) ?? 0)
      if (system > 0) deck.nodeSystems.set(node, this.system(grid, system))
      const directions = grid.word(6) || gridDefaults?.word(6)
      if (directions) this.permanent.push({ node, directions })
    }
  }

  /** Masses are given in units of weight when PARAM WTMASS says how to convert them. */
  private get massFactor(): number {
    return this.parameters.get('WTMASS')?.number(1) ?? 1
  }

  private readMaterial(entry: Entry): DeckMaterial {
    const [young, shear, poisson] = [1, 2, 3].map((field) => (entry.word(field) ? entry.number(field) : undefined))
    return {
      name: entry.label,
      youngsModulus: young ?? (shear && 2 * shear * (1 + (poisson ?? 0))),
      poissonsRatio: poisson ?? (young && shear ? young / (2 * shear) - 1 : 0),
      density: entry.number(4, 0) * this.massFactor,
      yieldStrength: entry.number(8, 0),
    }
  }

  private readSolids(): void {
    const { deck } = this
    const properties = new Map<number, DeckSet>()
    for (const [name, shape, order] of SOLIDS) {
      const { corners } = TOPOLOGIES[shape]
      for (const entry of this.take(name)) {
        const nodes = order.map((at) => (at < corners || entry.number(2 + at, 0) > 0 ? this.node(entry, 2 + at) : -1))
        const element = deck.addElement({ shape, nodes: nodes.slice(0, nodes.findLastIndex((node) => node >= 0) + 1) })
        const property = entry.number(1, entry.number(0))
        if (!properties.has(property))
          properties.set(property, { name: `PSOLID ${property}`, kind: 'elements', members: new Set() })
        properties.get(property)?.members.add(element)
        this.elements.set(entry.number(0), element)
      }
    }
    for (const set of properties.values()) deck.sets.push(set)
    const materials = new Map(this.take('MAT1').map((entry) => [entry.number(0), this.readMaterial(entry)]))
    for (const entry of this.take('PSOLID')) {
      const material = materials.get(entry.number(1)) ?? { name: `material ${entry.number(1)}` }
      deck.sections.push({ material, elements: properties.get(entry.number(0))?.members ?? new Set() })
    }
    // MSC and OptiStruct name the properties that may be optimized.
    for (const entry of this.take('TOPVAR', 'DTPL')) {
      const fields = entry.name === 'TOPVAR' ? [7] : entry.filledFrom(2).filter((field) => field < 8)
      for (const field of fields) deck.designSets.push(`PSOLID ${entry.number(field)}`)
      deck.unread.add(`${quote(entry.name)}, apart from its design space`)
    }
  }

  private readSets(): void {
    for (const entry of this.take('SET3', 'SET')) {
      const kind = entry.word(1) === 'GRID' ? 'nodes' : entry.word(1) === 'ELEM' ? 'elements' : undefined
      if (!kind || (entry.name === 'SET' && !/^(LIST)?$/.test(entry.word(2)))) this.deck.unread.add(quote(entry.name))
      else {
        const members = new Set(this.listed(entry, entry.filledFrom(entry.name === 'SET' ? 3 : 2), kind))
        this.deck.sets.push({ name: entry.label, kind, members })
      }
    }
  }

  private readCouplings(): void {
    for (const entry of this.take('RBE2', 'RBE3')) {
      const isRigid = entry.name === 'RBE2'
      const fields = entry.filledFrom(isRigid ? 3 : 4)
      const end = fields.findIndex((field) => /^(UM|ALPHA|TREF)$/.test(entry.word(field)))
      // A real number is a weight, and the directions that it weighs follow it. In an RBE2 it is a thermal expansion.
      const isReal = (field?: number): boolean => field !== undefined && entry.word(field).includes('.')
      const points = fields
        .slice(0, end < 0 ? undefined : end)
        .filter((field, i) => !isReal(field) && !isReal(fields[i - 1]))
      const surface: DeckSet = {
        name: entry.label,
        kind: 'nodes',
        members: new Set(this.listed(entry, points, 'nodes')),
      }
      this.deck.couplings.push({ name: entry.label, surface, isRigid, node: this.node(entry, isRigid ? 1 : 2) })
      if (![...'123'].every((digit) => entry.word(isRigid ? 2 : 3).includes(digit))) {
        this.deck.unread.add(`the directions that ${quote(entry.label)} leaves free`)
      }
      if (!isRigid) this.deck.notes.add('An RBE3 spreads its load by area, whatever weights the deck gives.')
    }
  }

  private readMasses(): void {
    for (const entry of this.take('CONM2')) {
      const [xx, xy, yy, zx, yz, zz] = [8, 9, 10, 11, 12, 13].map((field) => entry.number(field, 0) * this.massFactor)
      const hasInertia = xx + yy + zz > 0
      if (norm(entry.vector(4)) > 0 || (hasInertia && entry.number(2, 0) > 0))
        this.deck.unread.add(`the offset or axes of ${quote(entry.label)}`)
      // Nastran gives products of inertia, which enter the tensor with a minus sign.
      const inertia = hasInertia ? [xx, yy, zz, -xy, -yz, -zx] : undefined
      this.deck.masses.push({ node: this.node(entry, 1), mass: entry.number(3, 0) * this.massFactor, inertia })
    }
  }
}
