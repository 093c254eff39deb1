<script setup lang="ts">
import type { StudyPath } from '../../solver/core/errors'
import ItemForm from '../forms/ItemForm.vue'
import { collectionKeys } from '../study/items'
import { useStudyStore } from '../study/study-store'

defineProps<{ path: StudyPath }>()
const store = useStudyStore()
</script>

<template>
  <ItemForm :path="path" :omit="collectionKeys(store.json, path)">
    <ol class="steps stack muted">
      <li>Draw the links as they stand at the start.</li>
      <li>Close the chain with a pin or a slider.</li>
      <li>Put a motor on a pin, and preview the motion.</li>
      <li>Select a link and make it flexible to optimize it.</li>
    </ol>
  </ItemForm>
</template>

<style scoped>
.steps {
  gap: 4px;
  margin-bottom: 6px;
  padding-left: 18px;
  list-style: decimal;
}
</style>
