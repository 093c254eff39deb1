<script setup lang="ts">
import { Pause, Play, Square } from 'lucide-vue-next'
import { computed } from 'vue'
import { showDuration } from '../../charts/shown-unit'
import AppButton from '../../controls/AppButton.vue'
import { useRunStore } from '../run-store'

const runs = useRunStore()
const paused = computed(() => runs.active?.state === 'paused')
const percent = computed(() => Math.floor(100 * (runs.progress?.fraction ?? 0)))
const stage = computed(() => (paused.value ? 'Paused' : (runs.progress?.stage ?? 'Starting')))
const left = computed(() => {
  const seconds = runs.progress?.secondsLeft
  return seconds === undefined || paused.value ? `${percent.value}%` : `about ${showDuration(seconds)} left`
})
</script>

<template>
  <div class="row" role="group" aria-label="Run controls">
    <template v-if="runs.active">
      <div class="progress" :title="`${runs.active.label}: ${stage}`">
        <div class="row hint">
          <span class="grow truncate stage">{{ stage }}</span>
          <span>{{ left }}</span>
        </div>
        <div class="track" role="progressbar" aria-label="Progress of the run" :aria-valuenow="percent">
          <div :class="{ paused }" :style="{ width: `${percent}%` }" />
        </div>
      </div>
      <AppButton :icon="paused ? Play : Pause" :label="paused ? 'Resume' : 'Pause'" @click="runs.togglePause()" />
      <AppButton :icon="Square" label="Cancel" @click="runs.cancel()" />
    </template>
    <AppButton
      :kind="runs.busy ? 'normal' : 'primary'"
      :icon="runs.busy ? undefined : Play"
      :disabled="!runs.canRun"
      :title="runs.busy ? 'Run the study as it is now, after the others' : undefined"
      @click="runs.start()"
    >
      {{ runs.busy ? 'Queue' : 'Run' }}
      <span v-if="runs.queue.length > 1" class="muted">{{ runs.queue.length - 1 }}</span>
    </AppButton>
  </div>
</template>

<style scoped>
.progress {
  width: 230px;
  margin-right: 4px;
  font-variant-numeric: tabular-nums;
  white-space: nowrap;
}

.stage {
  color: var(--text);
}

.track {
  height: 4px;
  margin-top: 3px;
  overflow: hidden;
  border-radius: 2px;
  background: var(--border);
}

.track > div {
  height: 100%;
  background: var(--accent);
}

.track > .paused {
  background: var(--text-muted);
}
</style>
