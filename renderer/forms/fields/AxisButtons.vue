<script setup lang="ts">
import { computed } from 'vue'
import SegmentedInput from '../../controls/SegmentedInput.vue'
import { asList } from '../../study/json'
import { useStudyStore } from '../../study/study-store'
import { AXES } from '../wording'

/** Sets a direction along an axis with one click. None is marked for any other direction. */
const model = defineModel<unknown>()
const store = useStudyStore()

const axes = AXES.slice(0, store.dimension)
const directions = axes.flatMap((name, axis) =>
  [1, -1].map((sign) => ({
    label: `${sign > 0 ? '+' : '−'}${name}`,
    value: axes.map((_, i) => (i === axis ? sign : 0)),
  })),
)
const along = computed({
  get: () => directions.find(({ value }) => value.every((x, i) => x === asList(model.value)[i]))?.value,
  set: (direction) => (model.value = direction),
})
</script>

<template>
  <SegmentedInput v-model="along" :options="directions" />
</template>
