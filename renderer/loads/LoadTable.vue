<script setup lang="ts">
import { Copy, Plus, Trash2, X } from 'lucide-vue-next'
import { computed } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import AppButton from '../controls/AppButton.vue'
import AppDialog from '../controls/AppDialog.vue'
import NoticeBox from '../controls/NoticeBox.vue'
import SelectInput from '../controls/SelectInput.vue'
import { withChoice } from '../forms/choice'
import NameInput from '../forms/fields/NameInput.vue'
import ScalarInput from '../forms/fields/ScalarInput.vue'
import { surroundings } from '../forms/surroundings'
import { AXES } from '../forms/wording'
import { useProblemStore } from '../problems/problem-store'
import { problemText } from '../problems/tasks'
import { useRegionFor } from '../regions/region-actions'
import { itemsOf, withCopy, withItem, withoutItem } from '../study/items'
import { asObject } from '../study/json'
import { nameAt, namesOf } from '../study/names'
import { useStudyStore } from '../study/study-store'
import { chosenKey, quantityOf } from '../tree/describe'
import { itemAt } from '../tree/tree'
import { useTreeStore } from '../tree/tree-store'
import { actsOnWholePart, changeLoadKind, LOAD_NODE, loadCases, loadKinds, withAnalysis } from './load-actions'

defineEmits<{ close: [] }>()
const store = useStudyStore()
const tree = useTreeStore()
const problems = useProblemStore()

const kinds = loadKinds()
const axes = computed(() => AXES.slice(0, store.dimension))
const regions = computed(() => namesOf(store.json, 'region').map((name) => ({ value: name, label: name })))

const cases = computed(() =>
  loadCases(store.json).map((path) => ({
    path,
    name: nameAt(store.json, path),
    loads: itemsOf(store.json, [...path, 'loads']).map((own) => {
      const load = asObject(store.get(own))
      const kind = chosenKey(LOAD_NODE, load) ?? 'force'
      const node = LOAD_NODE.properties?.[kind]
      // Of a group of keys, such as a rotation, the table shows the first.
      const [first, firstNode] = Object.entries(node?.properties ?? {})[0] ?? []
      const cell = [...own, kind, ...(first ? [first] : [])]
      const several = kinds.filter(({ value }) => load[value] !== undefined).length > 1
      return { own, load, kind, cell, several, node: { quantity: quantityOf(firstNode ?? node) } }
    }),
  })),
)

const faults = computed(() =>
  problems.all
    .filter(({ path }) => path[0] === 'analyses' && path.length > 1)
    .map(
      (problem) =>
        `${nameAt(store.json, problem.path.slice(0, 2))}: ${problemText(problem, itemAt(tree.items, problem.path))}`,
    ),
)

/** A new row acts where the last one does, which is what one more load case mostly needs. */
function withRow(json: typeof store.json, analysis: StudyPath): typeof store.json {
  const region = cases.value.flatMap(({ loads }) => loads).findLast(({ load }) => load.region)?.load.region
  const load = withChoice(region ? { region } : {}, LOAD_NODE, 'force', surroundings())
  return withItem(json, [...analysis, 'loads'], load).json
}

function addCase(): void {
  const { json, item } = withAnalysis(store.json, 'static')
  store.replace(withRow(json, item))
}

const remove = (path: StudyPath): void => store.replace(withoutItem(store.json, path))
</script>

<template>
  <AppDialog title="Load cases" :width="940" @close="$emit('close')">
    <table class="table">
      <thead>
        <tr>
          <th class="case">Load case</th>
          <th class="kind">Load</th>
          <th class="kind">Acts on</th>
          <th v-for="axis in axes" :key="axis">{{ axis }}</th>
          <th class="tools" aria-label="Tools" />
        </tr>
      </thead>
      <tbody v-for="{ path, name, loads } in cases" :key="path[1]">
        <tr v-for="(row, i) in loads.length > 0 ? loads : [undefined]" :key="i">
          <th v-if="i === 0" :rowspan="Math.max(1, loads.length)" scope="rowgroup">
            <div class="row">
              <NameInput :item="path" :label="`Name of ${name}`" />
              <AppButton
                small
                kind="quiet"
                :icon="Copy"
                :label="`Duplicate ${name}`"
                @click="store.replace(withCopy(store.json, path).json)"
              />
              <AppButton small kind="quiet" :icon="Trash2" :label="`Delete ${name}`" @click="remove(path)" />
            </div>
          </th>
          <template v-if="row">
            <td>
              <SelectInput
                :model-value="row.kind"
                :options="kinds"
                :label="`Kind of load ${i + 1} in ${name}`"
                @update:model-value="changeLoadKind(row.own, String($event))"
              />
              <p v-if="row.several" class="hint">And more: see its panel.</p>
            </td>
            <td>
              <span v-if="actsOnWholePart(row.kind) || row.load.connection" class="fixed muted">
                {{ row.load.connection ?? 'The whole part' }}
              </span>
              <SelectInput
                v-else
                :model-value="row.load.region as string"
                :options="regions"
                :label="`Region of load ${i + 1} in ${name}`"
                @update:model-value="useRegionFor([...row.own, 'region'], $event)"
              />
            </td>
            <template v-if="Array.isArray(store.get(row.cell))">
              <td v-for="(axis, k) in axes" :key="axis">
                <ScalarInput
                  :model-value="store.get([...row.cell, k])"
                  :node="row.node"
                  :label="`${axis} of load ${i + 1} in ${name}`"
                  @update:model-value="store.set([...row.cell, k], $event ?? 0)"
                />
              </td>
            </template>
            <td v-else :colspan="axes.length">
              <ScalarInput
                :model-value="store.get(row.cell)"
                :node="row.node"
                :label="`Value of load ${i + 1} in ${name}`"
                required
                @update:model-value="store.set(row.cell, $event)"
              />
            </td>
          </template>
          <td v-else :colspan="2 + axes.length"><span class="fixed muted">No loads</span></td>
          <td>
            <div class="fixed row">
              <AppButton
                v-if="row"
                small
                kind="quiet"
                :icon="X"
                :label="`Remove load ${i + 1} from ${name}`"
                @click="remove(row.own)"
              />
              <AppButton
                v-if="i >= loads.length - 1"
                small
                kind="quiet"
                :icon="Plus"
                :label="`Add a load to ${name}`"
                @click="store.replace(withRow(store.json, path))"
              />
            </div>
          </td>
        </tr>
      </tbody>
    </table>
    <NoticeBox v-for="fault in faults" :key="fault" tone="error">{{ fault }}</NoticeBox>
    <template #actions>
      <AppButton :icon="Plus" @click="addCase">Add a load case</AppButton>
      <span class="grow" />
      <AppButton kind="primary" autofocus @click="$emit('close')">Done</AppButton>
    </template>
  </AppDialog>
</template>

<style scoped>
.table {
  table-layout: fixed;
}

.table :is(th, td) {
  padding: 5px 4px;
  vertical-align: top;
}

.table tbody :is(th, td) {
  border: 0;
  font-weight: 400;
}

tbody {
  border-bottom: 1px solid var(--border);
}

.case {
  width: 210px;
}

.kind {
  width: 134px;
}

.tools {
  width: 58px;
}

.fixed {
  display: flex;
  align-items: center;
  height: var(--control-height);
}
</style>
