import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { RecentFile } from '../protocol/types'
import { writeAtomically } from '../storage/atomic'
import { readNote } from '../storage/inputs'
import { studyName } from '../storage/source'

const MAX_RECENT = 12

interface Stored {
  recent: RecentFile[]
  preferences: Record<string, unknown>
}

/** Recent files and the window's preferences. */
export class Settings {
  private readonly file: string
  private readonly stored: Stored

  constructor(dataFolder: string) {
    this.file = join(dataFolder, 'settings.json')
    const { recent, preferences } = readNote<Stored>(this.file) ?? {}
    const listed = Array.isArray(recent) ? recent.filter((file) => typeof file?.path === 'string') : []
    this.stored = { recent: listed, preferences: { ...preferences } }
  }

  get preferences(): Record<string, unknown> {
    return this.stored.preferences
  }

  /** A file on a disk that is away now is listed again when it is back. */
  get recent(): RecentFile[] {
    return this.stored.recent.filter(({ path }) => existsSync(path))
  }

  setPreference(key: string, value: unknown): void {
    this.stored.preferences = { ...this.stored.preferences, [key]: value }
    this.write()
  }

  addRecent(path: string): void {
    const others = this.stored.recent.filter((file) => file.path !== path)
    this.stored.recent = [{ name: studyName(path), path, openedAt: Date.now() }, ...others].slice(0, MAX_RECENT)
    this.write()
  }

  private write(): void {
    writeAtomically(this.file, JSON.stringify(this.stored, null, 2))
  }
}
