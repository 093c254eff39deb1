import type { Warn } from '../../core/errors'
import type { ReadFile, StepSettings } from '../../formats/deck/deck'
import type { PlacedStep } from '../../formats/deck/deck-actions'
import { readDeck, unreadItems } from '../../formats/deck/deck-file'
import { elementsVolume } from '../../formats/deck/deck-mesh'
import { fileStem } from '../../formats/file-name'
import { listed, quote, unusedName } from '../../formats/messages'
import { STUDY_FORMAT, type StudyInput } from '../schema'
import { MAX_MODES } from '../schema/analysis-keys'
import type { UnitSystem } from '../units'
import { likelyUnits, mainMaterial, STEEL } from './deck-material'

export { DECK_EXTENSIONS, isDeckFile } from '../../formats/deck/deck-file'

export interface DeckOptions {
  /** By default, judged from Young's modulus. */
  units?: UnitSystem
  elementSize?: number
}

export interface ImportedDeck {
  study: StudyInput
  /** What was assumed, and all that was not understood. */
  warnings: string[]
}

const DEFAULT_ELEMENTS = 60_000
/** Of the material that may be removed, this fraction stays. */
const DEFAULT_FRACTION = 0.3
/** Sets that nothing acts on are offered as regions, up to this many. */
const MAX_SPARE_REGIONS = 50
const LONGEST_NAME = 160

function analysesOf(steps: PlacedStep[], hasOwnSupports: boolean, warn: Warn): object[] {
  const names = new Map<StepSettings, string>()
  const taken = new Set<string>()
  return steps.map(({ settings, supports, loads }) => {
    const { type, modes, inertiaRelief, largeDeformation } = settings
    const name = unusedName(settings.name.slice(0, LONGEST_NAME), {
      has: (other) => taken.has(other.toLowerCase()) || other === '__proto__',
    })
    names.set(settings, name)
    taken.add(name.toLowerCase())
    const preload = type !== 'static' && settings.preload && names.get(settings.preload)
    if (preload) warn(`${quote(name)} is preloaded by ${quote(preload)}.`)
    if (largeDeformation)
      warn(`${quote(name)} asks for large deformation, but is linear until you set "largeDeformation" on it.`)
    if (modes && modes > MAX_MODES) warn(`${quote(name)} asks for ${modes} modes, and gets ${MAX_MODES}.`)
    return {
      name,
      type,
      ...(hasOwnSupports && { supports }),
      ...(type !== 'modal' && { loads }),
      ...(modes && modes >= 1 && { modes: Math.min(MAX_MODES, Math.floor(modes)) }),
      ...(preload && { preload }),
      ...(inertiaRelief && { inertiaRelief }),
    }
  })
}

function hasLoad({ settings, supports, loads }: PlacedStep): boolean {
  return (
    settings.type === 'modal' ||
    loads.length > 0 ||
    supports.some(({ displacement, rotation }) => displacement ?? rotation)
  )
}

/** Converting axes and adding up forces leaves round-off, which would only clutter the study. */
function withoutRoundOff(_key: string, value: unknown): unknown {
  if (typeof value === 'number') return Number(value.toPrecision(12))
  if (!Array.isArray(value) || !value.every((item) => typeof item === 'number')) return value
  const largest = Math.max(...value.map(Math.abs))
  return value.map((item) => (Math.abs(item) < 1e-12 * largest ? 0 : item))
}

/**
 * A study from an Abaqus, CalculiX or Nastran deck. It names the deck as `file` for its design space and regions, so
 * the two stay together. A deck holds no goal, so the study asks for the stiffest shape with a fraction of the material.
 */
export async function importDeck(file: string, readFile: ReadFile, options: DeckOptions = {}): Promise<ImportedDeck> {
  const warnings: string[] = []
  const warn: Warn = (message) => void warnings.push(`${file}: ${message}`)
  const { deck, regions, actions } = await readDeck(
    await readFile(file),
    file,
    (message) => warnings.push(message),
    readFile,
  )
  for (const item of unreadItems(deck)) warn(`Not understood, and left out: ${item}.`)
  for (const note of deck.notes) warn(note)
  if (deck.unneeded.size > 0)
    warn(`Output requests and solver settings were passed over: ${[...deck.unneeded].join(', ')}.`)

  const material = mainMaterial(deck, warn)
  if (!material) warn('No material is assigned to the solids, so steel was assumed.')
  const steps = actions.steps.filter(hasLoad)
  const idle = actions.steps.filter((step) => !hasLoad(step)).map(({ settings }) => quote(settings.name))
  if (idle.length > 0) warn(`Left out for having no load: ${listed(idle)}.`)
  if (steps.length === 0) warn('There is no step to analyse. Add supports and loads to the study.')
  const supports = (steps[0] ?? actions.steps[0])?.supports ?? []
  const hasOwnSupports = steps.some((step) => JSON.stringify(step.supports) !== JSON.stringify(supports))

  const keepSolid = regions.nonDesign
  const volume = elementsVolume(deck, deck.elements.keys())
  const keptFraction =
    elementsVolume(deck, new Set(keepSolid.flatMap((name) => [...(regions.elementSets.get(name) ?? [])]))) / volume
  const fraction = Math.ceil(100 * (keptFraction + DEFAULT_FRACTION * (1 - keptFraction)) - 1e-9) / 100
  const isOptimized = steps.some(({ settings }) => settings.type === 'static')
  if (isOptimized) {
    const kept = keepSolid.length > 0 ? `, with ${listed(keepSolid.map(quote))} kept solid` : ''
    warn(`The goal was set to the stiffest shape with ${Math.round(100 * fraction)}% of the volume${kept}.`)
  }

  const targets = [...actions.connections, ...supports, ...steps.flatMap((step) => [...step.supports, ...step.loads])]
  const used = new Set([...targets.flatMap((item) => ('region' in item ? item.region : [])), ...keepSolid])
  const spare = regions.offered.filter((name) => !used.has(name))
  if (spare.length > MAX_SPARE_REGIONS)
    warn(`Only ${MAX_SPARE_REGIONS} of the ${spare.length} unused sets became regions.`)

  const study = {
    format: STUDY_FORMAT,
    ...(deck.title && { title: deck.title }),
    units: options.units ?? likelyUnits(material, warn),
    parts: [
      {
        name: fileStem(file).slice(0, LONGEST_NAME),
        designSpace: { file },
        elementSize: options.elementSize ?? Number(Math.cbrt(volume / DEFAULT_ELEMENTS).toPrecision(2)),
        material: material ?? STEEL,
        ...(keepSolid.length > 0 && { keepSolid }),
      },
    ],
    regions: Object.fromEntries([...used, ...spare.slice(0, MAX_SPARE_REGIONS)].map((set) => [set, { file, set }])),
    ...(actions.connections.length > 0 && { connections: actions.connections }),
    supports: hasOwnSupports ? [] : supports,
    analyses: analysesOf(steps, hasOwnSupports, warn),
    ...(isOptimized && {
      optimization: {
        minimize: { response: 'compliance' },
        constraints: [{ response: 'volumeFraction', max: fraction }],
      },
    }),
  }
  return { study: JSON.parse(JSON.stringify(study, withoutRoundOff)), warnings }
}
