<script setup lang="ts">
import { defineAsyncComponent, ref, watch } from 'vue'
import ImportDialog from '../geometry/ImportDialog.vue'
import StartScreen from '../start/StartScreen.vue'
import { useStudyStore } from '../study/study-store'
import { useAppStore } from './app-store'
import { bridge } from './bridge'
import { useCommandStore } from './commands'
import { openFile } from './document-actions'
import ShortcutsDialog from './ShortcutsDialog.vue'
import ToastList from './ToastList.vue'

const WorkBench = defineAsyncComponent(() => import('./WorkBench.vue'))

const app = useAppStore()
const store = useStudyStore()
const commands = useCommandStore()
const dragging = ref(false)

bridge.on('command', commands.run)
bridge.on('open', ({ path }) => openFile(path, async () => path))
bridge.on('recent', (recent) => (app.recent = recent))
bridge.on('problem', ({ reason }) => app.notify(reason, 'error'))
addEventListener('keydown', commands.press)

app.attempt(async () => {
  const startup = await bridge.call('start', {})
  app.start(startup)
  store.load(startup.document)
})

// The host autosaves what it is told here, marks the title, and asks before unsaved work is closed.
watch([() => store.json, () => store.dirty], ([study, dirty]) => {
  const document = store.document?.id
  if (document) app.attempt(() => bridge.call('edit', { document, study, dirty }))
})
watch(
  () => app.startup && commands.disabled.join(),
  () => app.attempt(() => bridge.call('setMenu', { disabled: commands.disabled })),
)

function drag(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes('Files')) return
  event.preventDefault()
  dragging.value = true
}

function drop(event: DragEvent): void {
  const file = event.dataTransfer?.files[0]
  dragging.value = false
  if (!file) return
  event.preventDefault()
  openFile(file.name, () => bridge.locate(file))
}
</script>

<template>
  <div class="window" @dragover="drag" @dragleave="dragging &&= $event.relatedTarget !== null" @drop="drop">
    <WorkBench v-if="store.document" />
    <StartScreen v-else-if="app.startup" />
    <ImportDialog />
    <ShortcutsDialog v-if="commands.showsShortcuts" @close="commands.showsShortcuts = false" />
    <ToastList />
    <div v-if="dragging" class="drop"><span class="floating">Drop a part or a study to open it</span></div>
  </div>
</template>

<style scoped>
.window {
  height: 100%;
}

.drop {
  position: fixed;
  inset: 8px;
  z-index: 20;
  display: grid;
  place-items: center;
  border: 2px dashed var(--accent);
  border-radius: var(--radius-large);
  background: color-mix(in srgb, var(--accent) 12%, transparent);
  pointer-events: none;
}

.drop span {
  padding: 12px 20px;
  font-size: var(--text-large);
}
</style>
