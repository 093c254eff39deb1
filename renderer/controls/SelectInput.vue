<script setup lang="ts" generic="Value">
import { ChevronDown } from 'lucide-vue-next'
import { computed } from 'vue'
import { useFieldLabel } from './field-label'

const props = defineProps<{
  options: readonly { value: Value; label: string }[]
  label?: string
  /** Shown while the value is none of the options. */
  placeholder?: string
}>()
const model = defineModel<Value>()
const name = useFieldLabel(() => props.label)
const index = computed(() => props.options.findIndex((option) => option.value === model.value))

function choose(event: Event): void {
  const select = event.target as HTMLSelectElement
  const chosen = props.options[Number(select.value)]
  // The owner may refuse the choice, and then nothing would draw the list again.
  select.value = String(index.value)
  model.value = chosen.value
}
</script>

<template>
  <span class="select">
    <select class="input" :class="{ muted: index < 0 }" :aria-label="name" :value="index" @change="choose">
      <option v-if="index < 0" :value="-1" disabled>{{ placeholder ?? model ?? 'Choose…' }}</option>
      <option v-for="(option, i) in options" :key="i" :value="i">{{ option.label }}</option>
    </select>
    <ChevronDown aria-hidden="true" />
  </span>
</template>

<style scoped>
.select {
  position: relative;
  display: flex;
  flex: 1;
  align-items: center;
  min-width: 0;
}

select {
  padding-right: 24px;
  text-overflow: ellipsis;
  appearance: none;
}

option {
  color: var(--text);
}

.lucide {
  position: absolute;
  right: 6px;
  color: var(--text-muted);
  pointer-events: none;
}
</style>
