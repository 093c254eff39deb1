import type { FileRequest, Question } from '../host/desktop'

/** What the host has a browser show, in place of a native dialog or title bar. */
export type Prompt =
  | { type: 'title'; title: string; dirty: boolean }
  | { type: 'question'; id: number; question: Question }
  | { type: 'open' | 'save'; id: number; request: FileRequest }

export interface FolderListing {
  /** Relative to the served folder, with / between the names. */
  path: string
  /** The name of the served folder. */
  rootName: string
  folders: string[]
  files: string[]
}
