import entries from '../../resources/materials/library.json'
import { asList, asObject, type JsonObject } from '../study/json'

export interface LibraryEntry {
  /** As a study holds it. Every quantity carries its unit, so that it suits any study. */
  material: JsonObject
  /** Absent for the user's own. */
  source?: string
}

export const BUILT_IN: LibraryEntry[] = entries

function builtIn(name: string): JsonObject {
  const entry = BUILT_IN.find(({ material }) => material.name === name)
  if (!entry) throw new Error(`The material library has no ${name}.`)
  return entry.material
}

export const STARTING_MATERIAL = builtIn('Aluminum 6061-T6')
export const LINK_MATERIAL = builtIn('Steel S355J2G3')

export const ownMaterials = (preference: unknown): LibraryEntry[] =>
  asList(preference).map((material) => ({ material: asObject(material) }))
