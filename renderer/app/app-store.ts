import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import type { Params, RecentFile, RecoveryInfo, Startup } from '../../main/protocol'
import { Cancelled } from '../../solver/core/errors'
import { bridge } from './bridge'

export type Theme = 'light' | 'dark'
export type Tone = 'info' | 'success' | 'warning' | 'error'

export interface Toast {
  id: number
  tone: Tone
  text: string
}

const TOAST_MILLISECONDS = 6000
const MAX_TOASTS = 4

/** What outlives a study: the host's answer at start-up, preferences, the theme and passing messages. */
export const useAppStore = defineStore('app', () => {
  const startup = shallowRef<Startup>()
  const preferences = shallowRef<Record<string, unknown>>({})
  const recent = shallowRef<RecentFile[]>([])
  const recoveries = shallowRef<RecoveryInfo[]>([])
  const toasts = ref<Toast[]>([])
  let lastToast = 0

  const darkQuery = matchMedia('(prefers-color-scheme: dark)')
  const systemIsDark = ref(darkQuery.matches)
  darkQuery.addEventListener('change', (event) => (systemIsDark.value = event.matches))

  const theme = computed<Theme>(() => {
    const chosen = preferences.value.theme
    if (chosen === 'light' || chosen === 'dark') return chosen
    return systemIsDark.value ? 'dark' : 'light'
  })
  // Synchronous, so that whoever watches the theme reads the new tokens.
  watch(theme, (name) => (document.documentElement.dataset.theme = name), { immediate: true, flush: 'sync' })

  function start(given: Startup): void {
    preferences.value = given.preferences
    recent.value = given.recent
    recoveries.value = given.recoveries
    startup.value = given
  }

  function dismiss(id: number): void {
    toasts.value = toasts.value.filter((toast) => toast.id !== id)
  }

  /** Errors and warnings stay until they are dismissed. */
  function notify(text: string, tone: Tone = 'info'): void {
    const id = ++lastToast
    toasts.value = [...toasts.value.filter((toast) => toast.text !== text), { id, tone, text }].slice(-MAX_TOASTS)
    if (tone === 'info' || tone === 'success') setTimeout(() => dismiss(id), TOAST_MILLISECONDS)
  }

  function report(error: unknown): void {
    if (!(error instanceof Cancelled)) notify(error instanceof Error ? error.message : String(error), 'error')
  }

  /** Does what the user asked for, and shows why if it fails. */
  async function attempt<Value>(work: () => Promise<Value>): Promise<Value | undefined> {
    try {
      return await work()
    } catch (error) {
      report(error)
      return undefined
    }
  }

  async function setPreference(key: string, value: Params<'setPreference'>['value']): Promise<void> {
    preferences.value = { ...preferences.value, [key]: value }
    await attempt(() => bridge.call('setPreference', { key, value }))
  }

  const toggleTheme = (): Promise<void> => setPreference('theme', theme.value === 'dark' ? 'light' : 'dark')

  return {
    startup,
    preferences,
    recent,
    recoveries,
    start,
    theme,
    toasts,
    notify,
    dismiss,
    report,
    attempt,
    setPreference,
    toggleTheme,
  }
})
