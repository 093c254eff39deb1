import { dialog, Menu, shell, type MenuItemConstructorOptions as Item } from 'electron'
import type { WindowState } from '../host/desktop'
import type { Outbox } from '../host/outbox'
import { INSTALLED, VERSION } from '../installation'
import { commandInfo, type Command } from '../protocol/commands'

const LINE: Item = { type: 'separator' }

function showAbout(): void {
  const detail = 'Structural topology optimization, offline.\nUnder the MIT licence.'
  void dialog.showMessageBox({ title: 'About Loadpath', message: `Loadpath ${VERSION}`, detail, icon: INSTALLED.icon })
}

export function applyMenu({ recent, disabled }: WindowState, outbox: Outbox): void {
  const isMac = process.platform === 'darwin'
  const items = (...commands: Command[]): Item[] =>
    commands.map((command) => ({
      id: command,
      label: commandInfo(command).label,
      accelerator: commandInfo(command).shortcut,
      // The page sees each key first, and knows whether a text field has the focus.
      registerAccelerator: false,
      enabled: !disabled.includes(command),
      click: (_item, window, { triggeredByAccelerator }) => {
        // On macOS a text field gets its undo only by way of the menu.
        const isTyping = isMac && triggeredByAccelerator && window && (command === 'undo' || command === 'redo')
        if (isTyping) Menu.sendActionToFirstResponder(`${command}:`)
        else outbox.send('command', command)
      },
    }))
  const recentItems = recent.map(({ path }): Item => ({
    label: path.replaceAll('&', '&&'),
    click: () => outbox.send('open', { path }),
  }))
  const openRecent: Item = { label: 'Open Recent', enabled: recent.length > 0, submenu: recentItems }
  const quit: Item[] = isMac ? [] : [{ role: 'quit' }]
  const clipboard: Item[] = [{ role: 'cut' }, { role: 'copy' }, { role: 'paste' }, { role: 'selectAll' }]
  const views = items('viewFit', 'viewFront', 'viewTop', 'viewRight', 'viewIsometric')
  const licenses: Item = { label: 'Third-Party Licences', click: () => void shell.openPath(INSTALLED.licenses) }

  const file = [...items('new', 'open'), openRecent, ...items('importPart'), LINE, ...items('save', 'saveAs'), LINE]
  const menus: Item[] = [
    { label: '&File', submenu: [...file, ...items('export', 'report'), LINE, ...items('close'), ...quit] },
    { label: '&Edit', submenu: [...items('undo', 'redo'), LINE, ...clipboard] },
    { label: '&View', submenu: [...views, LINE, ...items('toggleTheme'), { role: 'togglefullscreen' }] },
    { label: '&Run', submenu: [...items('run', 'pause', 'cancel'), LINE, ...items('sweep', 'compare')] },
    {
      label: '&Help',
      role: 'help',
      submenu: [...items('shortcuts'), licenses, { label: 'About Loadpath', click: showAbout }],
    },
  ]
  Menu.setApplicationMenu(Menu.buildFromTemplate(isMac ? [{ role: 'appMenu' }, ...menus] : menus))
}
