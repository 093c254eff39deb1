<script setup lang="ts">
import { computed } from 'vue'
import type { Params } from '../../main/protocol'
import type { StudyPath } from '../../solver/core/errors'
import { useAppStore } from '../app/app-store'
import AppButton from '../controls/AppButton.vue'
import FieldRow from '../controls/FieldRow.vue'
import NoticeBox from '../controls/NoticeBox.vue'
import PanelSection from '../controls/PanelSection.vue'
import SelectInput from '../controls/SelectInput.vue'
import { nodeAt } from '../forms/schema'
import SchemaForm from '../forms/SchemaForm.vue'
import { asObject, startsWith, type JsonObject } from '../study/json'
import { useStudyStore } from '../study/study-store'
import { withUnitsWritten } from '../study/unit-change'
import { BUILT_IN, ownMaterials, type LibraryEntry } from './library'

const props = defineProps<{ path: StudyPath }>()
const app = useAppStore()
const store = useStudyStore()

const own = computed(() => ownMaterials(app.preferences.materials))
const entries = computed(() => [...own.value, ...BUILT_IN])
const options = computed(() =>
  entries.value.map((entry) => ({ value: entry, label: `${entry.material.name}${entry.source ? '' : ' (yours)'}` })),
)

const material = computed(() => {
  const node = nodeAt(store.json, props.path) ?? {}
  return withUnitsWritten(asObject(store.get(props.path)), node, store.units)
})
const namesake = computed(() => entries.value.find((entry) => entry.material.name === material.value.name))
const entry = computed({
  get: () => entries.value.find((one) => JSON.stringify(one.material) === JSON.stringify(material.value)),
  set: (chosen: LibraryEntry | undefined) => store.set(props.path, chosen?.material),
})
const canKeep = computed(
  () =>
    material.value.name && !namesake.value?.source && !store.problems.some(({ path }) => startsWith(path, props.path)),
)

function keep(added: JsonObject[]): void {
  const others = own.value.map((one) => one.material).filter(({ name }) => name !== material.value.name)
  app.setPreference('materials', [...others, ...added] as Params<'setPreference'>['value'])
}
</script>

<template>
  <PanelSection>
    <FieldRow label="Library" wide>
      <SelectInput v-model="entry" :options="options" placeholder="Values of this study" />
    </FieldRow>
    <p v-if="entry?.source" class="hint">
      Typical values, from {{ entry.source }}. Check them against your supplier's data.
    </p>
    <NoticeBox v-else-if="!entry && namesake" tone="warning">
      These values differ from the library's {{ namesake.material.name }}.
    </NoticeBox>
  </PanelSection>
  <PanelSection title="Values">
    <SchemaForm :path="path" only="everyday" />
    <AppButton v-if="!entry" :disabled="!canKeep" @click="keep([material])">Save to my library</AppButton>
    <AppButton v-else-if="!entry.source" @click="keep([])">Remove from my library</AppButton>
    <p v-if="!entry && !canKeep" class="hint">Give it a name of its own to save it.</p>
  </PanelSection>
  <SchemaForm :path="path" only="expert" />
</template>
