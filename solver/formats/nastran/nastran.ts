import { Deck, type Step, type StepSettings } from '../deck/deck'
import type { SourceText } from '../deck/deck-lines'
import { checkCount, FILE_LIMITS } from '../limits'
import { quote } from '../messages'
import { readEntries } from './nastran-cards'
import { NastranLoads, restraintsOn } from './nastran-loads'
import { NastranModel } from './nastran-model'

/** Case control commands, by their first four letters, and the text after their equals signs. */
type Subcase = Map<string, string>

const UNDERSTOOD = /^(SOL|CEND|SUBC|TITL|SUBT|LABE|SPC|LOAD|METH|STAT|ANAL)$/
const UNNEEDED =
  /^(ID|TIME|DIAG|INIT|ASSI|NAST|ECHO|DISP|VECT|STRE|STRA|ELST|SPCF|MPCF|OLOA|FORC|ELFO|GPFO|GPST|ESE|SET|OUTP|MAXL|LINE|SEAL|SUPE|MEFF|WEIG|GROU|SCRE|FORM|AUTO|VOLU|SURF)$/

const SOLUTIONS: [RegExp, StepSettings['type']][] = [
  [/^(1|101|106|400|SESTATIC|STATICS?|NLSTATICS?)$/, 'static'],
  [/^(3|103|SEMODES|MODES)$/, 'modal'],
  [/^(5|105|SEBUCKL|BUCK\w*)$/, 'buckling'],
]

/** Commands above the first subcase hold for all of them. */
function readControl(lines: string[], deck: Deck, parameters: Map<string, string>): Subcase[] {
  const shared: Subcase = new Map()
  const subcases: Subcase[] = []
  lines.forEach((line, i) => {
    const word = /^[a-z]\w*/i.exec(line)?.[0].toUpperCase()
    if (!word || (i > 0 && lines[i - 1].endsWith(',') && !line.includes('='))) return
    const command = word === 'SUBCOM' || word === 'LOADSET' ? word : word.slice(0, 4)
    const value = (line.includes('=') ? line.slice(line.indexOf('=') + 1) : line.slice(word.length)).trim()
    if (command === 'SUBC' || command === 'SUBCOM') {
      checkCount(
        subcases.push(new Map(shared)),
        FILE_LIMITS.deckSteps,
        'subcases',
        deck.fileName,
        'Keep those that matter.',
      )
    }
    if (command === 'PARA') {
      const [name = '', setting = ''] = value
        .toUpperCase()
        .split(/[\s,]+/)
        .filter(Boolean)
      parameters.set(name, setting)
    } else if (UNDERSTOOD.test(command) || command === 'SUBCOM') (subcases.at(-1) ?? shared).set(command, value)
    else if (UNNEEDED.test(command)) deck.unneeded.add(quote(word).slice(1, -1))
    else deck.unread.add(`the command ${quote(word)}`)
  })
  deck.title = shared.get('TITL') ?? subcases[0]?.get('TITL') ?? ''
  return subcases.length > 0 || !['LOAD', 'SPC', 'METH'].some((command) => shared.has(command)) ? subcases : [shared]
}

function typeOf(subcase: Subcase): StepSettings['type'] | undefined {
  const given = (subcase.get('ANAL') ?? subcase.get('SOL'))?.toUpperCase()
  if (subcase.has('SUBCOM')) return undefined
  if (given === undefined) return !subcase.has('METH') ? 'static' : subcase.has('STAT') ? 'buckling' : 'modal'
  const type = SOLUTIONS.find(([names]) => names.test(given))?.[1]
  // A solution for modes or buckling has static subcases too, which give its preload.
  return type && !subcase.has('METH') ? 'static' : type
}

/** SPCD moves a node that an SPC also holds at zero. */
function settleRestraints(step: Step): void {
  const moved = new Set(
    step.restraints.flatMap(({ nodes, direction, value }) =>
      value === 0 ? [] : nodes.map((node) => 6 * node + direction),
    ),
  )
  step.restraints = step.restraints.map((one) =>
    one.value === 0 ? { ...one, nodes: one.nodes.filter((node) => !moved.has(6 * node + one.direction)) } : one,
  )
}

function readSteps(model: NastranModel, control: string[]): void {
  const { deck } = model
  const sets = new NastranLoads(model)
  const modeCounts = new Map(
    model
      .take('EIGRL', 'EIGR', 'EIGB')
      .map((entry) => [entry.number(0), entry.number(entry.name === 'EIGRL' ? 3 : 5, 0)]),
  )
  const parameters = new Map([...model.parameters].map(([name, entry]) => [name, entry.word(1)]))
  let subcases = readControl(control, deck, parameters)
  const isBare = subcases.length === 0
  if (isBare) {
    subcases = sets.outermost('loads').map(
      (number) =>
        new Map([
          ['LOAD', String(number)],
          ['LABE', `Load set ${number}`],
        ]),
    )
    checkCount(subcases.length, FILE_LIMITS.deckSteps, 'load sets', deck.fileName, 'Keep those that matter.')
    if (subcases.length > 0)
      deck.notes.add('There is no case control, so each load set is a static case on all supports.')
  }
  for (const name of parameters.keys())
    if (!/^(WTMASS|INREL|LGDISP)$/.test(name)) deck.unneeded.add(`PARAM ${quote(name).slice(1, -1)}`)
  if (parameters.has('WTMASS') && !model.parameters.has('WTMASS')) deck.unread.add('PARAM WTMASS outside the bulk data')
  const statics = new Map<string, Step>()
  for (const subcase of subcases) {
    const number = subcase.get('SUBC') ?? subcase.get('SUBCOM') ?? '1'
    const label = subcase.get('LABE') || subcase.get('SUBT')
    const name = label && label !== 'Default' ? label : `Subcase ${number}`
    const type = typeOf(subcase)
    if (!type) {
      deck.unread.add(`the subcase ${quote(name)}, which is not static, normal modes or buckling`)
      continue
    }
    const settings: StepSettings = {
      name,
      type,
      modes: type === 'static' ? undefined : modeCounts.get(Number(subcase.get('METH'))) || undefined,
    }
    const step: Step = { settings, restraints: [], nodalLoads: [], sideLoads: [], bodyLoads: [] }
    deck.spend(model.permanent.length)
    step.restraints = model.permanent.flatMap(({ node, directions }) => restraintsOn('GRID', [node], directions, 0))
    const supportSets = isBare ? sets.outermost('supports') : subcase.has('SPC') ? [Number(subcase.get('SPC'))] : []
    for (const set of supportSets) sets.addSupports(step, set)
    const base = statics.get(subcase.get('STAT') ?? '')
    if (type === 'modal') settings.preload = base?.settings
    else if (type === 'buckling') {
      // Buckling scales the loads of a static subcase.
      const { nodalLoads = [], sideLoads = [], bodyLoads = [] } = base ?? [...statics.values()][0] ?? {}
      Object.assign(step, { nodalLoads, sideLoads, bodyLoads })
    } else {
      if (subcase.has('LOAD')) sets.addLoads(step, Number(subcase.get('LOAD')))
      settings.largeDeformation = Number(parameters.get('LGDISP')) > 0
      statics.set(number, step)
    }
    settings.inertiaRelief = type !== 'modal' && Number(parameters.get('INREL')) < 0
    settleRestraints(step)
    deck.steps.push(step)
  }
}

/** Nastran bulk data in small, large or free fields, with or without case control. */
export function readNastran(texts: SourceText[], fileName: string): Deck {
  const { control, entries } = readEntries(texts)
  const model = new NastranModel(new Deck(fileName), entries)
  readSteps(model, control)
  for (const [name, left] of model.untaken) model.deck.unread.add(quote(name), left.length)
  return model.deck
}
