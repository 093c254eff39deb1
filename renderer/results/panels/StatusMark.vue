<script setup lang="ts">
import { CircleCheck, CircleX, Info, TriangleAlert } from 'lucide-vue-next'
import type { Tone } from '../../app/app-store'

/** Without content it is only its icon, and `label` names it. */
defineProps<{ tone: Tone; label?: string }>()
const ICONS = { info: Info, success: CircleCheck, warning: TriangleAlert, error: CircleX }
</script>

<template>
  <span class="mark" :style="{ color: `var(--${tone === 'info' ? 'text-muted' : tone})` }" :title="label">
    <component :is="ICONS[tone]" :role="label && 'img'" :aria-label="label" :aria-hidden="!label" />
    <slot />
  </span>
</template>

<style scoped>
.mark {
  display: inline-flex;
  flex: none;
  align-items: center;
  gap: 5px;
  font-weight: 550;
  vertical-align: top;
  white-space: nowrap;
}
</style>
