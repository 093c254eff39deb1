<script setup lang="ts">
import type { Chart } from './chart'
import LineChart from './LineChart.vue'

/** Charts over one horizontal axis. Those that find no room wrap. */
defineProps<{ charts: Chart[]; marker?: number; growing?: boolean }>()
const emit = defineEmits<{ pick: [value: number] }>()
</script>

<template>
  <div class="charts">
    <LineChart
      v-for="(chart, i) in charts"
      :key="i"
      :chart="chart"
      :marker="marker"
      :growing="growing"
      @pick="emit('pick', $event)"
    />
  </div>
</template>

<style scoped>
.charts {
  display: grid;
  grid-auto-rows: 100%;
  grid-template-columns: repeat(auto-fit, minmax(215px, 1fr));
  row-gap: 8px;
  height: 100%;
}

/* So that the next row peeks out. */
.charts:has(> :nth-child(4)) {
  grid-auto-rows: 84%;
}
</style>
