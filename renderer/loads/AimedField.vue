<script setup lang="ts">
import { computed, ref } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import type { Quantity } from '../../solver/core/views'
import FieldRow from '../controls/FieldRow.vue'
import QuantityInput from '../controls/QuantityInput.vue'
import { upward } from '../forms/defaults'
import AxisButtons from '../forms/fields/AxisButtons.vue'
import SchemaField from '../forms/SchemaField.vue'
import { asList } from '../study/json'
import { useStudyStore } from '../study/study-store'
import { fromAimed, toAimed, type Aimed } from './aim-vector'

/** A vector by its size and direction, and by its components below. */
const props = defineProps<{ path: StudyPath; quantity: Quantity }>()
const store = useStudyStore()

const lastDirection = ref<number[]>(upward(1, store.dimension))
const aimed = computed(() => toAimed(asList(store.get(props.path)), lastDirection.value, props.quantity, store.units))

function change(changed: Partial<Aimed>): void {
  const next = { ...aimed.value, ...changed }
  lastDirection.value = next.direction
  store.set(props.path, fromAimed(next, props.quantity, store.units))
}
</script>

<template>
  <FieldRow label="Magnitude">
    <QuantityInput
      :model-value="aimed.size"
      :quantity="quantity"
      required
      @update:model-value="change({ size: $event })"
    />
  </FieldRow>
  <FieldRow label="Direction" wide>
    <AxisButtons :model-value="aimed.direction" @update:model-value="change({ direction: $event as number[] })" />
  </FieldRow>
  <SchemaField :path="path" label="Components" required />
</template>
