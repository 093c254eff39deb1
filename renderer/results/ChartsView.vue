<script setup lang="ts">
import { computed, ref } from 'vue'
import type { Table } from '../../solver/core/views'
import { tableCharts, type Chart } from '../charts/chart'
import ChartRow from '../charts/ChartRow.vue'
import SelectInput from '../controls/SelectInput.vue'
import DataTable from './DataTable.vue'
import { useDisplayStore } from './display-store'
import type { Source } from './source'
import { sentenceCase } from './wording'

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

/** The times of the motion that plays, if the charts are of it. */
const times = computed(() =>
  display.shown?.analysis === entry.value.analysis ? display.shown.motion?.times : undefined,
)
const follows = ({ across }: Chart): boolean => across.quantity === 'time'

function seek(time: number): void {
  const step = times.value?.findIndex((each) => each >= time * (1 - 1e-9)) ?? -1
  if (step >= 0 && charts.value.every(follows)) display.step = step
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
  <ChartRow
    v-if="charts.length > 0"
    :charts="charts"
    :marker="charts.every(follows) ? times?.[display.step] : undefined"
    @pick="seek"
  />
  <DataTable v-else :table="entry.table" :units="source.units" />
</template>

<style scoped>
.which {
  max-width: 240px;
}
</style>
