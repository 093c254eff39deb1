<script setup lang="ts">
import { computed } from 'vue'
import { parseQuantity, unitLabel } from '../../../solver/study/units'
import { quantityValue, readQuantity, showQuantity } from '../../controls/quantity-text'
import TextInput from '../../controls/TextInput.vue'
import { useStudyStore } from '../../study/study-store'
import type { SchemaNode } from '../schema'

/** A number, a quantity or text. Where the schema takes either, what is no number is kept as text. */
const props = defineProps<{ node: SchemaNode; required?: boolean; hideUnit?: boolean }>()
const model = defineModel<unknown>()
const store = useStudyStore()

const forms = computed(() => props.node.variants ?? [props.node])
const quantity = computed(() => props.node.quantity ?? forms.value.find((form) => form.quantity)?.quantity)
const takesText = computed(() =>
  forms.value.some((form) => form.variables || (!form.quantity && [form.type].flat().includes('string'))),
)
const takesNumber = computed(() => forms.value.some((form) => form.type !== 'string'))

const shown = computed(() => {
  const kind = quantity.value ?? 'number'
  const isNumber = model.value === undefined || !Number.isNaN(quantityValue(model.value, kind, store.units))
  if (takesNumber.value && isNumber) return showQuantity(model.value, kind, store.units)
  // A formula is in the study's own units.
  return { text: String(model.value ?? ''), unit: props.node.variables ? unitLabel(kind, store.units) : '' }
})

const usual = computed(() =>
  String(props.node.default ?? /(\d[\d.e-]*)(?: deg)? by default[.,]/.exec(props.node.description ?? '')?.[1] ?? ''),
)

function read(text: string): unknown {
  if (!takesNumber.value) return text
  try {
    const given = readQuantity(text, quantity.value ?? 'number', store.units)
    return quantity.value ? given : parseQuantity(text, 'number', store.units)
  } catch (error) {
    if (takesText.value) return text
    throw error
  }
}

function accept(text: string): void {
  if (text === '' && props.required) throw new Error('This cannot be empty.')
  model.value = text === '' ? undefined : read(text)
}
</script>

<template>
  <TextInput
    :text="shown.text"
    :suffix="hideUnit ? undefined : shown.unit"
    :placeholder="usual"
    :title="node.variables && `A formula may use ${node.variables.join(', ')}`"
    :accept="accept"
  />
</template>
