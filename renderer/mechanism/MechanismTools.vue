<script setup lang="ts">
import { Play } from 'lucide-vue-next'
import { computed } from 'vue'
import { InputError, SolveError } from '../../solver/core/errors'
import { describeMobility, type Mobility } from '../../solver/multibody/preview'
import AppButton from '../controls/AppButton.vue'
import { counted } from '../forms/wording'
import { useRunStore } from '../results/run-store'
import { useStudyStore } from '../study/study-store'
import { mechanismTools } from './mechanism-actions'

/** The bar over the viewport while a mechanism is being built. */
const store = useStudyStore()
const runs = useRunStore()
const tools = mechanismTools()

const mobility = computed<Mobility | undefined>(() => {
  if (store.problems.length > 0 || !store.study?.mechanism) return undefined
  try {
    return describeMobility(store.study)
  } catch (error) {
    // The check of the study shows it at the joint.
    if (error instanceof InputError || error instanceof SolveError) return undefined
    throw error
  }
})

const freedom = computed(() => {
  if (!mobility.value) return ''
  const { degreesOfFreedom, driven } = mobility.value
  return `${counted(degreesOfFreedom, 'degree of freedom', 'degrees of freedom')}, ${driven || 'none'} driven`
})
</script>

<template>
  <div class="tools row" role="toolbar" aria-label="Mechanism">
    <AppButton
      v-for="tool in tools"
      :key="tool.label"
      kind="quiet"
      :icon="tool.icon"
      :title="tool.hint"
      @click="tool.action"
    >
      {{ tool.label }}
    </AppButton>
    <span class="freedom grow truncate hint" role="status" :title="mobility?.warnings.join('\n')">{{ freedom }}</span>
    <AppButton
      :icon="Play"
      :disabled="!mobility"
      title="Plays the motion with all bodies rigid"
      @click="runs.previewMotion()"
    >
      Preview
    </AppButton>
  </div>
</template>

<style scoped>
.tools {
  flex: none;
  gap: 0;
  height: 42px;
  padding: 0 8px 0 6px;
  border-bottom: 1px solid var(--border);
}

.tools :deep(.quiet) {
  padding: 0 7px;
}

.freedom {
  padding: 0 10px;
  text-align: right;
}
</style>
