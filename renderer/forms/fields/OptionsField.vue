<script setup lang="ts">
import { computed } from 'vue'
import FieldRow from '../../controls/FieldRow.vue'
import SelectInput from '../../controls/SelectInput.vue'
import { useStudyStore } from '../../study/study-store'
import { useField, type FieldProps } from '../field'
import { optionsOf } from '../options'
import { optionLabel } from '../wording'

const props = defineProps<FieldProps>()
const store = useStudyStore()
const { value, row } = useField(props)

const options = computed(() => {
  const usual = props.node.default === undefined ? 'Default' : `Default: ${optionLabel(props.node.default)}`
  return [...(props.required ? [] : [{ value: undefined, label: usual }]), ...optionsOf(props.node, store.json)]
})
</script>

<template>
  <FieldRow v-bind="row"
    ><SelectInput v-model="value" :class="{ muted: value === undefined }" :options="options"
  /></FieldRow>
</template>
