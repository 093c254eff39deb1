<script setup lang="ts">
import { computed } from 'vue'
import { showNumber } from '../../charts/shown-unit'
import AppButton from '../../controls/AppButton.vue'
import CheckInput from '../../controls/CheckInput.vue'
import FieldRow from '../../controls/FieldRow.vue'
import PanelSection from '../../controls/PanelSection.vue'
import { quantityValue } from '../../controls/quantity-text'
import SelectInput from '../../controls/SelectInput.vue'
import SliderInput from '../../controls/SliderInput.vue'
import TextInput from '../../controls/TextInput.vue'
import { useDisplayStore } from '../display-store'
import { useRunStore } from '../run-store'
import { runName } from '../wording'

const runs = useRunStore()
const display = useDisplayStore()
const others = computed(() => [
  { value: undefined, label: 'Nothing' },
  ...runs.saved.runs
    .filter(({ id, study }) => id !== runs.loaded?.id && study.units === runs.loaded?.study.units)
    .map((run) => ({ value: run.id as string | undefined, label: runName(run) })),
])
const power = computed({
  get: () => Math.log10(display.magnification),
  set: (value) => (display.magnification = 10 ** value),
})
const factor = computed(
  () => `×${showNumber(display.shown?.relative ? display.magnification : display.exaggeration, undefined, 2)}`,
)

function acceptTop(text: string): void {
  const { coloring, source } = display
  if (text === '' || !coloring || !source) return void (display.top = undefined)
  const bare = Number(text)
  const value = Number.isNaN(bare)
    ? quantityValue(text, coloring.field.quantity, source.units)
    : bare * coloring.unit.size
  if (!(value > coloring.scale.low)) throw new Error('Give a number above the low end of the scale.')
  display.top = value
}
</script>

<template>
  <PanelSection
    v-if="others.length > 1 || display.coloring || display.deformed || !display.source?.study?.mechanism"
    title="Display"
  >
    <FieldRow v-if="others.length > 1" label="Side by side with">
      <SelectInput :options="others" :model-value="runs.beside?.id" @update:model-value="runs.showBeside" />
    </FieldRow>
    <FieldRow v-if="display.coloring && !display.shown?.relative" label="Top of the scale">
      <TextInput
        :text="display.top === undefined ? '' : showNumber(display.top, display.coloring.unit)"
        :placeholder="showNumber(display.coloring.scale.high, display.coloring.unit)"
        :suffix="display.coloring.unit.name"
        :accept="acceptTop"
      />
    </FieldRow>
    <FieldRow v-if="display.deformed" label="Exaggeration">
      <SliderInput v-model="power" :min="-1" :max="1" :step="0.1" :text="factor" />
    </FieldRow>
    <CheckInput
      v-if="!display.source?.study?.mechanism"
      v-model="display.showLoads"
      label="Supports, loads and design space"
    />
    <div v-if="display.coloring" class="row">
      <p class="hint grow">Click the part to read a value.</p>
      <AppButton v-if="display.probes.length > 0" @click="display.probes = []">Clear values</AppButton>
    </div>
  </PanelSection>
</template>
