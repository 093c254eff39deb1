import { cross, norm, normalize, subtract, type Vec3 } from '../../core/vector'
import { perpendiculars } from '../../geometry/mesh/polygon'
import { Deck, type Coupling, type DeckMaterial, type DeckSet } from '../deck/deck'
import type { SourceText } from '../deck/deck-lines'
import { checkCount, FILE_LIMITS } from '../limits'
import { quote } from '../messages'
import { compose, frameAbout, IDENTITY, radians, rotation, translation, type Transform } from '../transform'
import { readCards, type Card } from './inp-cards'
import { Scope } from './inp-scope'
import { StepReader } from './inp-steps'

const UNNEEDED =
  /^((NODE|EL|ELEMENT|CONTACT|SECTION|FACE|ENERGY|MODAL)?(FILE|PRINT|OUTPUT)|RESTART|PREPRINT|CONTROLS|SECTIONCONTROLS|MONITOR|TIMEPOINTS|(END)?ASSEMBLY)$/
/** Leaving one of these out would give another mesh. */
const SHAPES_THE_MESH = /^(SYSTEM|NGEN|NFILL|NCOPY|NMAP|ELGEN|ELCOPY|PARAMETER|IMPORT)$/
/** These options of keywords that are understood change what the keyword means. */
const UNREAD_OPTIONS = [
  'AMPLITUDE',
  'FOLLOWER',
  'FIXED',
  'SUBMODEL',
  'USER',
  'ORIENTATION',
  'SECTOR',
  'INPUT',
  'RIKS',
  'LOADCASE',
]

/** Nodes come before the elements on them, and both before whatever names them, in whichever order the deck has them. */
const PHASES = [/^NODE$/, /^ELEMENT$/, /^(NSET|ELSET)$/, /^(SURFACE|TRANSFORM)$/]

class InpReader {
  private readonly model: Scope
  private readonly steps: StepReader
  private readonly materials = new Map<string, DeckMaterial>()
  private material?: DeckMaterial
  private coupling?: Coupling

  constructor(private readonly deck: Deck) {
    this.model = new Scope(deck, '', IDENTITY)
    this.steps = new StepReader(this.model)
  }

  read(cards: Card[]): void {
    const parts = new Map<string, Card[]>()
    const instances: { card: Card; own: Card[] }[] = []
    const outside: Card[] = []
    let list = outside
    for (const card of cards) {
      if (card.keyword === 'PART') parts.set(card.required('NAME').toUpperCase(), (list = []))
      else if (card.keyword === 'INSTANCE') instances.push({ card, own: (list = []) })
      else if (card.keyword === 'ENDPART' || card.keyword === 'ENDINSTANCE') list = outside
      else list.push(card)
    }
    checkCount(instances.length, FILE_LIMITS.instances, 'instances', this.deck.fileName, 'Export the part alone.')
    for (const { card, own } of instances) {
      const [name, part] = [card.required('NAME'), card.required('PART')]
      const scope = new Scope(this.deck, `${name}.`, placementOf(card))
      this.model.instances.set(name.toUpperCase(), scope)
      const inherited = parts.get(part.toUpperCase()) ?? card.head.fail(`there is no part ${quote(part)}. Define it.`)
      this.readScope([...inherited, ...own], scope)
    }
    // Mesh converters write a part and never place it.
    this.readScope(
      instances.length === 0 && parts.size === 1 ? [...[...parts.values()][0], ...outside] : outside,
      this.model,
    )
    this.steps.end()
  }

  private readScope(cards: Card[], scope: Scope): void {
    const phaseOf = ({ keyword }: Card): number => (PHASES.findIndex((phase) => phase.test(keyword)) + 5) % 5
    for (const card of [...cards].sort((a, b) => phaseOf(a) - phaseOf(b))) {
      this.deck.spend(1 + card.lines.length)
      if (
        !this.readMesh(card, scope) &&
        !this.readProperty(card, scope) &&
        !this.readTie(card, scope) &&
        !this.readHistory(card, scope)
      ) {
        this.skip(card)
        continue
      }
      for (const option of UNREAD_OPTIONS)
        if (card.options.has(option)) this.deck.unread.add(`${option} on ${card.title}`)
    }
  }

  private skip(card: Card): void {
    if (SHAPES_THE_MESH.test(card.keyword) && (card.lines.length > 0 || card.keyword !== 'SYSTEM')) {
      card.head.fail(`${card.title} is not supported. Export the deck with every node and element written out.`)
    }
    if (!UNNEEDED.test(card.keyword) && card.keyword !== 'SYSTEM') this.deck.unread.add(card.title)
    else if (!card.keyword.endsWith('ASSEMBLY')) this.deck.unneeded.add(card.title)
  }

  private readMesh(card: Card, scope: Scope): boolean {
    const { keyword } = card
    if (keyword === 'HEADING') this.deck.title ||= card.lines[0]?.text ?? ''
    else if (keyword === 'NODE') scope.readNodes(card)
    else if (keyword === 'ELEMENT') scope.readElements(card)
    else if (keyword === 'NSET' || keyword === 'ELSET') scope.readSet(card, keyword === 'NSET' ? 'nodes' : 'elements')
    else if (keyword === 'SURFACE') scope.readSurface(card)
    else if (keyword === 'TRANSFORM') this.readTransform(card, scope)
    else return false
    return true
  }

  private readTransform(card: Card, scope: Scope): void {
    const row = card.firstRow()
    const [a, b] = [row.vector(0), row.vector(3)]
    const kind =
      card.option('TYPE')?.[0] === 'C' ? 'cylindrical' : card.option('TYPE')?.[0] === 'S' ? 'spherical' : 'rectangular'
    const axis = subtract(b, a)
    const frame =
      kind === 'rectangular'
        ? frameAbout([0, 0, 0], cross(a, b), a)
        : frameAbout(a, axis, perpendiculars(normalize(axis))[0])
    const system = {
      ...compose(scope.placement, frame ?? row.fail('these points give no axes. Move one.')),
      kind,
    } as const
    for (const node of scope.get('nodes', card.required('NSET'), card.head).members)
      this.deck.nodeSystems.set(node, system)
  }

  private materialNamed(name: string): DeckMaterial {
    if (!this.materials.has(name.toUpperCase())) this.materials.set(name.toUpperCase(), { name })
    return this.materials.get(name.toUpperCase())!
  }

  private readProperty(card: Card, scope: Scope): boolean {
    const { deck, material } = this
    const { keyword } = card
    if (keyword === 'MATERIAL')
      this.material = Object.assign(this.materialNamed(card.required('NAME')), { name: card.required('NAME') })
    else if (keyword === 'SOLIDSECTION' && card.options.has('MATERIAL')) {
      const { members } = scope.get('elements', card.required('ELSET'), card.head)
      deck.sections.push({ material: this.materialNamed(card.required('MATERIAL')), elements: members })
    } else if (keyword === 'ELASTIC' && material && (card.option('TYPE') ?? 'ISO').startsWith('ISO')) {
      ;[material.youngsModulus, material.poissonsRatio] = [card.firstRow().number(0), card.firstRow().number(1, 0)]
      if (card.lines.length > 1) deck.notes.add(`${quote(material.name)} has the stiffness of its first temperature.`)
    } else if (keyword === 'DENSITY' && material) material.density = card.firstRow().number(0)
    else if (keyword === 'PLASTIC' && material) {
      material.yieldStrength = card.firstRow().number(0)
      deck.unread.add('*PLASTIC, apart from its yield strength')
    } else if (
      (keyword === 'MASS' || keyword === 'ROTARYINERTIA') &&
      scope.pointElements.has(card.option('ELSET') ?? '')
    ) {
      const row = card.firstRow()
      // Abaqus lists the products as xy, xz, yz.
      const values =
        keyword === 'MASS'
          ? { mass: row.number(0) }
          : { mass: 0, inertia: [0, 1, 2, 3, 5, 4].map((i) => row.number(i, 0)) }
      for (const node of scope.pointElements.get(card.option('ELSET')!)!) deck.masses.push({ node, ...values })
    } else return false
    return true
  }

  private readTie(card: Card, scope: Scope): boolean {
    const { keyword, head, options } = card
    const nodeOption = (name: string): number | undefined =>
      options.has(name) ? scope.node(card.required(name), head) : undefined
    const add = (surface: DeckSet, isRigid: boolean, node?: number, rotationNode?: number): Coupling => {
      const name = options.get('CONSTRAINTNAME') || surface.name
      return this.deck.couplings[this.deck.couplings.push({ name, surface, isRigid, node, rotationNode }) - 1]
    }
    const listedNodes = (name: string): DeckSet => {
      const sets = [...card.rows()].map((row) => scope.get('nodes', row.fields[0], row))
      return {
        name: sets[0]?.name || name,
        kind: 'nodes',
        members: new Set(sets.flatMap(({ members }) => [...members])),
      }
    }
    const bodySet = ['NSET', 'TIENSET', 'PINNSET', 'ELSET'].find((name) => options.has(name))
    if (keyword === 'RIGIDBODY' && bodySet) {
      const surface = scope.get(bodySet === 'ELSET' ? 'elements' : 'nodes', card.required(bodySet), head)
      add(surface, true, nodeOption('REFNODE'), nodeOption('ROTNODE'))
    } else if (keyword === 'COUPLING')
      this.coupling = add(scope.get('sides', card.required('SURFACE'), head), true, nodeOption('REFNODE'))
    else if ((keyword === 'KINEMATIC' || keyword === 'DISTRIBUTING') && this.coupling) {
      this.coupling.isRigid = keyword === 'KINEMATIC'
      const ties = (number: number): boolean =>
        [...card.rows()].some((row) => row.number(0) <= number && number <= row.number(1, row.number(0)))
      if (card.lines.length > 0 && ![1, 2, 3].every(ties))
        this.deck.unread.add(`the directions that ${quote(this.coupling.name)} leaves free`)
    } else if (keyword === 'KINEMATICCOUPLING') add(listedNodes('coupling'), true, nodeOption('REFNODE'))
    else if (keyword === 'DISTRIBUTINGCOUPLING' && scope.pointElements.has(card.option('ELSET') ?? '')) {
      add(listedNodes(card.required('ELSET')), false, scope.pointElements.get(card.option('ELSET')!)![0])
      this.deck.notes.add('A distributing coupling spreads its load by area, whatever weights the deck gives.')
    } else if (
      keyword === 'MPC' &&
      [...card.rows()].every((row) => row.word(0) === 'BEAM' && row.fields.length === 3)
    ) {
      const tied = new Map<number, DeckSet>()
      for (const row of card.rows()) {
        const [{ name, members }, node] = [scope.get('nodes', row.fields[1], row), scope.node(row.fields[2], row)]
        if (!tied.has(node))
          tied.set(node, add({ name: name || 'beam', kind: 'nodes', members: new Set() }, true, node).surface)
        for (const member of members) tied.get(node)?.members.add(member)
      }
    } else return false
    return true
  }

  private readHistory(card: Card, scope: Scope): boolean {
    const { steps } = this
    const { keyword } = card
    if (keyword === 'STEP') steps.begin(card)
    else if (keyword === 'ENDSTEP') steps.end()
    else if (keyword === 'LOADCASE') steps.beginLoadCase(card)
    else if (keyword === 'ENDLOADCASE') steps.endLoadCase()
    else if (keyword === 'STATIC') steps.setProcedure(card, 'static')
    else if (keyword === 'FREQUENCY') steps.setProcedure(card, 'modal')
    else if (keyword === 'BUCKLE') steps.setProcedure(card, 'buckling')
    else if (keyword === 'INERTIARELIEF') steps.setInertiaRelief(card)
    else if (keyword === 'BOUNDARY') steps.readBoundary(card, scope)
    else if (keyword === 'CLOAD' || keyword === 'DLOAD' || keyword === 'DSLOAD') steps.readLoads(card)
    else return false
    return true
  }
}

/** An instance is moved first, and then turned about a line. */
function placementOf(card: Card): Transform {
  const [move, turn] = card.rows()
  const moved = move ? translation(move.vector(0)) : IDENTITY
  if (!turn || turn.number(6, 0) === 0) return moved
  const axis: Vec3 = subtract(turn.vector(3), turn.vector(0))
  if (norm(axis) === 0) turn.fail('the axis of rotation has no length. Move one of its points.')
  return compose(rotation(axis, radians(turn.number(6)), turn.vector(0)), moved)
}

/** An input deck of Abaqus or CalculiX. */
export function readInp(texts: SourceText[], fileName: string): Deck {
  const deck = new Deck(fileName)
  new InpReader(deck).read(readCards(texts))
  return deck
}
