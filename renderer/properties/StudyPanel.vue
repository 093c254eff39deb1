<script setup lang="ts">
import { computed } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import type { UnitSystem } from '../../solver/study/units'
import { useAppStore } from '../app/app-store'
import FieldRow from '../controls/FieldRow.vue'
import NoticeBox from '../controls/NoticeBox.vue'
import PanelSection from '../controls/PanelSection.vue'
import SelectInput from '../controls/SelectInput.vue'
import ItemForm from '../forms/ItemForm.vue'
import SchemaField from '../forms/SchemaField.vue'
import { useProblemStore } from '../problems/problem-store'
import { collectionKeys } from '../study/items'
import { useStudyStore } from '../study/study-store'
import { inUnits } from '../study/unit-change'

defineProps<{ path: StudyPath }>()
const app = useAppStore()
const store = useStudyStore()
const problems = useProblemStore()

const SYSTEMS: { value: UnitSystem; label: string }[] = [
  { value: 'mm', label: 'mm, N, MPa' },
  { value: 'SI', label: 'm, N, Pa' },
  { value: 'in', label: 'in, lbf, psi' },
]

const omitted = computed(() => [
  ...collectionKeys(store.json, []),
  ...['title', 'description', 'units', 'mechanism', 'optimization'],
  ...(store.json.$schema === undefined ? ['$schema'] : []),
])
const notes = computed(() => [...new Set([...(store.document?.warnings ?? []), ...(problems.checked?.warnings ?? [])])])

function changeUnits(units: UnitSystem = store.units): void {
  const known = store.json.units === store.units
  app.attempt(async () => store.replace(known ? inUnits(store.json, store.units, units) : { ...store.json, units }))
}

const describe = (event: Event): void =>
  store.set(['description'], (event.target as HTMLTextAreaElement).value || undefined)
</script>

<template>
  <ItemForm :path="path" :omit="omitted">
    <SchemaField :path="['title']" />
    <FieldRow label="Description" wide>
      <textarea
        class="input"
        rows="5"
        aria-label="Description"
        spellcheck="false"
        data-typing
        :value="String(store.json.description ?? '')"
        @change="describe"
      />
    </FieldRow>
    <FieldRow
      label="Units"
      hint="A change converts every value. Any field also takes its own unit, as in 5 kN or 0.25 in."
    >
      <SelectInput :model-value="store.json.units as UnitSystem" :options="SYSTEMS" @update:model-value="changeUnits" />
    </FieldRow>
    <template #sections>
      <PanelSection v-if="notes.length > 0" title="Assumed or left out">
        <NoticeBox v-for="note in notes" :key="note" tone="warning">{{ note }}</NoticeBox>
      </PanelSection>
    </template>
  </ItemForm>
</template>

<style scoped>
textarea.input {
  height: auto;
  padding: 5px 8px;
  resize: none;
}
</style>
