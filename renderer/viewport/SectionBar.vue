<script setup lang="ts">
import { FlipHorizontal2 } from 'lucide-vue-next'
import AppButton from '../controls/AppButton.vue'
import SegmentedInput from '../controls/SegmentedInput.vue'
import SliderInput from '../controls/SliderInput.vue'
import type { Cut } from './setup/section'

defineProps<{ place: string }>()
const cut = defineModel<Cut>({ required: true })
const AXES = ['x', 'y', 'z'].map((label, value) => ({ value, label }))
</script>

<template>
  <div class="section-bar floating row" role="group" aria-label="Section plane">
    <SegmentedInput
      class="axes"
      label="Section across"
      :options="AXES"
      :model-value="cut.axis"
      @update:model-value="cut = { ...cut, axis: $event ?? 0 }"
    />
    <SliderInput
      label="Place of the section"
      :min="0"
      :max="1"
      :step="0.005"
      :text="place"
      :model-value="cut.fraction"
      @update:model-value="cut = { ...cut, fraction: $event }"
    />
    <AppButton
      kind="quiet"
      :icon="FlipHorizontal2"
      label="Keep the other side"
      @click="cut = { ...cut, flipped: !cut.flipped }"
    />
  </div>
</template>

<style scoped>
.section-bar {
  width: 400px;
  max-width: 100%;
  padding: 4px;
}

.section-bar .axes {
  flex: none;
  width: 96px;
}

.section-bar :deep(.value) {
  min-width: 62px;
}
</style>
