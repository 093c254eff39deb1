<script setup lang="ts">
import { computed } from 'vue'
import type { StudyPath } from '../../../solver/core/errors'
import AppButton from '../../controls/AppButton.vue'
import FieldRow from '../../controls/FieldRow.vue'
import { useStudyStore } from '../../study/study-store'

/** A key of a hand-written study that the schema does not have. */
const props = defineProps<{ path: StudyPath }>()
const store = useStudyStore()
const key = computed(() => String(props.path.at(-1)))
</script>

<template>
  <FieldRow :label="`“${key}”`">
    <span class="grow truncate muted">{{ JSON.stringify(store.get(path)) }}</span>
    <AppButton :label="`Remove ${key}`" @click="store.set(path, undefined)">Remove</AppButton>
  </FieldRow>
</template>
