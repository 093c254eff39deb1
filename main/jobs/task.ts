import type { RunContext, RunEvent } from '../../solver/run/types'
import { inspectInput, readInput } from '../storage/inputs'
import { locateFile } from '../storage/source'
import type { Control } from './control'

const FILES_KEPT = 4
// The solver remembers what it parsed by the identity of the bytes, so an unchanged file must give the same ones.
const recentFiles = new Map<string, Uint8Array>()

/** What a task has at hand in its worker. */
export class Task {
  constructor(
    readonly control: Control,
    readonly emit: (event: RunEvent) => void,
    readonly root?: string,
  ) {}

  read(folder: string, file: string): Uint8Array {
    const path = locateFile(folder, file)
    const version = inspectInput(path, this.root, file)
    const bytes = recentFiles.get(version) ?? readInput(path, this.root, file)
    recentFiles.delete(version)
    recentFiles.set(version, bytes)
    for (const old of [...recentFiles.keys()].slice(0, -FILES_KEPT)) recentFiles.delete(old)
    return bytes
  }

  context(folder: string, threads?: number): RunContext {
    return {
      readFile: async (file) => this.read(folder, file),
      onEvent: this.emit,
      interrupt: this.control.interrupt,
      threads,
    }
  }
}
