<script setup lang="ts">
import { computed } from 'vue'
import type { StudyPath } from '../../../solver/core/errors'
import FieldRow from '../../controls/FieldRow.vue'
import SelectInput from '../../controls/SelectInput.vue'
import { asObject } from '../../study/json'
import { useStudyStore } from '../../study/study-store'
import { switchedVariant } from '../defaults'
import { kindsOf, type Kind } from '../options'
import { variantOf, type SchemaNode } from '../schema'
import { surroundings } from '../surroundings'

/** Chooses among the objects of a union, such as the types of analysis. */
const props = defineProps<{ path: StudyPath; node: SchemaNode; omit?: string[] }>()
const store = useStudyStore()

const kinds = computed(() => kindsOf(props.node))
const tag = computed(() => Object.keys(kinds.value[0]?.mark ?? {})[0])
const value = computed(() => asObject(store.get(props.path)))
const variant = computed(() => variantOf(props.node, value.value))
const kind = computed({
  get: () => kinds.value.find(({ node, mark }) => node === variant.value && mark[tag.value] === value.value[tag.value]),
  set: (next: Kind | undefined) => {
    if (!next) return
    store.set(props.path, { ...switchedVariant(value.value, variant.value, next.node, surroundings()), ...next.mark })
  },
})
</script>

<template>
  <FieldRow
    v-if="!omit?.includes(tag) && (kinds.length > 1 || !kind)"
    :label="tag === 'response' ? 'Quantity' : 'Type'"
    :help="variant?.description"
  >
    <SelectInput v-model="kind" :options="kinds.map((one) => ({ value: one, label: one.label }))" />
  </FieldRow>
</template>
