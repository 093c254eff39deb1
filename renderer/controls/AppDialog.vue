<script setup lang="ts">
import { onBeforeUnmount, onMounted, useTemplateRef } from 'vue'

/** Open for as long as it is mounted. */
const { width = 440 } = defineProps<{ title: string; width?: number }>()
const emit = defineEmits<{ close: [] }>()
const dialog = useTemplateRef('dialog')
onMounted(() => dialog.value?.showModal())
onBeforeUnmount(() => dialog.value?.close())
</script>

<template>
  <dialog ref="dialog" class="floating" :style="{ width: `${width}px` }" :aria-label="title" @close="emit('close')">
    <h2>{{ title }}</h2>
    <div class="body stack"><slot /></div>
    <footer class="row"><slot name="actions" /></footer>
  </dialog>
</template>

<style scoped>
dialog[open] {
  display: flex;
  flex-direction: column;
  max-height: calc(100vh - 64px);
  padding: 0;
  color: inherit;
}

dialog::backdrop {
  background: #0b0e1466;
}

h2 {
  padding: 16px 20px 8px;
  font-size: 15px;
  font-weight: 600;
  overflow-wrap: anywhere;
}

.body {
  gap: 12px;
  padding: 6px 20px 18px;
  overflow: auto;
}

footer {
  justify-content: end;
  gap: 8px;
  padding: 12px 20px;
  border-top: 1px solid var(--border);
}
</style>
