import { defineStore } from 'pinia'
import { computed, ref } from 'vue'
import { COMMAND_NAMES, commandForKey, commandInfo, type Command } from '../../main/protocol'
import type { MenuItem } from '../controls/menu'
import { useRunStore } from '../results/run-store'
import { usePickStore } from '../study/pick-store'
import { useStudyStore } from '../study/study-store'
import { useViewStore } from '../viewport/view-store'
import { useAppStore } from './app-store'
import { closeStudy, newStudy, openPart, openStudy, save } from './document-actions'

const IS_MAC = navigator.userAgent.includes('Mac')

export const shortcutText = (shortcut: string): string => shortcut.replace('CmdOrCtrl', IS_MAC ? '⌘' : 'Ctrl')

const typingField = (): HTMLElement | null => document.querySelector('[data-typing]:focus')

/** A field gives its text to the study when it loses the focus. */
function commitTyping(): void {
  const field = typingField()
  field?.blur()
  field?.focus()
}

/** What the menus, the keys and the buttons all do. */
export const useCommandStore = defineStore('commands', () => {
  const app = useAppStore()
  const store = useStudyStore()
  const runs = useRunStore()
  const view = useViewStore()
  const pick = usePickStore()
  const showsShortcuts = ref(false)

  const always = (): boolean => true
  const isOpen = (): boolean => store.document !== undefined
  const hasResult = (): boolean => runs.current !== undefined
  const isRunning = (): boolean => runs.active !== undefined
  // A pick that is under way would write to an item that may be gone, or to a study that is running.
  const afterPicking = (action: () => unknown) => (): unknown => (pick.finish(), action())

  const commands: Record<Command, [enabled: () => boolean, run: () => unknown]> = {
    new: [always, () => newStudy()],
    open: [always, () => openStudy()],
    importPart: [always, () => openPart()],
    save: [isOpen, () => save()],
    saveAs: [isOpen, () => save(true)],
    export: [hasResult, () => runs.exportStl()],
    report: [hasResult, () => runs.exportReport()],
    close: [isOpen, closeStudy],
    undo: [() => store.canUndo, afterPicking(store.undo)],
    redo: [() => store.canRedo, afterPicking(store.redo)],
    run: [isOpen, afterPicking(runs.start)],
    pause: [isRunning, () => runs.togglePause()],
    cancel: [isRunning, () => runs.cancel()],
    sweep: [isOpen, () => store.select(['run'])],
    compare: [() => store.json.mechanism !== undefined, () => runs.compare()],
    viewFit: [isOpen, view.fit],
    viewFront: [isOpen, () => view.look('front')],
    viewTop: [isOpen, () => view.look('top')],
    viewRight: [isOpen, () => view.look('right')],
    viewIsometric: [isOpen, () => view.look('iso')],
    toggleTheme: [always, app.toggleTheme],
    shortcuts: [always, () => (showsShortcuts.value = true)],
  }

  const disabled = computed(() => COMMAND_NAMES.filter((command) => !commands[command][0]()))

  function run(command: Command): void {
    commitTyping()
    if (!disabled.value.includes(command)) commands[command][1]()
  }

  function press(event: KeyboardEvent): void {
    const command = commandForKey(event)
    // Text that is being typed has an undo of its own.
    if (!command || ((command === 'undo' || command === 'redo') && typingField())) return
    event.preventDefault()
    run(command)
  }

  function menuItem(command: Command): MenuItem {
    const { label, shortcut } = commandInfo(command)
    return {
      label,
      shortcut: shortcut && shortcutText(shortcut),
      disabled: disabled.value.includes(command),
      action: () => run(command),
    }
  }

  return { disabled, showsShortcuts, run, press, menuItem }
})
