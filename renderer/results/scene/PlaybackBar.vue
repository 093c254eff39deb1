<script setup lang="ts">
import { Pause, Play } from 'lucide-vue-next'
import AppButton from '../../controls/AppButton.vue'
import SelectInput from '../../controls/SelectInput.vue'
import SliderInput from '../../controls/SliderInput.vue'
import { useDisplayStore } from '../display-store'

const SPEEDS = [0.1, 0.25, 0.5, 1, 2].map((value) => ({ value, label: `${value}×` }))
const display = useDisplayStore()
</script>

<template>
  <div
    v-if="display.shown?.animation"
    class="playback floating row"
    :class="display.shown.animation"
    role="group"
    aria-label="Playback"
  >
    <AppButton
      kind="quiet"
      :icon="display.playing ? Pause : Play"
      :label="display.playing ? 'Stop playing' : 'Play'"
      @click="display.playing = !display.playing"
    />
    <SliderInput
      v-if="display.shown.animation === 'sequence'"
      v-model="display.step"
      label="Timeline"
      :min="0"
      :max="display.shown.steps.length - 1"
      :step="1"
      :text="display.shown.steps[display.step]"
    />
    <SelectInput v-model="display.speed" class="speed" label="Playback speed" :options="SPEEDS" />
  </div>
</template>

<style scoped>
.playback {
  padding: 4px;
}

.sequence {
  width: 400px;
  max-width: 100%;
}

.playback :deep(.value) {
  min-width: 56px;
}

.playback .speed {
  flex: none;
  width: 72px;
}
</style>
