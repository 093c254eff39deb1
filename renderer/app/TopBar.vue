<script setup lang="ts">
import { Menu, Moon, Redo2, Save, Sun, Undo2 } from 'lucide-vue-next'
import { computed } from 'vue'
import type { Command } from '../../main/protocol'
import AppButton from '../controls/AppButton.vue'
import MenuButton from '../controls/MenuButton.vue'
import MissingList from '../problems/MissingList.vue'
import RunBar from '../results/panels/RunBar.vue'
import { useStudyStore } from '../study/study-store'
import { useAppStore } from './app-store'
import { useCommandStore } from './commands'

const app = useAppStore()
const store = useStudyStore()
const commands = useCommandStore()

// A browser has no menu bar of ours.
const MENU: Command[][] = [
  ['new', 'open', 'importPart'],
  ['save', 'saveAs'],
  ['export', 'report'],
  ['shortcuts'],
  ['close'],
]
const menu = computed(() =>
  MENU.flatMap((group) => group.map((command, i) => ({ ...commands.menuItem(command), separated: i === 0 }))),
)

const buttons = computed(() => {
  const icons = { save: Save, undo: Undo2, redo: Redo2, toggleTheme: app.theme === 'dark' ? Sun : Moon }
  return Object.entries(icons).map(([command, icon]) => ({ ...commands.menuItem(command as Command), icon }))
})
</script>

<template>
  <header class="top-bar row" data-area>
    <MenuButton kind="quiet" :icon="Menu" label="Menu" :items="menu" />
    <h1 class="truncate" :title="store.document?.path">{{ store.document?.name }}</h1>
    <span class="edited hint">{{ store.dirty ? 'Edited' : '' }}</span>
    <AppButton
      v-for="{ label, shortcut, disabled, icon, action } in buttons"
      :key="label"
      kind="quiet"
      :icon="icon"
      :label="label"
      :title="`${label} (${shortcut})`"
      :disabled="disabled"
      @click="action"
    />
    <span class="grow" />
    <MissingList />
    <RunBar />
  </header>
</template>

<style scoped>
.top-bar {
  gap: 4px;
  padding: 0 10px 0 9px;
}

h1 {
  max-width: 280px;
  font-size: 13px;
  font-weight: 600;
}

.edited {
  flex: none;
  width: 48px;
  padding-left: 4px;
}

.top-bar > :last-child {
  margin-left: 6px;
}
</style>
