<script setup lang="ts">
import { computed } from 'vue'
import type { Result } from '../../../solver/run/types'
import { checkRow } from '../wording'
import StatusMark from './StatusMark.vue'

const props = defineProps<{ result: Result }>()
const rows = computed(() => props.result.optimization?.limits.map((limit) => checkRow(limit, props.result.units)) ?? [])
</script>

<template>
  <table class="table" aria-label="Limits on the exported shape">
    <thead>
      <tr>
        <th>Limit</th>
        <th class="number">Exported shape</th>
        <th class="number">Allowed</th>
        <th class="number">Margin</th>
        <th>Check</th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="({ label, value, limit, margin, verdict }, i) in rows" :key="i">
        <td>{{ label }}</td>
        <td class="number">{{ value }}</td>
        <td class="number">{{ limit }}</td>
        <td class="number">{{ margin }}</td>
        <td>
          <StatusMark :tone="verdict.tone">{{ verdict.label }}</StatusMark>
        </td>
      </tr>
    </tbody>
  </table>
</template>
