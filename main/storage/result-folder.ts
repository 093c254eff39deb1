import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { InputError } from '../../solver/core/errors'
import {
  listFolder,
  numberedPath,
  stageFile,
  writeAtomically,
  writeFailure,
  type Content,
  type StagedFile,
} from './atomic'
import { readNote, realPath } from './inputs'

export const RUN_FILE = 'run.lprun'
export const CHECKPOINT_FILE = 'checkpoint.lprun'
export const RESULT_FILE = 'result.json'
/** Lists the hash of each file that we wrote. No other file is ever replaced or removed. */
const MANIFEST = '.loadpath-files.json'

function hashOf(content: Content): string {
  const hash = createHash('sha256')
  for (const piece of [content].flat()) hash.update(piece)
  return hash.digest('hex')
}

/** The files in a folder that are still exactly as an earlier run wrote them, with their hashes. */
function ownFiles(folder: string): Map<string, string> {
  const listed = readNote<{ hashes: string[][] }>(join(folder, MANIFEST))?.hashes
  const present = new Set(listFolder(folder))
  const isOwn = ([name, hash]: string[]): boolean =>
    present.has(name) &&
    fs.lstatSync(join(folder, name)).isFile() &&
    hashOf(fs.readFileSync(join(folder, name))) === hash
  const pairs = Array.isArray(listed) ? listed.filter((pair) => Array.isArray(pair) && isOwn(pair)) : []
  return new Map(pairs as [string, string][])
}

/** Refuses before the work, rather than after it. Nothing is created. */
export function requireWritable(folder: string): void {
  let existing = resolve(folder)
  while (!fs.existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing)
  try {
    if (!fs.statSync(existing).isDirectory()) throw Object.assign(new Error(), { code: 'ENOTDIR' })
    fs.accessSync(existing, fs.constants.W_OK)
  } catch (error) {
    throw new InputError(writeFailure(folder, error).message)
  }
}

export function requireNoInputAmong(folder: string, names: string[], inputs: string[]): void {
  // Some file systems ignore case.
  const outputs = new Set(names.map((name) => join(realPath(resolve(folder)), name).toLowerCase()))
  const clash = inputs.find((input) => outputs.has(realPath(input).toLowerCase()))
  if (clash)
    throw new InputError(`The result would replace the study's own ${basename(clash)}. Choose another --out folder.`)
}

/**
 * Replaces the results in a folder. A full disk leaves the earlier ones whole. The last file vouches for the rest:
 * it is absent while they are swapped. Gives a note for each file of the user's that had to be renamed.
 */
export function publishFiles(folder: string, files: Map<string, Content>): string[] {
  const own = ownFiles(folder)
  const hashes = [...files].map(([name, content]) => [name, hashOf(content)])
  const staged: StagedFile[] = []
  try {
    for (const [name, content] of files) staged.push(stageFile(join(folder, name), content))
    writeAtomically(join(folder, MANIFEST), JSON.stringify({ hashes: [...own, ...hashes] }))
  } catch (error) {
    for (const file of staged) file.discard()
    throw error
  }
  const notes: string[] = []
  for (const name of [...files.keys()].reverse()) {
    const path = join(folder, name)
    if (own.has(name) || !fs.existsSync(path)) continue
    const backup = numberedPath(`${path}.bak`)
    fs.renameSync(path, backup)
    notes.push(`${path} was changed, or not written by Loadpath. It is kept as ${basename(backup)}.`)
  }
  const last = [...files.keys()].at(-1)
  for (const name of own.keys()) if (name === last || !files.has(name)) fs.rmSync(join(folder, name), { force: true })
  for (const file of staged) file.commit()
  return notes
}
