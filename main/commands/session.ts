import { basename, dirname, join, resolve } from 'node:path'
import type { DeckOptions } from '../../solver/study/import/deck-study'
import { Control } from '../jobs/control'
import { JobPool } from '../jobs/pool'
import { fileKind } from '../protocol/file-kinds'
import { readSource, studyName, type Source } from '../storage/source'
import { ProgressView } from './progress'
import { EXIT_CODES } from './terminal'

export interface SolvingOptions {
  out?: string
  threads?: number
  quiet?: boolean
  /** False to turn it off, whatever the study says. */
  verification?: boolean
}

export const outFolder = (studyFile: string, { out }: SolvingOptions): string =>
  out ?? join('results', studyName(studyFile))

export interface Session {
  pool: JobPool
  view: ProgressView
  /** For one task: it shows that task's progress, and Ctrl-C cancels it. */
  tools(): { control: Control; onEvent: ProgressView['onEvent'] }
}

/** Gives a command its workers, its progress bar and Ctrl-C. */
export async function withSession<Value>(
  options: { quiet?: boolean; jobs?: number },
  work: (session: Session) => Promise<Value>,
): Promise<Value> {
  const pool = new JobPool({ size: options.jobs })
  const view = new ProgressView(options.quiet)
  const controls: Control[] = []
  let cancelledAt: number | undefined
  const cancel = (): void => {
    // npm passes Ctrl-C on, so one key press can arrive twice.
    if (cancelledAt !== undefined && performance.now() - cancelledAt > 1000) process.exit(EXIT_CODES.cancelled)
    cancelledAt ??= performance.now()
    for (const control of controls) control.cancel()
  }
  const signals = ['SIGINT', 'SIGTERM']
  for (const signal of signals) process.on(signal, cancel)
  const tools: Session['tools'] = () => {
    const control = new Control()
    controls.push(control)
    if (cancelledAt !== undefined) control.cancel()
    return { control, onEvent: view.onEvent }
  }
  try {
    return await work({ pool, view, tools })
  } finally {
    view.end()
    await pool.close()
    for (const signal of signals) process.off(signal, cancel)
  }
}

/** A study file, or the study that a deck amounts to. */
export async function openSource(file: string, options: DeckOptions = {}): Promise<Required<Source>> {
  if (fileKind(file) !== 'deck') return readSource(file)
  const params = { folder: dirname(resolve(file)), file: basename(file), ...options }
  return withSession({}, ({ pool, tools }) => pool.run('importDeck', params, tools()))
}

/** As `openSource`, with what the flags change in the study. Its record then says how it was run. */
export async function openForSolving(file: string, { verification }: SolvingOptions): Promise<Required<Source>> {
  const source = await openSource(file)
  return verification === false ? { ...source, study: { ...source.study, verification } } : source
}
