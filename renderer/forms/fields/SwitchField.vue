<script setup lang="ts">
import { computed } from 'vue'
import CheckInput from '../../controls/CheckInput.vue'
import { useField, type FieldProps } from '../field'
import OptionsField from './OptionsField.vue'

const props = defineProps<FieldProps>()
const { value, row } = useField<boolean>(props)

// A box that is not ticked would say "off" of a key whose default the schema does not give, and which may be on.
const mayDefaultOn = computed(() => props.node.default === undefined && /default/i.test(props.node.description ?? ''))
const usual = computed(() => props.node.default === true)
</script>

<template>
  <OptionsField v-if="mayDefaultOn" v-bind="props" :node="{ ...node, enum: [true, false] }" />
  <div v-else :data-help="row.help">
    <CheckInput
      :label="label"
      :model-value="value ?? usual"
      @update:model-value="value = $event === usual && !required ? undefined : $event"
    />
    <p v-if="row.problem" class="problem-text" role="alert">{{ row.problem }}</p>
  </div>
</template>
