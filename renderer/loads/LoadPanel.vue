<script setup lang="ts">
import { computed } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import FieldRow from '../controls/FieldRow.vue'
import PanelSection from '../controls/PanelSection.vue'
import SelectInput from '../controls/SelectInput.vue'
import SchemaField from '../forms/SchemaField.vue'
import SchemaForm from '../forms/SchemaForm.vue'
import { titleOf } from '../forms/wording'
import { asObject } from '../study/json'
import { useStudyStore } from '../study/study-store'
import { quantityOf } from '../tree/describe'
import AimedField from './AimedField.vue'
import { actsOnWholePart, changeLoadKind, LOAD_NODE, loadKinds } from './load-actions'
import PlaceFields from './PlaceFields.vue'

const props = defineProps<{ path: StudyPath }>()
const store = useStudyStore()

const kinds = loadKinds()
const omitted = [...kinds.map(({ value }) => value), 'region', 'connection']
const load = computed(() => asObject(store.get(props.path)))
const given = computed(() =>
  Object.entries(LOAD_NODE.properties ?? {}).filter(
    ([key]) => LOAD_NODE.choice?.includes(key) && load.value[key] !== undefined,
  ),
)
const kind = computed(() => given.value[0]?.[0])
</script>

<template>
  <PanelSection>
    <FieldRow label="Kind">
      <SelectInput :model-value="kind" :options="kinds" @update:model-value="changeLoadKind(path, String($event))" />
    </FieldRow>
    <PlaceFields v-if="!actsOnWholePart(kind) || load.region !== undefined" :path="path" />
  </PanelSection>
  <PanelSection v-for="[key, node] in given" :key="key" :title="given.length > 1 ? titleOf(node, key) : undefined">
    <AimedField v-if="Array.isArray(load[key])" :path="[...path, key]" :quantity="quantityOf(node) ?? 'number'" />
    <SchemaForm v-else-if="node.properties" :path="[...path, key]" />
    <SchemaField v-else :path="[...path, key]" required />
  </PanelSection>
  <PanelSection><SchemaForm :path="path" :omit="omitted" only="everyday" /></PanelSection>
  <SchemaForm :path="path" :omit="omitted" only="expert" />
</template>
