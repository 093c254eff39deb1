<script setup lang="ts">
import { computed } from 'vue'
import FieldRow from '../../controls/FieldRow.vue'
import SelectInput from '../../controls/SelectInput.vue'
import { nameAt } from '../../study/names'
import { useStudyStore } from '../../study/study-store'
import { useField, type FieldProps } from '../field'
import { optionsOf } from '../options'

const props = defineProps<FieldProps>()
const store = useStudyStore()
const { value, row } = useField(props)

const options = computed(() => {
  const hasDefault =
    props.node.default !== undefined || /default/i.test(props.node.description ?? '') || !props.node.reference
  const usual = hasDefault ? 'Default' : 'None'
  // No analysis builds on itself.
  const self =
    props.node.reference === 'analysis' && props.path[0] === 'analyses' && nameAt(store.json, props.path.slice(0, 2))
  const others = optionsOf(props.node, store.json).filter((option) => !self || option.value !== self)
  return [...(props.required ? [] : [{ value: undefined, label: usual }]), ...others]
})
</script>

<template>
  <FieldRow v-bind="row"
    ><SelectInput v-model="value" :class="{ muted: value === undefined }" :options="options"
  /></FieldRow>
</template>
