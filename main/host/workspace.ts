import { basename, dirname, resolve } from 'node:path'
import { InputError } from '../../solver/core/errors'
import { safeFileName } from '../../solver/formats/file-name'
import type { TaskParams, TaskResult } from '../jobs/tasks'
import { FILE_KINDS, fileKind } from '../protocol/file-kinds'
import { toProblem } from '../protocol/problem'
import type { Params, Results } from '../protocol/requests'
import type { StudyJson } from '../protocol/types'
import { readInput, requireInside } from '../storage/inputs'
import { readRecord, RECORD_EXTENSION } from '../storage/records'
import { locateFile, mapFiles, readSource, studyName, type Source } from '../storage/source'
import type { Desktop, FileFilter } from './desktop'
import { listRecoveries, modifiedAt, OpenDocument, type Places } from './document'
import { readExample } from './examples'
import type { Outbox } from './outbox'
import type { JobQueue } from './queue'
import { SavedRecords } from './saved-work'
import type { Settings } from './settings'

const AUTOSAVE_MILLISECONDS = 300

export interface WorkspaceServices {
  places: Places
  desktop: Desktop
  settings: Settings
  outbox: Outbox
  queue: JobQueue
  importDeck(params: TaskParams<'importDeck'>): Promise<TaskResult<'importDeck'>>
  onChange(): void
}

/** The open study: opening, saving, autosaving and closing it without losing anything. */
export class Workspace {
  current?: OpenDocument
  /** What was assumed in opening it. */
  warnings: string[] = []
  private autosaveTimer?: NodeJS.Timeout
  private lastFolder?: string

  constructor(private readonly services: WorkspaceServices) {}

  document(id = this.current?.state.id): OpenDocument {
    if (this.current && this.current.state.id === id) return this.current
    throw new InputError('That study is not open. Open one, or start a new one.')
  }

  savedOf(document = this.document()): SavedRecords {
    return new SavedRecords(document, this.services.places.root)
  }

  /** For what the user did not ask for: a failure is shown, and stops nothing. */
  private quietly(work: () => void): void {
    try {
      work()
    } catch (error) {
      this.services.outbox.send('problem', toProblem(error))
    }
  }

  private remember(path: string): void {
    const { settings, outbox } = this.services
    this.quietly(() => settings.addRecent(path))
    outbox.send('recent', settings.recent)
  }

  private accept(path: string | undefined): string | undefined {
    if (path === undefined) return undefined
    requireInside(this.services.places.root, path)
    this.lastFolder = dirname(resolve(path))
    return resolve(path)
  }

  private get dialogFolder(): string | undefined {
    const path = this.current?.state.path
    return path ? dirname(path) : this.lastFolder
  }

  /** `given` is a path that was dropped or named, for which no dialog is needed. */
  async chooseToOpen(title: string, filters: FileFilter[], given?: string): Promise<string | undefined> {
    return this.accept(
      given ?? (await this.services.desktop.chooseToOpen({ title, filters, folder: this.dialogFolder })),
    )
  }

  /** The first extension of the filter is added to a name that has none of them. */
  async chooseToSave(title: string, stem: string, filter: FileFilter): Promise<string | undefined> {
    const { desktop } = this.services
    const [usual] = filter.extensions
    const name = `${safeFileName(stem)}.${usual}`
    const chosen = await desktop.chooseToSave({ title, name, filters: [filter], folder: this.dialogFolder })
    if (!chosen || filter.extensions.some((extension) => chosen.toLowerCase().endsWith(`.${extension}`)))
      return this.accept(chosen)
    const path = this.accept(`${chosen}.${usual}`) as string
    if (modifiedAt(path) === undefined) return path
    const question = {
      message: `Replace ${basename(path)}?`,
      detail: 'It exists already.',
      choices: ['Replace', 'Cancel'],
    }
    return (await desktop.ask(question)) === 0 ? path : undefined
  }

  /** Asks about unsaved work, and saves it if told to. False if the user backs out. */
  async mayClose(): Promise<boolean> {
    const document = this.current
    if (!document) return true
    const { id, name, path, dirty, study } = document.state
    const isBusy = this.services.queue.active.some((job) => job.document === id)
    const hasLooseResults = !path && (isBusy || this.savedOf().records().length > 0)
    if (!dirty && !hasLooseResults) return true
    const choice = await this.services.desktop.ask({
      message: `Save ${path ? 'the changes to ' : ''}“${name}”?`,
      detail: `If you do not, ${hasLooseResults ? 'the study and its results' : 'your changes'} will be lost.`,
      choices: ['Save', 'Don’t Save', 'Cancel'],
    })
    return choice === 1 || (choice === 0 && (await this.save({ document: id, study })) !== null)
  }

  /** Jobs of a saved study go on, and may still need its scratch folder. Those of an unsaved one have no home. */
  close(): void {
    const { queue, onChange } = this.services
    const document = this.current
    if (!document) return
    clearTimeout(this.autosaveTimer)
    this.autosaveTimer = this.current = undefined
    const jobs = queue.active.filter((job) => job.document === document.state.id)
    if (!document.state.path) for (const job of jobs) queue.cancel(job.id)
    this.quietly(() => document.forgetAutosave())
    const remove = (): void => this.quietly(() => document.removeScratch())
    if (jobs.length > 0) void queue.idle.then(remove)
    else remove()
    onChange()
  }

  /** `make` runs first, so that a file that cannot be opened leaves the present study as it is. */
  private async replaceWith(make: () => OpenDocument, warnings: string[] = []): Promise<boolean> {
    if (!(await this.mayClose())) return false
    const document = make()
    this.close()
    this.current = document
    this.warnings = warnings
    this.quietly(() => document.autosave())
    this.services.onChange()
    return true
  }

  private untitled(name: string, source: Source): OpenDocument {
    const document = OpenDocument.create(this.services.places, name, {})
    document.state.study = document.forWindow(source)
    return document
  }

  create(study: StudyJson): Promise<boolean> {
    return this.replaceWith(() => OpenDocument.create(this.services.places, 'Untitled', study))
  }

  openExample(id: string): Promise<boolean> {
    const { study, folder } = readExample(id)
    return this.replaceWith(() => {
      const document = OpenDocument.create(this.services.places, id, {})
      const keep = (path: string): string => basename(document.keepFile(basename(path), readInput(path)))
      document.state.study = mapFiles(study, (file) => keep(locateFile(folder, file)))
      return document
    })
  }

  /** At start-up. The start screen, which offers unsaved work, must not be hidden by an example. */
  async beginWithExample(id: string): Promise<void> {
    if (listRecoveries(this.services.places).length === 0) await this.openExample(id)
  }

  recover(id: string): Promise<boolean> {
    const document = OpenDocument.recover(this.services.places, id)
    if (!document) throw new InputError('That unsaved work is no longer there.')
    if (document.state.path) requireInside(this.services.places.root, document.state.path)
    return this.replaceWith(() => document)
  }

  async open(given?: string): Promise<boolean> {
    const { places } = this.services
    const filters = [FILE_KINDS.study, FILE_KINDS.deck]
    const all = { label: 'Studies, saved runs and decks', extensions: filters.flatMap(({ extensions }) => extensions) }
    const path = await this.chooseToOpen('Open a study', [all, ...filters], given)
    if (!path) return false

    if (fileKind(path) === 'deck') {
      const source = await this.services.importDeck({ folder: dirname(path), file: basename(path) })
      const make = (): OpenDocument => {
        const document = this.untitled(studyName(path), source)
        document.state.dirty = true
        return document
      }
      return this.replaceWith(make, source.warnings)
    }
    if (path.endsWith(RECORD_EXTENSION)) {
      const record = readRecord(path, places.root)
      return this.replaceWith(() => {
        const document = this.untitled(record.label, record)
        this.savedOf(document).import(path, record)
        return document
      })
    }
    const unsaved = listRecoveries(places).find((recovery) => recovery.path === path)
    if (unsaved) {
      const choice = await this.services.desktop.ask({
        message: `Recover the unsaved changes to “${unsaved.name}”?`,
        detail: `They are from ${new Date(unsaved.savedAt).toLocaleString()}, when Loadpath ended before they were saved.`,
        choices: ['Recover', 'Open as Saved', 'Cancel'],
      })
      if (choice !== 1) return choice === 0 && this.recover(unsaved.id)
    }
    // It is read once to refuse it before any question, and again since answering may have saved this very file.
    const { warnings } = readStudy(path, places.root)
    const make = (): OpenDocument =>
      OpenDocument.create(places, studyName(path), readStudy(path, places.root).study, {
        path,
        modified: modifiedAt(path),
      })
    const opened = await this.replaceWith(make, warnings)
    if (opened) this.remember(path)
    return opened
  }

  edit({ document: id, study, dirty }: Params<'edit'>): void {
    // An edit can cross with the opening of another study.
    if (this.current?.state.id !== id) return
    const document = this.current
    const wasDirty = document.state.dirty
    Object.assign(document.state, { study, dirty })
    if (dirty !== wasDirty) this.services.onChange()
    this.autosaveTimer ??= setTimeout(() => this.autosaveNow(), AUTOSAVE_MILLISECONDS)
  }

  autosaveNow(): void {
    clearTimeout(this.autosaveTimer)
    this.autosaveTimer = undefined
    this.quietly(() => this.current?.autosave())
  }

  private async targetOf({ state }: OpenDocument, as?: boolean): Promise<string | undefined> {
    if (state.path && !as) {
      const modified = modifiedAt(state.path)
      if (modified === undefined || modified === state.modified) return this.accept(state.path)
      const choice = await this.services.desktop.ask({
        message: `Another program has changed “${basename(state.path)}”.`,
        detail: 'Replacing it loses those changes.',
        choices: ['Save As…', 'Replace', 'Cancel'],
      })
      if (choice !== 0) return choice === 1 ? this.accept(state.path) : undefined
    }
    return this.chooseToSave('Save the study', state.name, {
      label: FILE_KINDS.study.label,
      extensions: ['loadpath', 'json'],
    })
  }

  async save({ document: id, study, as }: Params<'save'>): Promise<Results['save']> {
    const document = this.document(id)
    const path = await this.targetOf(document, as)
    if (!path) return null
    const { runsFolder, state } = document
    const before = { ...state }
    state.study = study
    document.save(path)
    try {
      this.savedOf(document).copyFrom(runsFolder)
    } catch (error) {
      // The runs are still only in their old folder, so the study must go on pointing there.
      Object.assign(state, before, { path: before.path, study })
      throw error
    }
    this.autosaveNow()
    this.remember(path)
    this.services.onChange()
    return { name: state.name, path }
  }
}

/** Unfinished studies open. Other JSON files, such as a result, do not: saving would overwrite them. */
function readStudy(path: string, root?: string): Required<Source> {
  const source = readSource(path, root)
  if ('format' in source.study && !('status' in source.study)) return source
  const remedy = 'status' in source.study ? `Open the run${RECORD_EXTENSION} beside it.` : 'A study has "format": 1.'
  throw new InputError(`${basename(path)} is not a Loadpath study. ${remedy}`)
}
