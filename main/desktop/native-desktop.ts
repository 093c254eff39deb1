import { app, dialog, nativeTheme, type BrowserWindow } from 'electron'
import { join } from 'node:path'
import type { Desktop, FileFilter, FileRequest, Question, WindowState } from '../host/desktop'

// GTK matches extensions by case, and CAD programs often write them in capitals.
const nativeFilters = (filters: FileFilter[]): Electron.FileFilter[] =>
  filters.map(({ label, extensions }) => ({
    name: label,
    extensions: process.platform === 'linux' ? extensions.flatMap((each) => [each, each.toUpperCase()]) : extensions,
  }))

export class NativeDesktop implements Desktop {
  readonly kind = 'electron'
  private shownPath?: string
  private shownMenu?: string

  constructor(
    private readonly window: BrowserWindow,
    private readonly showMenu: (state: WindowState) => void,
  ) {}

  async chooseToOpen({ title, folder, filters }: FileRequest): Promise<string | undefined> {
    const { canceled, filePaths } = await dialog.showOpenDialog(this.window, {
      title,
      defaultPath: folder,
      filters: [...nativeFilters(filters), { name: 'All files', extensions: ['*'] }],
      properties: ['openFile'],
    })
    return canceled ? undefined : filePaths[0]
  }

  async chooseToSave({ title, folder, name = '', filters }: FileRequest): Promise<string | undefined> {
    const { canceled, filePath } = await dialog.showSaveDialog(this.window, {
      title,
      defaultPath: folder ? join(folder, name) : name,
      filters: nativeFilters(filters),
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    })
    return canceled ? undefined : filePath
  }

  async ask({ message, detail, choices }: Question): Promise<number> {
    const options = { message, detail, buttons: choices, defaultId: 0, cancelId: choices.length - 1, noLink: true }
    return (await dialog.showMessageBox(this.window, { type: 'question', title: 'Loadpath', ...options })).response
  }

  show(state: WindowState): void {
    const { title, path, dirty, theme, recent, disabled } = state
    if (this.window.isDestroyed()) return
    this.window.setTitle(title)
    this.window.setDocumentEdited(dirty)
    this.window.setRepresentedFilename(path ?? '')
    nativeTheme.themeSource = theme === 'light' || theme === 'dark' ? theme : 'system'
    if (path && path !== this.shownPath) app.addRecentDocument(path)
    this.shownPath = path
    // Building it again would close a menu that is open.
    const menu = JSON.stringify([recent, disabled])
    if (menu !== this.shownMenu) this.showMenu(state)
    this.shownMenu = menu
  }
}
