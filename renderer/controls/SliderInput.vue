<script setup lang="ts">
import { useFieldLabel } from './field-label'

/** `text` is the value in words. The model follows the drag, and `commit` comes at its end. */
const props = defineProps<{ min: number; max: number; step?: number; label?: string; text?: string }>()
const emit = defineEmits<{ commit: [value: number] }>()
const model = defineModel<number>({ required: true })
const name = useFieldLabel(() => props.label)
const valueOf = (event: Event): number => (event.target as HTMLInputElement).valueAsNumber
</script>

<template>
  <span class="slider row grow">
    <input
      type="range"
      class="grow"
      :style="{ '--filled': `${(100 * (model - min)) / (max - min || 1)}%` }"
      :min="min"
      :max="max"
      :step="step ?? (max - min) / 100"
      :value="model"
      :aria-label="name"
      :aria-valuetext="text"
      @input="model = valueOf($event)"
      @change="emit('commit', valueOf($event))"
    />
    <span v-if="text" class="value muted">{{ text }}</span>
  </span>
</template>

<style scoped>
input {
  height: var(--control-height);
  margin: 0;
  border-radius: var(--radius);
  background: linear-gradient(to right, var(--accent) var(--filled), var(--border-strong) 0) center / 100% 3px no-repeat;
  appearance: none;
}

input::-webkit-slider-thumb {
  width: 14px;
  height: 14px;
  border: 2px solid var(--accent);
  border-radius: 50%;
  background: var(--surface);
  appearance: none;
}

.value {
  min-width: 40px;
  text-align: right;
  font-variant-numeric: tabular-nums;
  white-space: nowrap;
}
</style>
