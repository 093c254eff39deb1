<script setup lang="ts">
import { Plus, Table2 } from 'lucide-vue-next'
import { computed } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import AppButton from '../controls/AppButton.vue'
import CheckInput from '../controls/CheckInput.vue'
import MenuButton from '../controls/MenuButton.vue'
import PanelSection from '../controls/PanelSection.vue'
import ItemForm from '../forms/ItemForm.vue'
import { withoutAbandonedFaces } from '../study/items'
import { withValue } from '../study/json'
import { useStudyStore } from '../study/study-store'
import { loadMenu, schemaItems, supportMenu } from '../tree/add-menus'
import { objectNode } from '../tree/describe'
import { useTreeStore } from '../tree/tree-store'

const props = defineProps<{ path: StudyPath }>()
const store = useStudyStore()
const tree = useTreeStore()

const keys = computed(() => objectNode(store.json, props.path).properties ?? {})
const isLoadCase = computed(() => keys.value.loads?.items?.choice !== undefined)
const supports = computed(() => [...props.path, 'supports'])

const ownSupports = computed({
  get: () => store.get(supports.value) !== undefined,
  set: (own) => {
    const json = withValue(store.json, supports.value, own ? (store.json.supports ?? []) : undefined)
    store.replace(withoutAbandonedFaces(store.json, json))
  },
})
</script>

<template>
  <ItemForm :path="path" :omit="['loads', 'supports']">
    <template #sections>
      <PanelSection v-if="keys.loads" :title="keys.loads.title">
        <div v-if="isLoadCase" class="row">
          <MenuButton class="grow" :icon="Plus" :items="loadMenu(Number(path[1]))">Add a load</MenuButton>
          <AppButton class="grow" :icon="Table2" @click="tree.showsLoadTable = true">All load cases</AppButton>
        </div>
        <AppButton v-else :icon="Plus" @click="schemaItems([...path, 'loads'])[0].action()">Add one</AppButton>
      </PanelSection>
      <PanelSection v-if="keys.supports" title="Supports">
        <CheckInput v-model="ownSupports" label="Its own, instead of the study's" />
        <MenuButton v-if="ownSupports" :icon="Plus" :items="supportMenu(supports)">Add a support</MenuButton>
      </PanelSection>
    </template>
  </ItemForm>
</template>
