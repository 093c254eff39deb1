<script setup lang="ts">
import { computed } from 'vue'
import type { Table } from '../../../solver/core/views'
import type { UnitSystem } from '../../../solver/study/units'
import { tableText } from '../table-text'

const props = defineProps<{ table: Table; units: UnitSystem }>()
const text = computed(() => tableText(props.table, props.units))
</script>

<template>
  <table class="table" :aria-label="table.name">
    <thead>
      <tr>
        <th v-for="(heading, i) in text.headings" :key="i" class="number">{{ heading }}</th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="(cells, row) in text.rows" :key="row">
        <td v-for="(cell, i) in cells" :key="i" class="number">{{ cell }}</td>
      </tr>
      <tr v-if="text.more">
        <td :colspan="text.headings.length" class="hint">{{ text.more }}</td>
      </tr>
    </tbody>
  </table>
</template>
