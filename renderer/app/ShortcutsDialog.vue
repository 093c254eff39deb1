<script setup lang="ts">
import { COMMAND_NAMES, commandInfo } from '../../main/protocol'
import AppButton from '../controls/AppButton.vue'
import AppDialog from '../controls/AppDialog.vue'
import { shortcutText } from './commands'

defineEmits<{ close: [] }>()

const shortcuts = [
  ...COMMAND_NAMES.map(commandInfo),
  { label: 'Next area of the window', shortcut: 'F6' },
  { label: 'Move in the tree', shortcut: '↑ ↓' },
  { label: "To the item's properties", shortcut: 'Enter' },
  { label: 'Duplicate the item', shortcut: 'CmdOrCtrl+D' },
  { label: 'Delete the item', shortcut: 'Delete' },
  { label: 'End picking, or drop what was typed', shortcut: 'Esc' },
].flatMap(({ label, shortcut }) => (shortcut ? [{ label: label.replace('…', ''), keys: shortcutText(shortcut) }] : []))
</script>

<template>
  <AppDialog title="Keyboard shortcuts" :width="680" @close="$emit('close')">
    <ul>
      <li v-for="{ label, keys } in shortcuts" :key="label" class="row">
        <span class="grow">{{ label }}</span>
        <kbd class="hint">{{ keys }}</kbd>
      </li>
    </ul>
    <template #actions><AppButton kind="primary" @click="$emit('close')">Close</AppButton></template>
  </AppDialog>
</template>

<style scoped>
ul {
  columns: 2;
  column-gap: 40px;
}

li {
  height: 28px;
  break-inside: avoid;
}

kbd {
  padding: 1px 6px;
  border: 1px solid var(--border);
  border-radius: 4px;
  background: var(--surface-sunken);
  font-family: inherit;
}
</style>
