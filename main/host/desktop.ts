import type { Command } from '../protocol/commands'
import type { RecentFile } from '../protocol/types'

export interface FileFilter {
  label: string
  extensions: string[]
}

export interface FileRequest {
  title: string
  folder?: string
  /** The name to suggest in saving. */
  name?: string
  filters: FileFilter[]
}

export interface Question {
  message: string
  detail: string
  /** The first is the default, and the last backs out. */
  choices: string[]
}

export interface WindowState {
  title: string
  path?: string
  dirty: boolean
  recent: RecentFile[]
  disabled: Command[]
  theme: unknown
}

/** What differs between Electron and a browser. Undefined means that the user backed out. */
export interface Desktop {
  kind: 'electron' | 'browser'
  chooseToOpen(request: FileRequest): Promise<string | undefined>
  /** It has asked already before it gives the path of a file that exists. */
  chooseToSave(request: FileRequest): Promise<string | undefined>
  /** Gives the index of the choice. */
  ask(question: Question): Promise<number>
  show(state: WindowState): void
}
