<script setup lang="ts">
import FieldRow from '../../controls/FieldRow.vue'
import { useField, type FieldProps } from '../field'
import ScalarInput from './ScalarInput.vue'

const props = defineProps<FieldProps>()
const { value, row } = useField(props)
</script>

<template>
  <FieldRow v-bind="row" :wide="node.type === 'string' && (node.variables !== undefined || path.length === 1)">
    <ScalarInput v-model="value" :node="node" :required="required" />
  </FieldRow>
</template>
