<script setup lang="ts">
import { computed, ref } from 'vue'
import type { StudyJson } from '../../main/protocol'
import { InputError } from '../../solver/core/errors'
import { formatQuantity, unitSize, type UnitSystem } from '../../solver/study/units'
import AppButton from '../controls/AppButton.vue'
import AppDialog from '../controls/AppDialog.vue'
import FieldRow from '../controls/FieldRow.vue'
import NoticeBox from '../controls/NoticeBox.vue'
import SelectInput from '../controls/SelectInput.vue'
import { useStudyStore } from '../study/study-store'
import { inUnits } from '../study/unit-change'

const store = useStudyStore()

const SYSTEMS: { value: UnitSystem; label: string }[] = [
  { value: 'mm', label: 'mm, N, MPa' },
  { value: 'SI', label: 'm, N, Pa' },
  { value: 'in', label: 'in, lbf, psi' },
]

const asked = ref<UnitSystem>()
const converted = computed(() => {
  try {
    return { json: inUnits(store.json, store.units, asked.value ?? store.units) }
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.reason }
    throw error
  }
})

const hundred = (system: UnitSystem, factor = 1): string => formatQuantity(100 * factor, 'length', system)

function finish(json?: StudyJson): void {
  if (json) store.replace(json)
  asked.value = undefined
}
</script>

<template>
  <FieldRow label="Units" hint="Any field also takes its own unit, as in 5 kN or 0.25 in.">
    <SelectInput
      :model-value="store.json.units as UnitSystem"
      :options="SYSTEMS"
      @update:model-value="asked = $event"
    />
  </FieldRow>
  <AppDialog v-if="asked" title="Change the units" @close="finish()">
    <p>
      <strong>Convert</strong> keeps the part as it is: {{ hundred(store.units) }} becomes
      {{ hundred(asked, unitSize('length', store.units) / unitSize('length', asked)) }}.
    </p>
    <p>
      <strong>Keep the numbers</strong> is for a study that was read in the wrong units:
      {{ hundred(store.units) }} becomes {{ hundred(asked) }}. Values that carry their own unit stay as they are.
    </p>
    <NoticeBox v-if="converted.refusal" tone="warning">{{ converted.refusal }}</NoticeBox>
    <template #actions>
      <AppButton @click="finish()">Cancel</AppButton>
      <AppButton @click="finish({ ...store.json, units: asked })">Keep the numbers</AppButton>
      <AppButton kind="primary" autofocus :disabled="!converted.json" @click="finish(converted.json)"
        >Convert</AppButton
      >
    </template>
  </AppDialog>
</template>
