import { norm, normalize, scale, type Vec3 } from '../../core/vector'
import {
  axesAt,
  type BodyLoad,
  type BoundaryConditions,
  type NodalLoad,
  type SideLoad,
  type Step,
  type StepSettings,
} from '../deck/deck'
import { checkCount, FILE_LIMITS } from '../limits'
import { quote } from '../messages'
import { IDENTITY } from '../transform'
import type { Card, Row } from './inp-cards'
import type { Scope } from './inp-scope'

const NAMED_RESTRAINTS = new Map([
  ['ENCASTRE', [1, 2, 3, 4, 5, 6]],
  ['PINNED', [1, 2, 3]],
  ['XSYMM', [1, 5, 6]],
  ['YSYMM', [2, 4, 6]],
  ['ZSYMM', [3, 4, 5]],
  ['XASYMM', [2, 3, 4]],
  ['YASYMM', [1, 3, 5]],
  ['ZASYMM', [1, 2, 6]],
])

type Applied = { nodal: NodalLoad } | { side: SideLoad } | { body: BodyLoad; elements: Set<number> }

/** The loads on one place. Within a step they add up, and a later step replaces them. */
interface Slot {
  keyword: string
  step: number
  loads: Applied[]
}

function direction(row: Row, first: number): Vec3 {
  return norm(row.vector(first)) > 0 ? normalize(row.vector(first)) : row.fail('the direction is zero. Give one.')
}

/** Follows supports and loads from step to step, as the solvers do. */
export class StepReader {
  private restraints: (BoundaryConditions & { step: number })[] = []
  private slots = new Map<string, Slot>()
  /** The loads that a perturbation step sets aside, and which return after it. */
  private suspended?: Map<string, Slot>
  private current?: Partial<StepSettings> & { name: string }
  private lastGeneral?: StepSettings
  /** Counts steps and load cases. `stepStart` is the count at which the present step began. */
  private number = 0
  private stepStart = 0
  private cleared = new Set<string>()
  private largeDeformation = false
  private inertiaRelief = false
  private loadCase?: { name: string; restraints: StepReader['restraints']; slots: Map<string, Slot> }
  private hadLoadCases = false

  constructor(private readonly scope: Scope) {}

  private advance(): number {
    checkCount(++this.number, FILE_LIMITS.deckSteps, 'steps', this.scope.deck.fileName, 'Keep those that matter.')
    return this.number
  }

  begin(card: Card): void {
    if (this.current) this.end()
    this.stepStart = this.advance()
    this.current = { name: card.options.get('NAME') || `Step-${this.number}` }
    this.cleared = new Set()
    this.hadLoadCases = false
    if (card.options.has('PERTURBATION')) {
      this.current.preload = this.lastGeneral
      this.suspendLoads()
    } else if (card.options.has('NLGEOM')) this.largeDeformation = card.option('NLGEOM') !== 'NO'
  }

  setProcedure(card: Card, type: StepSettings['type']): void {
    if (!this.current) return card.head.fail(`${card.title} is outside a step. Put *STEP before it.`)
    this.current.type = type
    if (type === 'static') return
    const [row] = card.rows()
    if (row?.fields[0]) this.current.modes = row.number(0)
    this.suspendLoads()
  }

  setInertiaRelief(card: Card): void {
    this.inertiaRelief = !card.options.has('REMOVE')
  }

  private suspendLoads(): void {
    if (this.suspended) return
    this.suspended = this.slots
    this.slots = new Map()
  }

  beginLoadCase(card: Card): void {
    this.advance()
    this.loadCase = { name: card.required('NAME'), restraints: this.restraints, slots: this.slots }
    this.restraints = [...this.restraints]
    this.slots = new Map(
      [...this.slots].map(([key, slot]) => [key, { ...slot, step: this.number, loads: [...slot.loads] }]),
    )
  }

  endLoadCase(): void {
    if (!this.loadCase) return
    this.record(this.loadCase.name)
    ;({ restraints: this.restraints, slots: this.slots } = this.loadCase)
    this.loadCase = undefined
    this.hadLoadCases = true
  }

  end(): void {
    if (!this.current) return
    if (!this.hadLoadCases) this.record(this.current.name)
    this.slots = this.suspended ?? this.slots
    this.current = this.suspended = undefined
  }

  private record(name: string): void {
    const { deck } = this.scope
    if (!this.current?.type)
      return deck.unread.add(`the step ${quote(name)}, which is not static, frequency or buckling`)
    const settings: StepSettings = { ...this.current, type: this.current.type, name }
    if (this.inertiaRelief && settings.type !== 'modal') settings.inertiaRelief = true
    if (!this.suspended) this.lastGeneral = Object.assign(settings, this.largeDeformation && { largeDeformation: true })
    const applied = [...this.slots.values()].flatMap(({ loads }) => loads)
    deck.spend(applied.length)
    deck.steps.push({
      settings,
      restraints: this.activeRestraints(),
      nodalLoads: applied.flatMap((load) => ('nodal' in load ? load.nodal : [])),
      sideLoads: applied.flatMap((load) => ('side' in load ? load.side : [])),
      bodyLoads: this.wholeBodyLoads(applied),
    })
  }

  /** The last value given for a node's direction holds. */
  private activeRestraints(): Step['restraints'] {
    const last = new Map<number, number>()
    // A displacement that an earlier step prescribed stays as it is, so its perturbation is zero.
    const restraints = this.restraints.map(({ step, ...restraint }) => ({
      ...restraint,
      value: this.suspended && step < this.stepStart ? 0 : restraint.value,
    }))
    for (const { nodes, direction, value } of restraints) {
      this.scope.deck.spend(nodes.length)
      for (const node of nodes) last.set(6 * node + direction, value)
    }
    return restraints.map((one) => ({
      ...one,
      nodes: one.nodes.filter((node) => last.get(6 * node + one.direction) === one.value),
    }))
  }

  /** Equal loads on sets that together hold every element are one load on the part. */
  private wholeBodyLoads(applied: Applied[]): BodyLoad[] {
    const { deck } = this.scope
    const covered = new Map<string, { body: BodyLoad; count: number }>()
    for (const load of applied) {
      if (!('body' in load)) continue
      const key = JSON.stringify(load.body)
      covered.set(key, { body: load.body, count: (covered.get(key)?.count ?? 0) + load.elements.size })
    }
    return [...covered.values()].flatMap(({ body, count }) => {
      if (count !== deck.elements.length && count > 0)
        deck.unread.add(`${Object.keys(body)[0]} that does not act once on every element`)
      return count === deck.elements.length ? body : []
    })
  }

  /** OP=NEW removes what earlier steps applied, and keeps what this one has. */
  private startsAnew(card: Card): boolean {
    if (card.option('OP') !== 'NEW' || this.cleared.has(card.keyword)) return false
    this.cleared.add(card.keyword)
    return true
  }

  readBoundary(card: Card, scope: Scope): void {
    if (this.startsAnew(card))
      this.restraints = this.restraints.filter(({ step }) => step >= this.stepStart && step > 0)
    if ((card.option('TYPE') ?? 'DISPLACEMENT') !== 'DISPLACEMENT')
      return scope.deck.unread.add('*BOUNDARY of velocity or acceleration')
    for (const row of card.rows()) {
      const set = scope.get('nodes', row.fields[0], row)
      const named = NAMED_RESTRAINTS.get(row.word(1))
      const [first, last] = named ? [1, 6] : [row.number(1), row.number(2, row.number(1)) || row.number(1)]
      if (first < 1 || last > 6) scope.deck.unread.add('*BOUNDARY on a temperature or another field')
      const shared = {
        label: set.name || 'support',
        nodes: [...set.members],
        value: named ? 0 : row.number(3, 0),
        step: this.number,
      }
      for (const number of named ?? [1, 2, 3, 4, 5, 6].filter((each) => each >= first && each <= last)) {
        this.restraints.push({ ...shared, direction: number - 1 })
      }
    }
  }

  readLoads(card: Card): void {
    const { keyword } = card
    if (this.startsAnew(card)) {
      for (const [key, slot] of this.slots)
        if (slot.keyword === keyword && slot.step < this.stepStart) this.slots.delete(key)
    }
    const apply = (place: string, load: Applied): void => {
      const slot = this.slots.get(`${keyword} ${place}`)
      if (slot?.step === this.number) slot.loads.push(load)
      else this.slots.set(`${keyword} ${place}`, { keyword, step: this.number, loads: [load] })
    }
    for (const row of card.rows()) {
      if (keyword === 'CLOAD') this.readNodalLoad(row, apply)
      else this.readSpreadLoad(card, row, apply)
    }
  }

  private readNodalLoad(row: Row, apply: (place: string, load: Applied) => void): void {
    const { deck } = this.scope
    const set = this.scope.get('nodes', row.fields[0], row)
    const [number, value] = [row.number(1), row.number(2, 0)]
    if (![1, 2, 3, 4, 5, 6].includes(number)) return deck.unread.add(`*CLOAD in direction ${number}`)
    for (const node of set.members) {
      const system = deck.nodeSystems.get(node)
      const vector = scale((system ? axesAt(system, deck.position(node)) : IDENTITY).axes[(number - 1) % 3], value)
      apply(`${node} ${number}`, {
        nodal: { label: set.name || 'load', node, kind: number > 3 ? 'moment' : 'force', vector },
      })
    }
  }

  private readSpreadLoad(card: Card, row: Row, apply: (place: string, load: Applied) => void): void {
    const { scope } = this
    const [, type, face] = /^(P|TRVEC|GRAV|CENTRIF)(\d?)$/.exec(row.word(1)) ?? []
    if (!type) return scope.deck.unread.add(`${card.title} of type ${quote(row.word(1))}`)
    const value = row.number(2, 0)
    if (type === 'GRAV' || type === 'CENTRIF') {
      const elements =
        row.fields[0] === '' ? new Set(scope.deck.elements.keys()) : scope.get('elements', row.fields[0], row).members
      scope.deck.spend(elements.size)
      const body: BodyLoad =
        type === 'GRAV'
          ? { gravity: scale(direction(row, 3), value) }
          : { rotation: { speed: Math.sqrt(Math.abs(value)), center: row.vector(3), axis: direction(row, 6) } }
      return apply(`${row.word(0)} ${type}`, { body, elements: value === 0 ? new Set() : elements })
    }
    // Without a face number, the load is on a surface, or on shells, which are listed as elements that were left out.
    const surface = face ? undefined : scope.find('sides', row.fields[0])
    if (!face && surface?.kind !== 'sides')
      return scope.deck.unread.add(`${card.title} on ${quote(row.fields[0])}, which is no surface of solids`)
    const label = surface?.name ?? (/^\d+$/.test(row.fields[0]) ? 'pressure' : row.fields[0])
    for (const side of surface?.members ?? scope.sidesOf(row, Number(face))) {
      apply(`${side} ${type}`, {
        side: { label, side, value, ...(type === 'TRVEC' && { direction: direction(row, 3) }) },
      })
    }
  }
}
