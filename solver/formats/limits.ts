import { InputError } from '../core/errors'

const MEGABYTE = 1e6

/** What a file may hold. Each limit is checked before the memory for it is taken. */
export const FILE_LIMITS = {
  /** STL, OBJ, PLY and 3MF. An ASCII STL of two million triangles takes about half of this. */
  meshBytes: 1000 * MEGABYTE,
  /** STEP and IGES. Open CASCADE runs in a 32-bit WebAssembly memory, and needs many times the file's size. */
  cadBytes: 200 * MEGABYTE,
  /** CSV, DXF and finite element decks. */
  textBytes: 400 * MEGABYTE,
  jsonBytes: 20 * MEGABYTE,
  /** What the models in a 3MF archive unpack to. */
  expandedBytes: 500 * MEGABYTE,
  /** Of that, the XML other than points and triangles. */
  markupBytes: 20 * MEGABYTE,
  triangles: 10_000_000,
  /** Of one face in an OBJ or PLY file. */
  faceCorners: 5_000,
  /** Placed copies of 3MF components, DXF blocks and deck parts. */
  instances: 100_000,
  /** Corners of a DXF outline, after its curves are divided. */
  outlinePoints: 1_000_000,
  outlineLoops: 5_000,
  /** Nodes of a deck, and its elements. */
  deckItems: 5_000_000,
  /** Members of a deck's sets, and of the supports and loads of all its steps. */
  deckReferences: 50_000_000,
  deckSteps: 1_000,
  deckCouplings: 1_000,
  includedFiles: 1_000,
  /** JSON values, 3MF components, DXF blocks and included files inside one another. */
  nesting: 64,
  rows: 2_000_000,
  columns: 2_000,
  cells: 20_000_000,
} as const

export function checkSize(byteCount: number, limit: number, fileName: string, remedy: string): void {
  if (byteCount <= limit) return
  const size = Math.ceil(byteCount / MEGABYTE)
  throw new InputError(`${fileName} holds ${size} MB, and the limit is ${limit / MEGABYTE} MB. ${remedy}`)
}

export function checkCount(count: number, limit: number, items: string, fileName: string, remedy: string): void {
  if (count <= limit) return
  throw new InputError(`${fileName} has more than the limit of ${limit.toLocaleString('en-US')} ${items}. ${remedy}`)
}

export const COARSER_EXPORT = 'Export it with a coarser tolerance.'

export function checkTriangleCount(count: number, fileName: string): void {
  checkCount(count, FILE_LIMITS.triangles, 'triangles', fileName, COARSER_EXPORT)
}
