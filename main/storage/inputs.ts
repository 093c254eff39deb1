import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { InputError } from '../../solver/core/errors'
import { checkSize, FILE_LIMITS } from '../../solver/formats/limits'
import { errorCode } from './atomic'

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path)
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way)
}

/** With links followed, as far as the path exists. */
export function realPath(path: string): string {
  try {
    return fs.realpathSync(path)
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path))
  }
}

/** `root` is the folder that `loadpath serve` was given. Without one, any path is allowed. */
export function requireInside(root: string | undefined, path: string, name = path): void {
  if (root === undefined || isInside(realPath(root), realPath(resolve(path)))) return
  throw new InputError(`${name} is outside the served folder. Copy it into ${root}, or serve a folder that holds it.`)
}

function readFailure(name: string, path: string, error: unknown): InputError {
  const place = resolve(name) === resolve(path) ? '' : ` at ${path}`
  if (['ENOENT', 'ENOTDIR'].includes(errorCode(error)))
    return new InputError(`${name} was not found${place}. Check the path.`)
  return new InputError(`${name} cannot be read (${errorCode(error)}). Check the path and its permissions.`)
}

/** Checks that a file may be read, and gives a text that changes whenever the file does. */
export function inspectInput(path: string, root?: string, name = path): string {
  requireInside(root, path, name)
  let status: fs.Stats
  try {
    status = fs.statSync(path)
  } catch (error) {
    throw readFailure(name, path, error)
  }
  if (!status.isFile())
    throw new InputError(`${name} is ${status.isDirectory() ? 'a folder' : 'not a file'}. Name a file.`)
  checkSize(status.size, FILE_LIMITS.meshBytes, name, 'Export a smaller file.')
  return [path, status.ino, status.size, status.mtimeMs, status.ctimeMs].join(':')
}

export function readInput(path: string, root?: string, name = path): Uint8Array {
  inspectInput(path, root, name)
  try {
    const { buffer, byteOffset, length } = fs.readFileSync(path)
    // A small Buffer shares its memory with others, which must not travel to the window with it.
    return new Uint8Array(buffer.byteLength === length ? buffer : buffer.slice(byteOffset, byteOffset + length))
  } catch (error) {
    throw readFailure(name, path, error)
  }
}

const hashes = new Map<string, string>()

export async function hashInput(path: string, root?: string): Promise<string> {
  const version = inspectInput(path, root)
  let known = hashes.get(version)
  if (known === undefined) {
    const hash = createHash('sha256')
    for await (const piece of fs.createReadStream(path)) hash.update(piece as Buffer)
    hashes.set(version, (known = hash.digest('hex')))
  }
  return known
}

/** The program's own small notes. One that is missing or damaged reads as undefined. */
export function readNote<Note>(path: string): Partial<Note> | undefined {
  try {
    return (JSON.parse(fs.readFileSync(path, 'utf8')) as Partial<Note> | null) ?? undefined
  } catch {
    return undefined
  }
}
