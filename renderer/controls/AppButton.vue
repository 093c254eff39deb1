<script setup lang="ts">
import type { Component } from 'vue'

/** With `label` and no content it shows only its icon, and the label is its name and tooltip. */
const { kind = 'normal', pressed = undefined } = defineProps<{
  icon?: Component
  label?: string
  kind?: 'normal' | 'primary' | 'quiet'
  pressed?: boolean
  small?: boolean
}>()
</script>

<template>
  <button
    type="button"
    class="button"
    :class="[kind, { small, square: !$slots.default }]"
    :aria-label="label"
    :aria-pressed="pressed"
    :title="label"
  >
    <component :is="icon" v-if="icon" aria-hidden="true" />
    <slot />
  </button>
</template>

<style scoped>
.button {
  display: inline-flex;
  flex: none;
  align-items: center;
  justify-content: center;
  gap: 6px;
  height: var(--control-height);
  padding: 0 10px;
  border: 1px solid var(--border-strong);
  border-radius: var(--radius);
  font-weight: 500;
  white-space: nowrap;
}

.button.grow {
  flex: 1;
}

.small {
  --control-height: 22px;
  padding: 0 6px;
}

.square {
  width: var(--control-height);
  padding: 0;
}

.quiet {
  border-color: transparent;
  color: var(--text-muted);
}

.button:hover:enabled {
  background: var(--surface-hover);
  color: var(--text);
}

.primary,
.button.primary:hover:enabled {
  border-color: transparent;
  background: var(--accent);
  color: var(--on-accent);
  outline-offset: 1px;
}

.button.primary:hover:enabled {
  background: var(--accent-hover);
}

.button[aria-pressed='true']:enabled {
  border-color: transparent;
  background: var(--accent-soft);
  color: var(--accent);
}

.button:disabled {
  opacity: 0.45;
}
</style>
