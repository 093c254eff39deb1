<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue'
import FieldRow from '../../controls/FieldRow.vue'
import SelectInput from '../../controls/SelectInput.vue'
import { asObject } from '../../study/json'
import { useStudyStore } from '../../study/study-store'
import { csvHeadings } from '../csv-headings'
import { useField, type FieldProps } from '../field'
import type { Option } from '../options'

/** Picks a column of the CSV file that an object further out names. */
const props = defineProps<FieldProps>()
const store = useStudyStore()
const { value, row } = useField(props)
const headings = shallowRef<Option[]>([])

const source = computed(() =>
  props.path.map((_, depth) => asObject(store.get(props.path.slice(0, depth)))).findLast((outer) => outer.file),
)

watch(
  source,
  async (now) => {
    const read = now ? await csvHeadings(String(store.document?.id), now) : []
    if (now === source.value) headings.value = read
  },
  { immediate: true },
)
</script>

<template>
  <FieldRow v-bind="row">
    <SelectInput v-model="value" :options="[{ value: undefined, label: 'Not set' }, ...headings]" />
  </FieldRow>
</template>
