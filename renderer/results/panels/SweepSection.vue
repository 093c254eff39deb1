<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import AppButton from '../../controls/AppButton.vue'
import FieldRow from '../../controls/FieldRow.vue'
import PanelSection from '../../controls/PanelSection.vue'
import { fieldUnit } from '../../controls/quantity-text'
import SelectInput from '../../controls/SelectInput.vue'
import TextInput from '../../controls/TextInput.vue'
import { numericSettings } from '../../forms/settings'
import { useStudyStore } from '../../study/study-store'
import { useRunStore } from '../run-store'
import { readSweepValues, suggestSweepValues } from '../sweep-values'

const store = useStudyStore()
const runs = useRunStore()
const chosen = ref<string>()
const typed = ref<string>()
const settings = computed(() => numericSettings(store.json))
const setting = computed(
  () => settings.value.find(({ parameter }) => parameter === chosen.value) ?? settings.value.at(0),
)
const options = computed(() => settings.value.map(({ parameter, label }) => ({ value: parameter, label })))
const quantity = computed(() => setting.value?.quantity ?? 'number')
const text = computed(
  () => typed.value ?? suggestSweepValues(store.get(setting.value?.path ?? []), quantity.value, store.units),
)
const values = computed(() => readSweepValues(text.value, quantity.value, store.units))
watch(
  () => setting.value?.parameter,
  () => (typed.value = undefined),
  { flush: 'sync' },
)

function accept(entered: string): void {
  readSweepValues(entered, quantity.value, store.units)
  typed.value = entered
}
</script>

<template>
  <PanelSection v-if="setting" title="Sweep">
    <p class="hint">Runs the study once for each value, and charts mass against performance.</p>
    <FieldRow label="Parameter" wide>
      <SelectInput :options="options" :model-value="setting.parameter" @update:model-value="chosen = $event" />
    </FieldRow>
    <FieldRow label="Values" wide hint="A list, or a range such as “1 to 5 in 9”.">
      <TextInput :text="text" :suffix="fieldUnit(quantity, store.units)" :accept="accept" />
    </FieldRow>
    <div class="row">
      <AppButton
        :disabled="!runs.canRun"
        @click="runs.sweep(setting.parameter, values, setting.label.replace('Goal › ', ''))"
        >Sweep {{ values.length }} values</AppButton
      >
    </div>
  </PanelSection>
</template>
