<script setup lang="ts">
import { computed } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import { estimatePartMemory, PROGRAM_BYTES } from '../../solver/run/estimate/memory'
import { inspectStudy } from '../../solver/study/parse'
import { formatNumber, formatQuantity } from '../../solver/study/units'
import AppButton from '../controls/AppButton.vue'
import NoticeBox from '../controls/NoticeBox.vue'
import PanelSection from '../controls/PanelSection.vue'
import { quantityValue, tidy } from '../controls/quantity-text'
import SliderInput from '../controls/SliderInput.vue'
import SchemaField from '../forms/SchemaField.vue'
import { roundSizes } from '../geometry/parts'
import { useRunStore } from '../results/run-store'
import { useStudyStore } from '../study/study-store'
import { useViewStore } from '../viewport/view-store'
import { estimateSeconds, roughDuration, type PastRun } from './duration'

const props = defineProps<{ path: StudyPath }>()
const store = useStudyStore()
const view = useViewStore()
const runs = useRunStore()

/** Elements along the longest side, at the slider's ends. */
const RESOLUTIONS = { 2: [20, 1000], 3: [12, 400] }

const MAX_SUGGESTED_ELEMENTS = 400_000

const name = computed(() => String(store.get([...props.path.slice(0, 2), 'name'])))
const size = computed(() => quantityValue(store.get(props.path), 'length', store.units))
const preview = computed(() => view.meshPreview[name.value])
const length = (value: number): string => formatQuantity(value, 'length', store.units)

const sizes = computed(() => {
  const bounds = view.partBounds[name.value]
  if (!bounds) return []
  const longest = Math.max(...bounds.max.slice(0, store.dimension).map((high, axis) => high - bounds.min[axis]))
  const [coarse, fine] = RESOLUTIONS[store.dimension]
  return roundSizes(longest / fine, longest / coarse).reverse()
})

let gesture = Symbol()
const step = computed({
  get: () =>
    Math.max(
      0,
      sizes.value.findLastIndex((one) => one >= size.value),
    ),
  set: (index) => store.set(props.path, sizes.value[index], { gesture }),
})
const endDrag = (): void => void (gesture = Symbol())

const past = computed<PastRun | undefined>(() => {
  const run = runs.loaded
  const study = run && inspectStudy(run.study).study
  if (!run || !study?.optimization || !run.output.result.optimization || run.iterations.length < 2) return undefined
  return {
    study,
    seconds: run.seconds,
    elements: run.output.parts.reduce((sum, { design }) => sum + (design?.density.filter(Boolean).length ?? 0), 0),
  }
})

const duration = computed(() => {
  const elements = Object.values(view.meshPreview).reduce((sum, one) => sum + one.elements, 0)
  return store.study && roughDuration(estimateSeconds(store.study, elements, navigator.hardwareConcurrency, past.value))
})

const memory = computed(() => {
  const { study } = store
  if (!study) return undefined
  const parts = Object.values(view.meshPreview).map(({ grid, elements }) => estimatePartMemory(study, grid, elements))
  const bytes = parts.reduce((sum, part) => sum + part, PROGRAM_BYTES)
  return bytes < 1e9 ? `${formatNumber(bytes / 1e6, 2)} MB` : `${formatNumber(bytes / 1e9, 2)} GB`
})

/** The coarsest round size that fits into the thinnest wall, unless that makes a long run. */
const resolving = computed(() => {
  const { elements = 0, thinWalls } = preview.value ?? {}
  const fitting = sizes.value.find((one) => one <= (thinWalls?.thinnest ?? 0))
  return fitting && elements * (size.value / fitting) ** store.dimension <= MAX_SUGGESTED_ELEMENTS ? fitting : undefined
})
</script>

<template>
  <PanelSection>
    <SchemaField :path="path" required />
    <div v-if="sizes.length > 1" class="row">
      <span class="hint">Coarse</span>
      <SliderInput v-model="step" label="Resolution" :min="0" :max="sizes.length - 1" :step="1" @commit="endDrag" />
      <span class="hint">Fine</span>
    </div>
    <p class="hint">Start coarse to see the idea. Finer elements give thinner members.</p>
    <NoticeBox v-if="preview?.thinWalls" tone="warning">
      <p>
        Some walls are thinner than an element, down to {{ length(tidy(preview.thinWalls.thinnest, 2)) }}. They are
        marked in red. Where they carry load, use smaller elements.
      </p>
      <AppButton v-if="resolving" small class="remedy" @click="store.set(path, resolving)"
        >Use {{ length(resolving) }}</AppButton
      >
    </NoticeBox>
  </PanelSection>
  <PanelSection v-if="preview" title="Estimate">
    <dl class="facts" :class="{ muted: view.loading }">
      <dt>Elements</dt>
      <dd>{{ preview.elements.toLocaleString('en-US') }}</dd>
      <dt>Grid</dt>
      <dd>{{ preview.counts.join(' × ') }}</dd>
      <dt>Memory</dt>
      <dd>{{ memory }}</dd>
      <dt>Time</dt>
      <dd>{{ duration }}</dd>
    </dl>
    <p class="hint">
      {{ past ? 'The time is scaled from the last run.' : 'The time is a rough guess until a first run.' }}
    </p>
  </PanelSection>
</template>

<style scoped>
.remedy {
  margin-top: 6px;
}
</style>
