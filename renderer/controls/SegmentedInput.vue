<script setup lang="ts" generic="Value">
import { useId } from 'vue'
import { useFieldLabel } from './field-label'

const props = defineProps<{ options: readonly { value: Value; label: string }[]; label?: string }>()
const model = defineModel<Value>()
const name = useFieldLabel(() => props.label)
const group = useId()
</script>

<template>
  <span class="segments" role="radiogroup" :aria-label="name">
    <label v-for="option in options" :key="option.label" :class="{ chosen: option.value === model }">
      <input type="radio" :name="group" :checked="option.value === model" @change="model = option.value" />
      {{ option.label }}
    </label>
  </span>
</template>

<style scoped>
.segments {
  display: flex;
  flex: 1 1 auto;
  height: var(--control-height);
  padding: 2px;
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface-sunken);
}

label {
  position: relative;
  display: grid;
  flex: 1 1 auto;
  place-items: center;
  padding: 0 8px;
  border-radius: 4px;
  color: var(--text-muted);
  white-space: nowrap;
}

.chosen {
  background: var(--surface-raised);
  box-shadow: 0 0 0 1px var(--border-strong);
  color: var(--text);
}

input {
  position: absolute;
  inset: 0;
  width: 100%;
  height: 100%;
  margin: 0;
  border-radius: 4px;
  appearance: none;
}
</style>
