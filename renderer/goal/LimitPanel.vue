<script setup lang="ts">
import type { StudyPath } from '../../solver/core/errors'
import FieldRow from '../controls/FieldRow.vue'
import KindField from '../forms/fields/KindField.vue'
import ItemForm from '../forms/ItemForm.vue'
import { nodeAt } from '../forms/schema'
import { useStudyStore } from '../study/study-store'
import LimitBounds from './LimitBounds.vue'

defineProps<{ path: StudyPath }>()
const store = useStudyStore()
</script>

<template>
  <ItemForm :path="path" :omit="['response', 'min', 'max']">
    <KindField :path="path" :node="nodeAt(store.json, path) ?? {}" />
    <FieldRow label="Must be" wide><LimitBounds :path="path" /></FieldRow>
  </ItemForm>
</template>
