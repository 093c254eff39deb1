<script setup lang="ts">
import { Plus, X } from 'lucide-vue-next'
import { computed } from 'vue'
import AppButton from '../../controls/AppButton.vue'
import FieldRow from '../../controls/FieldRow.vue'
import { asList, isObject } from '../../study/json'
import { fixedLength } from '../control-kind'
import { startingEntry, startingValue } from '../defaults'
import { useField, type FieldProps } from '../field'
import { itemNode, type SchemaNode } from '../schema'
import { surroundings } from '../surroundings'
import { AXES, humanize } from '../wording'
import EntryCard from './EntryCard.vue'

const props = defineProps<FieldProps>()
const { value, row } = useField(props, { shallow: true })

const entries = computed(() => asList(value.value))
const fixed = computed(() => fixedLength(props.node) !== undefined || props.node.coordinates)
const nodeOf = (i: number): SchemaNode => itemNode(props.node, i) ?? {}

function entryLabel(i: number): string {
  const { title, reference, variants } = nodeOf(i)
  if (props.node.coordinates || (variants && fixed.value)) return `${props.label} ${AXES[i]}`
  if (title && props.node.prefixItems) return title
  return `${title ?? (reference ? humanize(reference) : 'Entry')} ${i + 1}`
}

function add(): void {
  const around = surroundings()
  const entry = (): unknown => startingEntry(nodeOf(entries.value.length), around)
  value.value = fixed.value ? startingValue(props.node, around) : [...entries.value, entry()]
}

function remove(index: number): void {
  const next = entries.value.filter((_, i) => i !== index)
  value.value = next.length > 0 || props.required ? next : undefined
}
</script>

<template>
  <FieldRow v-if="!(fixed && required && value) || row.problem" v-bind="row" wide>
    <template #aside>
      <AppButton v-if="!fixed || !value" small kind="quiet" :icon="Plus" :label="`Add to ${label}`" @click="add" />
      <AppButton
        v-else-if="!required"
        small
        kind="quiet"
        :icon="X"
        :label="`Clear ${label}`"
        @click="value = undefined"
      />
    </template>
  </FieldRow>
  <template v-for="(entry, i) in entries" :key="i">
    <SchemaField
      v-if="fixed && !nodeOf(i).properties"
      :path="[...path, i]"
      :node="nodeOf(i)"
      :label="entryLabel(i)"
      required
    />
    <EntryCard v-else :title="entryLabel(i)" :fixed="fixed" @remove="remove(i)">
      <SchemaForm v-if="isObject(entry)" :path="[...path, i]" :node="nodeOf(i)" />
      <SchemaField v-else :path="[...path, i]" :node="nodeOf(i)" :label="entryLabel(i)" required />
    </EntryCard>
  </template>
</template>
