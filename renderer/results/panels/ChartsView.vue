<script setup lang="ts">
import { computed, ref } from 'vue'
import type { Table } from '../../../solver/core/views'
import { tableCharts } from '../../charts/chart'
import ChartRow from '../../charts/ChartRow.vue'
import SelectInput from '../../controls/SelectInput.vue'
import { useDisplayStore } from '../display-store'
import type { Source } from '../scene/source'
import { sentenceCase } from '../wording'
import DataTable from './DataTable.vue'

const props = defineProps<{ source: Source }>()
const display = useDisplayStore()
const chosen = ref<string>()

const entries = computed(() => {
  const views = props.source.views.filter(({ tables }) => tables.length > 0)
  const labelOf = (analysis: string, { name }: Table): string =>
    views.length > 1 ? `${analysis}: ${name}` : sentenceCase(name)
  const all = views.flatMap(({ analysis, tables }) =>
    tables.map((table) => ({ analysis, table, label: labelOf(analysis, table) })),
  )
  return all.sort((a, b) => Number(!a.table.chart) - Number(!b.table.chart))
})
const entry = computed(
  () =>
    entries.value.find(({ label }) => label === chosen.value) ??
    entries.value.find(({ analysis }) => analysis === display.shown?.analysis) ??
    entries.value[0],
)
const options = computed(() => entries.value.map(({ label }) => ({ value: label, label })))
const charts = computed(() => tableCharts(entry.value.table, props.source.units))

/** Where each step of the case that plays lies along the charts, if they are of it. */
const places = computed(() => {
  const { shown } = display
  const [{ quantity, values }] = entry.value.table.columns
  if (shown?.analysis !== entry.value.analysis || shown.animation !== 'sequence') return undefined
  if (shown.motion) return quantity === 'time' ? shown.motion.times : undefined
  return quantity === 'number' && values.length === shown.steps.length ? values : undefined
})

function seek(place: number): void {
  const gaps = places.value?.map((each) => Math.abs(each - place))
  if (gaps) display.step = gaps.indexOf(gaps.reduce((a, b) => Math.min(a, b)))
}
</script>

<template>
  <Teleport v-if="options.length > 1" defer to="#bottom-panel-tools">
    <SelectInput
      class="which"
      label="Chart or table"
      :options="options"
      :model-value="entry.label"
      @update:model-value="chosen = $event"
    />
  </Teleport>
  <ChartRow v-if="charts.length > 0" :charts="charts" :marker="places?.[display.step]" @pick="seek" />
  <DataTable v-else :table="entry.table" :units="source.units" />
</template>

<style scoped>
.which {
  max-width: 240px;
}
</style>
