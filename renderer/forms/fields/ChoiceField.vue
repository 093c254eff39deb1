<script setup lang="ts">
import { computed } from 'vue'
import type { StudyPath } from '../../../solver/core/errors'
import FieldRow from '../../controls/FieldRow.vue'
import SelectInput from '../../controls/SelectInput.vue'
import ShapeTools from '../../geometry/ShapeTools.vue'
import { asObject } from '../../study/json'
import { useStudyStore } from '../../study/study-store'
import { withChoice } from '../choice'
import { isRelevant, isShape } from '../relevance'
import type { SchemaNode } from '../schema'
import { surroundings } from '../surroundings'
import { titleOf } from '../wording'

/** Of the keys in a node's `choice`, one is given. This picks which, and shows its field. */
const props = defineProps<{ path: StudyPath; node: SchemaNode }>()
const store = useStudyStore()

const nodeOf = (key: string): SchemaNode => props.node.properties?.[key] ?? {}
const value = computed(() => asObject(store.get(props.path)))
const given = computed(() => (props.node.choice ?? []).filter((key) => value.value[key] !== undefined))
const options = computed(() =>
  (props.node.choice ?? [])
    .filter((key) => isRelevant(store.json, store.dimension, [...props.path, key], props.node))
    .map((key) => ({ value: key, label: titleOf(nodeOf(key), key) })),
)

function choose(key: string | undefined): void {
  if (key) store.set(props.path, withChoice(value.value, props.node, key, surroundings()))
}
</script>

<template>
  <FieldRow :label="isShape(node) ? 'Shape' : 'Given as'">
    <SelectInput :model-value="given[0]" :options="options" @update:model-value="choose" />
    <ShapeTools v-if="isShape(node)" :path="path" />
  </FieldRow>
  <template v-for="key in given" :key="key">
    <SchemaForm v-if="nodeOf(key).properties && given.length === 1" :path="[...path, key]" :node="nodeOf(key)" />
    <SchemaField v-else :path="[...path, key]" :node="nodeOf(key)" :required="given.length === 1" />
  </template>
</template>
