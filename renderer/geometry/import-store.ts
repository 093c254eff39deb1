import { defineStore } from 'pinia'
import { shallowRef } from 'vue'
import type { ChosenFile, PartFile } from '../../main/protocol'
import { useAppStore } from '../app/app-store'
import { bridge } from '../app/bridge'

export interface PartImport extends ChosenFile {
  /** Absent while the file is being read. */
  content?: PartFile
  /** The part whose roles are being changed. */
  part?: number
}

/** The part file that the import dialog is about. */
export const useImportStore = defineStore('import', () => {
  const current = shallowRef<PartImport>()

  async function begin(asked: PartImport): Promise<void> {
    current.value = asked
    const content = await useAppStore().attempt(() => bridge.call('readPart', { file: asked.file }))
    if (current.value === asked) current.value = content && { ...asked, content }
  }

  function close(): void {
    if (current.value && !current.value.content) void bridge.call('cancelReading', {})
    current.value = undefined
  }

  return { current, begin, close }
})
