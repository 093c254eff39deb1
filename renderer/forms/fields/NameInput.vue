<script setup lang="ts">
import type { StudyPath } from '../../../solver/core/errors'
import TextInput from '../../controls/TextInput.vue'
import { samePath } from '../../study/json'
import { nameAt, renamed } from '../../study/names'
import { useStudyStore } from '../../study/study-store'

const props = defineProps<{ item: StudyPath }>()
const store = useStudyStore()

function rename(name: string): void {
  const { json, item } = renamed(store.json, props.item, name)
  store.replace(json, { select: samePath(store.selected, props.item) ? item : undefined })
}
</script>

<template>
  <TextInput :text="nameAt(store.json, item) ?? ''" :accept="rename" />
</template>
