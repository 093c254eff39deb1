<script setup lang="ts">
import { computed } from 'vue'
import FieldRow from '../../controls/FieldRow.vue'
import { fieldUnit, readQuantity, showQuantity } from '../../controls/quantity-text'
import TextInput from '../../controls/TextInput.vue'
import { asList } from '../../study/json'
import { useStudyStore } from '../../study/study-store'
import { useField, type FieldProps } from '../field'

const props = defineProps<FieldProps>()
const store = useStudyStore()
const { value, row } = useField(props)

const quantity = computed(() => props.node.items?.quantity ?? 'number')
const text = computed(() =>
  asList(value.value)
    .map((entry) => showQuantity(entry, quantity.value, store.units).text)
    .join(', '),
)

// A comma with no space after it could be a decimal one, which the reader of quantities refuses as ambiguous.
function accept(typed: string): void {
  const entries = typed.split(/;|,(?!\d)/).filter((entry) => entry.trim() !== '')
  if (/\d,\d/.test(typed)) throw new Error('Put a space after each comma, and write decimals with a point.')
  const numbers = entries.map((entry) => readQuantity(entry.trim(), quantity.value, store.units))
  value.value = numbers.length > 0 || props.required ? numbers : undefined
}
</script>

<template>
  <FieldRow v-bind="row" wide>
    <TextInput
      :text="text"
      :suffix="fieldUnit(quantity, store.units)"
      placeholder="Separated by commas"
      :accept="accept"
    />
  </FieldRow>
</template>
