export interface CommandInfo {
  label: string
  /** In Electron's notation. */
  shortcut?: string
}

/** What the menus offer. The window carries them out. */
export const COMMANDS = {
  new: { label: 'New Study', shortcut: 'CmdOrCtrl+N' },
  open: { label: 'Open…', shortcut: 'CmdOrCtrl+O' },
  importPart: { label: 'Import Part…', shortcut: 'CmdOrCtrl+I' },
  save: { label: 'Save', shortcut: 'CmdOrCtrl+S' },
  saveAs: { label: 'Save As…', shortcut: 'CmdOrCtrl+Shift+S' },
  export: { label: 'Export Shape…', shortcut: 'CmdOrCtrl+E' },
  report: { label: 'Save Report…', shortcut: 'CmdOrCtrl+Shift+E' },
  close: { label: 'Close Study', shortcut: 'CmdOrCtrl+W' },
  undo: { label: 'Undo', shortcut: 'CmdOrCtrl+Z' },
  redo: { label: 'Redo', shortcut: 'CmdOrCtrl+Shift+Z' },
  run: { label: 'Run', shortcut: 'CmdOrCtrl+Enter' },
  pause: { label: 'Pause or Resume', shortcut: 'CmdOrCtrl+Shift+Space' },
  cancel: { label: 'Cancel', shortcut: 'CmdOrCtrl+.' },
  sweep: { label: 'Sweep a Parameter…' },
  compare: { label: 'Compare Methods' },
  viewFit: { label: 'Fit', shortcut: 'CmdOrCtrl+0' },
  viewFront: { label: 'Front', shortcut: 'CmdOrCtrl+1' },
  viewTop: { label: 'Top', shortcut: 'CmdOrCtrl+2' },
  viewRight: { label: 'Right', shortcut: 'CmdOrCtrl+3' },
  viewIsometric: { label: 'Isometric', shortcut: 'CmdOrCtrl+4' },
  toggleTheme: { label: 'Light or Dark Theme', shortcut: 'CmdOrCtrl+Shift+L' },
  shortcuts: { label: 'Keyboard Shortcuts', shortcut: 'F1' },
} satisfies Record<string, CommandInfo>

export type Command = keyof typeof COMMANDS
export const COMMAND_NAMES = Object.keys(COMMANDS) as Command[]
export const commandInfo = (command: Command): CommandInfo => COMMANDS[command]

type KeyPress = { key: string; ctrlKey: boolean; metaKey: boolean; shiftKey: boolean; altKey: boolean }

/** Menus only show their shortcuts. The window matches keys itself, so that they work in a browser too. */
export function commandForKey({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyPress): Command | undefined {
  const keys = [(ctrlKey || metaKey) && 'CmdOrCtrl', altKey && 'Alt', shiftKey && 'Shift', key === ' ' ? 'Space' : key]
  const pressed = keys.filter(Boolean).join('+').toLowerCase()
  if (pressed === 'cmdorctrl+y') return 'redo'
  return COMMAND_NAMES.find((command) => commandInfo(command).shortcut?.toLowerCase() === pressed)
}
