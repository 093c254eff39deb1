<script setup lang="ts">
import { computed } from 'vue'
import { asList } from '../../study/json'
import { useStudyStore } from '../../study/study-store'
import { fixedLength } from '../control-kind'
import { itemNode, type SchemaNode } from '../schema'
import { AXES } from '../wording'
import ScalarInput from './ScalarInput.vue'

/** A short row of numbers. In a table it is `bare`, since the heading has the axes and units. */
const props = defineProps<{ node: SchemaNode; label: string; bare?: boolean }>()
const model = defineModel<unknown>()
const store = useStudyStore()

const length = computed(() => fixedLength(props.node) ?? store.dimension)
const entries = computed(() => Array.from({ length: length.value }, (_, i) => asList(model.value)[i]))
const nameOf = (i: number): string | undefined => (props.node.coordinates ? AXES[i] : itemNode(props.node, i)?.title)

function setEntry(index: number, entry: unknown): void {
  model.value = entries.value.map((old, i) => (i === index ? entry : old) ?? 0)
}
</script>

<template>
  <ScalarInput
    v-for="(entry, i) in entries"
    :key="i"
    :model-value="entry"
    :node="itemNode(node, i) ?? {}"
    :label="`${label} ${nameOf(i) ?? i + 1}`"
    :prefix="bare ? undefined : nameOf(i)"
    :hide-unit="bare || node.coordinates"
    @update:model-value="setEntry(i, $event)"
  />
</template>
