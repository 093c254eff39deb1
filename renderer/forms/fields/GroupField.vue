<script setup lang="ts">
import { computed } from 'vue'
import CheckInput from '../../controls/CheckInput.vue'
import { startingValue } from '../defaults'
import { useField, type FieldProps } from '../field'
import { surroundings } from '../surroundings'

const props = defineProps<FieldProps>()
const { value, row } = useField(props, { shallow: true })

/** A group of expert overrides means nothing by being there, so it needs no switch. */
const alwaysOpen = computed(() => props.required || (props.node.expert && !props.node.required && !props.node.choice))
</script>

<template>
  <div :data-help="row.help">
    <h4 v-if="alwaysOpen">{{ label }}</h4>
    <CheckInput
      v-else
      :label="label"
      :model-value="value !== undefined"
      @update:model-value="value = $event ? startingValue(node, surroundings()) : undefined"
    />
    <p v-if="row.problem" class="problem-text" role="alert">{{ row.problem }}</p>
  </div>
  <div v-if="alwaysOpen || value !== undefined" class="indented stack" role="group" :aria-label="label">
    <SchemaForm :path="path" :node="node" />
  </div>
</template>

<style scoped>
h4 {
  margin: 2px 0 0;
  font-weight: 500;
}
</style>
