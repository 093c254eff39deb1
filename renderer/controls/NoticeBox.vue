<script setup lang="ts">
import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-vue-next'
import type { Tone } from '../app/app-store'

const { tone = 'info' } = defineProps<{ tone?: Tone }>()
const ICONS = { info: Info, success: CircleCheck, warning: TriangleAlert, error: CircleAlert }
</script>

<template>
  <div class="notice" :class="tone" :role="tone === 'error' ? 'alert' : 'status'">
    <component :is="ICONS[tone]" aria-hidden="true" />
    <div class="grow"><slot /></div>
    <slot name="actions" />
  </div>
</template>

<style scoped>
.notice {
  display: flex;
  gap: 8px;
  padding: 8px 10px;
  border-radius: var(--radius);
  background: var(--soft, var(--accent-soft));
  overflow-wrap: anywhere;
  user-select: text;
}

.notice > .lucide {
  margin-top: 1px;
  color: var(--strong, var(--accent));
}

.success {
  --soft: var(--success-soft);
  --strong: var(--success);
}

.warning {
  --soft: var(--warning-soft);
  --strong: var(--warning);
}

.error {
  --soft: var(--error-soft);
  --strong: var(--error);
}
</style>
