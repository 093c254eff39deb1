<script setup lang="ts">
import { computed } from 'vue'
import type { Quantity } from '../../solver/core/views'
import { useStudyStore } from '../study/study-store'
import { readQuantity, showQuantity, type Given } from './quantity-text'
import TextInput from './TextInput.vue'

/** The model is a number in the study's units, or text with its own unit. `quantityValue` makes a number of either. */
const props = defineProps<{ quantity: Quantity; required?: boolean; hideUnit?: boolean }>()
const model = defineModel<Given>()
const store = useStudyStore()
const shown = computed(() => showQuantity(model.value, props.quantity, store.units))

function accept(text: string): void {
  if (text === '' && props.required) throw new Error('Give a number.')
  model.value = readQuantity(text, props.quantity, store.units)
}
</script>

<template>
  <TextInput :text="shown.text" :suffix="hideUnit ? undefined : shown.unit" :accept="accept" />
</template>
