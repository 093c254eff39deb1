<script setup lang="ts">
import { Plus, SlidersHorizontal, X } from 'lucide-vue-next'
import { computed, ref } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import AppButton from '../controls/AppButton.vue'
import FieldRow from '../controls/FieldRow.vue'
import MenuButton from '../controls/MenuButton.vue'
import PanelSection from '../controls/PanelSection.vue'
import SegmentedInput from '../controls/SegmentedInput.vue'
import SelectInput from '../controls/SelectInput.vue'
import { nodeAt } from '../forms/schema'
import SchemaForm from '../forms/SchemaForm.vue'
import { titleOf } from '../forms/wording'
import { problemText } from '../problems/tasks'
import { collectionKeys, withoutItem } from '../study/items'
import { asObject, withKeyRenamed } from '../study/json'
import { useStudyStore } from '../study/study-store'
import { limitMenu, schemaItems } from '../tree/add-menus'
import type { TreeItem } from '../tree/tree'
import { useTreeStore } from '../tree/tree-store'
import { aimOf, aimsFor, NO_AIM, senseOf, type Aim, type Sense } from './aims'
import LimitBounds from './LimitBounds.vue'
import { withAim } from './limits'

const props = defineProps<{ path: StudyPath }>()
const store = useStudyStore()
const tree = useTreeStore()

const OTHER: Aim = { label: 'Something else…' }
const SENSES: { value: Sense; label: string }[] = [
  { value: 'minimize', label: 'Minimize' },
  { value: 'maximize', label: 'Maximize' },
]

const aims = computed(() => [...aimsFor(store.json), OTHER, NO_AIM])
const askedForOther = ref(false)
const aim = computed({
  get() {
    const own = aimOf(store.json)
    return own === NO_AIM || (aims.value.includes(own) && !askedForOther.value) ? own : OTHER
  },
  set(next) {
    askedForOther.value = next === OTHER
    if (next !== OTHER || store.json.optimization === undefined)
      store.replace(withAim(store.json, next === OTHER ? aims.value[0] : next))
  },
})
const sense = computed({
  get: () => senseOf(store.json),
  set: (next) => store.set(props.path, withKeyRenamed(asObject(store.json.optimization), senseOf(store.json), next)),
})

const lists = computed(() => collectionKeys(store.json, props.path))
const membersOf = (key: string): TreeItem[] =>
  tree.items.filter(({ path }) => path[0] === props.path[0] && path[1] === key)
const omitted = computed(() => ['minimize', 'maximize', ...lists.value])

function faultOf(item: TreeItem): string | undefined {
  const [problem] = tree.problemsOf(item)
  return problem && problemText(problem, item)
}
</script>

<template>
  <PanelSection>
    <FieldRow label="Aim" :hint="aim.hint" wide>
      <SelectInput v-model="aim" :options="aims.map((one) => ({ value: one, label: one.label }))" />
    </FieldRow>
    <SegmentedInput v-if="aim === OTHER" v-model="sense" :options="SENSES" label="Minimize or maximize" />
    <SchemaForm
      v-if="aim !== NO_AIM"
      :path="[...path, sense]"
      :omit="aim === OTHER ? [] : ['response']"
      :folded="aim !== OTHER"
    />
  </PanelSection>
  <template v-if="aim !== NO_AIM">
    <PanelSection v-for="key in lists" :key="key" :title="titleOf(nodeAt(store.json, [...path, key]), key)">
      <FieldRow v-for="item in membersOf(key)" :key="item.path[2]" :label="item.label" :problem="faultOf(item)" wide>
        <template #aside>
          <AppButton
            small
            kind="quiet"
            :icon="SlidersHorizontal"
            :label="`Details of ${item.label}`"
            @click="tree.select(item)"
          />
          <AppButton
            small
            kind="quiet"
            :icon="X"
            :label="`Remove ${item.label}`"
            @click="store.replace(withoutItem(store.json, item.path))"
          />
        </template>
        <LimitBounds v-if="item.panel === 'limit'" :path="item.path" />
      </FieldRow>
      <MenuButton v-if="key === 'constraints'" :icon="Plus" :items="limitMenu(false)">Add a limit</MenuButton>
      <MenuButton v-else :icon="Plus" :items="schemaItems([...path, key])">Add a rule</MenuButton>
    </PanelSection>
    <PanelSection><SchemaForm :path="path" :omit="omitted" only="everyday" /></PanelSection>
    <SchemaForm :path="path" :omit="omitted" only="expert" />
  </template>
</template>
