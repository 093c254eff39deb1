<script setup lang="ts">
import { Plus } from 'lucide-vue-next'
import { computed } from 'vue'
import AppButton from '../../controls/AppButton.vue'
import FieldRow from '../../controls/FieldRow.vue'
import { asList, asObject } from '../../study/json'
import { freshName } from '../../study/names'
import { useStudyStore } from '../../study/study-store'
import { startingEntry } from '../defaults'
import { useField, type FieldProps } from '../field'
import { optionsOf } from '../options'
import { isFlexible } from '../relevance'
import { surroundings } from '../surroundings'
import EntryCard from './EntryCard.vue'
import NameInput from './NameInput.vue'

const props = defineProps<FieldProps>()
const store = useStudyStore()
const { value, row } = useField(props, { shallow: true })

const entryNode = computed(() => props.node.additionalProperties || {})
const given = computed(() => Object.keys(asObject(value.value)))
/** Where the keys name other items, each of those has a field. */
const offered = computed(() => {
  const names = props.node.propertyNames
  if (!names?.reference && !names?.enum) return undefined
  const all = optionsOf(names, store.json).map((option) => String(option.value))
  // Of bodies, only the flexible ones that the item joins.
  const joined = asList(store.get([...props.path.slice(0, -1), 'bodies'])).filter((body) =>
    isFlexible(store.json, body),
  )
  return [...new Set([...all.filter((name) => names.reference !== 'body' || joined.includes(name)), ...given.value])]
})

function add(): void {
  store.set([...props.path, freshName(store.json, props.path, 'item')], startingEntry(entryNode.value, surroundings()))
}
</script>

<template>
  <FieldRow v-bind="row" wide>
    <template #aside>
      <AppButton v-if="!offered" small kind="quiet" :icon="Plus" :label="`Add to ${label}`" @click="add" />
    </template>
  </FieldRow>
  <div v-if="offered" class="indented stack">
    <SchemaField v-for="key in offered" :key="key" :path="[...path, key]" :node="entryNode" :label="key" />
  </div>
  <template v-else>
    <EntryCard v-for="key in given" :key="key" :title="key" @remove="store.set([...path, key], undefined)">
      <FieldRow label="Name"><NameInput :item="[...path, key]" /></FieldRow>
      <SchemaField :path="[...path, key]" :node="entryNode" label="Value" required />
    </EntryCard>
  </template>
</template>
