<script setup lang="ts">
import type { Figure } from '../wording'

defineProps<{ figures: Figure[] }>()
</script>

<template>
  <dl class="facts">
    <template v-for="([name, value], i) in figures" :key="i">
      <dt>{{ name }}</dt>
      <dd>{{ value }}</dd>
    </template>
  </dl>
</template>

<style scoped>
.facts {
  grid-template-columns: 1fr auto;
}

dd {
  white-space: nowrap;
}
</style>
