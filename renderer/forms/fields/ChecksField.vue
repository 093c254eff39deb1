<script setup lang="ts">
import { computed } from 'vue'
import CheckInput from '../../controls/CheckInput.vue'
import FieldRow from '../../controls/FieldRow.vue'
import { asList } from '../../study/json'
import { useStudyStore } from '../../study/study-store'
import { useField, type FieldProps } from '../field'
import { optionsOf } from '../options'

const props = defineProps<FieldProps>()
const store = useStudyStore()
const { value, row } = useField(props)

const chosen = computed(() => asList(value.value))
const options = computed(() => {
  const known = optionsOf(props.node.items ?? {}, store.json)
  const stray = chosen.value.filter((entry) => !known.some((option) => option.value === entry))
  return [...known, ...stray.map((entry) => ({ value: entry, label: String(entry) }))]
})

function toggle(entry: unknown, on: boolean | undefined): void {
  const next = on ? [...chosen.value, entry] : chosen.value.filter((other) => other !== entry)
  value.value = next.length > 0 || props.required ? next : undefined
}
</script>

<template>
  <FieldRow v-bind="row" wide>
    <div class="checks row wrap" role="group" :aria-label="label">
      <CheckInput
        v-for="option in options"
        :key="option.label"
        :label="option.label"
        :model-value="chosen.includes(option.value)"
        @update:model-value="toggle(option.value, $event)"
      />
      <span v-if="options.length === 0" class="muted">The study has no {{ node.items?.reference }} yet.</span>
    </div>
  </FieldRow>
</template>

<style scoped>
.checks {
  gap: 0 14px;
}
</style>
