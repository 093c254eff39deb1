<script setup lang="ts">
import { computed } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import FieldRow from '../controls/FieldRow.vue'
import NoticeBox from '../controls/NoticeBox.vue'
import PanelSection from '../controls/PanelSection.vue'
import ItemForm from '../forms/ItemForm.vue'
import SchemaField from '../forms/SchemaField.vue'
import { useProblemStore } from '../problems/problem-store'
import { collectionKeys } from '../study/items'
import { useStudyStore } from '../study/study-store'
import UnitsField from './UnitsField.vue'

defineProps<{ path: StudyPath }>()
const store = useStudyStore()
const problems = useProblemStore()

const omitted = computed(() => [
  ...collectionKeys(store.json, []),
  ...['title', 'description', 'units', 'mechanism', 'optimization'],
  ...(store.json.$schema === undefined ? ['$schema'] : []),
])
const notes = computed(() => [...new Set([...(store.document?.warnings ?? []), ...(problems.checked?.warnings ?? [])])])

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
    <UnitsField />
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
