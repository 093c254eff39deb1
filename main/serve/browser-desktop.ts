import { existsSync, readdirSync, statSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { InputError } from '../../solver/core/errors'
import type { Desktop, FileRequest, Question, WindowState } from '../host/desktop'
import { isInside, realPath, requireInside } from '../storage/inputs'
import { relativeName } from '../storage/source'
import type { FolderListing, Prompt } from './prompts'

/** Has the page show dialogs. They reach only the served folder. */
export class BrowserDesktop implements Desktop {
  readonly kind = 'browser'
  private waiting: Prompt[] = []
  private reader?: (prompts: Prompt[]) => void
  private readonly unanswered = new Map<number, (answer?: string | number) => void>()
  private count = 0

  constructor(private readonly root: string) {}

  private send(prompt?: Prompt): void {
    if (prompt) this.waiting.push(prompt)
    if (!this.reader || this.waiting.length === 0) return
    this.reader(this.waiting.splice(0))
    this.reader = undefined
  }

  nextPrompts(): Promise<Prompt[]> {
    return new Promise((deliver) => {
      this.reader?.([])
      this.reader = deliver
      this.send()
    })
  }

  answer(id: number, answer?: string | number): void {
    this.unanswered.get(id)?.(answer)
    this.unanswered.delete(id)
  }

  /** For a page that starts afresh: the one before it can no longer answer. */
  restart(): void {
    for (const id of this.unanswered.keys()) this.answer(id)
    this.reader?.([])
    this.reader = undefined
    this.waiting = []
  }

  private prompt(make: (id: number) => Prompt): Promise<string | number | undefined> {
    return new Promise((answer) => {
      this.unanswered.set(++this.count, answer)
      this.send(make(this.count))
    })
  }

  private async choose(type: 'open' | 'save', request: FileRequest): Promise<string | undefined> {
    const folder = request.folder && isInside(this.root, request.folder) ? relativeName(this.root, request.folder) : '.'
    const answer = await this.prompt((id) => ({ type, id, request: { ...request, folder } }))
    if (typeof answer !== 'string') return undefined
    const path = resolve(this.root, answer)
    requireInside(this.root, path)
    return path
  }

  chooseToOpen(request: FileRequest): Promise<string | undefined> {
    return this.choose('open', request)
  }

  async chooseToSave(request: FileRequest): Promise<string | undefined> {
    const path = await this.choose('save', request)
    if (!path || !existsSync(path)) return path
    const question = {
      message: `Replace ${basename(path)}?`,
      detail: 'It exists already.',
      choices: ['Replace', 'Cancel'],
    }
    return (await this.ask(question)) === 0 ? path : undefined
  }

  async ask(question: Question): Promise<number> {
    const answer = await this.prompt((id) => ({ type: 'question', id, question }))
    return typeof answer === 'number' ? answer : question.choices.length - 1
  }

  show({ title, dirty }: WindowState): void {
    this.waiting = this.waiting.filter(({ type }) => type !== 'title')
    this.send({ type: 'title', title, dirty })
  }

  listFolder(path: string): FolderListing {
    const folder = resolve(this.root, path)
    requireInside(this.root, folder, path)
    const isFolder = (place: string): boolean | undefined => statSync(place, { throwIfNoEntry: false })?.isDirectory()
    if (!isFolder(folder)) throw new InputError(`${path} is not a folder.`)
    const names = readdirSync(folder)
      .filter(
        (name) =>
          !name.startsWith('.') && existsSync(join(folder, name)) && isInside(this.root, realPath(join(folder, name))),
      )
      .sort((a, b) => a.localeCompare(b, undefined, { numeric: true }))
    return {
      path: relativeName(this.root, folder),
      rootName: basename(this.root),
      folders: names.filter((name) => isFolder(join(folder, name))),
      files: names.filter((name) => !isFolder(join(folder, name))),
    }
  }
}
