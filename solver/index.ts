// The whole public API of the library. Everything here keeps working in later releases.
import { readFile } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { Cancelled, InputError } from './core/errors'
import { readJson } from './formats/encoding/json'
import type { AnalysisResults } from './run/analyses'
import { checkStudy } from './run/estimate/check-study'
import { resultFiles } from './run/export/result-files'
import { runStudy } from './run/run-study'
import type { IterationRecord, Result as ResultOf, RunContext, StudyCheck } from './run/types'
import { parseStudy } from './study/parse'
import type { Study as ParsedStudy, StudyInput } from './study/schema'

export { Cancelled, InputError, SolveError } from './core/errors'
export type { AnalysisResults, IterationRecord, StudyCheck }
export type Study = StudyInput
export type Result = ResultOf<AnalysisResults[keyof AnalysisResults]>

export interface CheckOptions {
  /** What the study's file paths are relative to: by default the study's folder, or the working one for an object. */
  folder?: string
}

export interface RunOptions extends CheckOptions {
  /** All cores by default. The result does not depend on it. */
  threads?: number
  onIteration?(record: IterationRecord): void
  /** The run blocks its thread, so abort from `onIteration`. The run then throws `Cancelled`. */
  signal?: AbortSignal
}

export interface Run {
  result: Result
  /** What `loadpath run` writes, by file name. */
  files: Map<string, Uint8Array>
}

async function read(path: string): Promise<Uint8Array> {
  try {
    return await readFile(path)
  } catch (error) {
    throw new InputError(`${path} cannot be read (${(error as NodeJS.ErrnoException).code}). Check the path.`)
  }
}

async function open(study: Study | string, options: CheckOptions): Promise<[ParsedStudy, RunContext, string[]]> {
  const warnings: string[] = []
  const stored = typeof study === 'string' ? readJson(await read(study), study, (text) => warnings.push(text)) : study
  const folder = options.folder ?? (typeof study === 'string' ? dirname(study) : '.')
  return [parseStudy(stored), { readFile: (path) => read(resolve(folder, path.replaceAll('\\', '/'))) }, warnings]
}

/** Validates a study, given as an object or a file's path, and estimates its size. Nothing is solved. */
export async function check(study: Study | string, options: CheckOptions = {}): Promise<StudyCheck> {
  const [parsed, context, warnings] = await open(study, options)
  const report = await checkStudy(parsed, context)
  report.warnings.unshift(...warnings)
  return report
}

/** Analyses or optimizes a study, given as an object or a file's path. Nothing is written. */
export async function run(study: Study | string, options: RunOptions = {}): Promise<Run> {
  const [parsed, context, warnings] = await open(study, options)
  const output = await runStudy(parsed, {
    ...context,
    threads: options.threads,
    onEvent: (event) => event.type === 'iteration' && options.onIteration?.(event.record),
    interrupt: () => {
      if (options.signal?.aborted) throw new Cancelled()
    },
  })
  output.result.warnings.unshift(...warnings)
  return { result: output.result as Result, files: resultFiles(output) }
}
