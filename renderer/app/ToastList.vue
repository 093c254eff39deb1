<script setup lang="ts">
import { X } from 'lucide-vue-next'
import AppButton from '../controls/AppButton.vue'
import NoticeBox from '../controls/NoticeBox.vue'
import { useAppStore } from './app-store'

const app = useAppStore()
</script>

<template>
  <div class="toasts stack">
    <NoticeBox v-for="{ id, tone, text } in app.toasts" :key="id" :tone="tone" class="toast">
      {{ text }}
      <template #actions><AppButton small kind="quiet" :icon="X" label="Dismiss" @click="app.dismiss(id)" /></template>
    </NoticeBox>
  </div>
</template>

<style scoped>
.toasts {
  position: fixed;
  bottom: 16px;
  left: 50%;
  z-index: 10;
  width: max-content;
  max-width: 520px;
  translate: -50%;
}

.toast {
  box-shadow: var(--shadow);
}

.toast .button {
  margin: -2px -4px -2px 0;
}
</style>
