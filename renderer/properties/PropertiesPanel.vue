<script setup lang="ts">
import { Copy, Trash2 } from 'lucide-vue-next'
import { computed, provide, ref, shallowReactive, watch, type Component } from 'vue'
import AppButton from '../controls/AppButton.vue'
import FieldRow from '../controls/FieldRow.vue'
import NoticeBox from '../controls/NoticeBox.vue'
import { SHOWN_PROBLEMS } from '../forms/field'
import NameInput from '../forms/fields/NameInput.vue'
import ItemForm from '../forms/ItemForm.vue'
import PartPanel from '../geometry/PartPanel.vue'
import GoalPanel from '../goal/GoalPanel.vue'
import LimitPanel from '../goal/LimitPanel.vue'
import AnalysisPanel from '../loads/AnalysisPanel.vue'
import LoadPanel from '../loads/LoadPanel.vue'
import SupportPanel from '../loads/SupportPanel.vue'
import MaterialPanel from '../materials/MaterialPanel.vue'
import BodyPanel from '../mechanism/BodyPanel.vue'
import JointPanel from '../mechanism/JointPanel.vue'
import MechanismPanel from '../mechanism/MechanismPanel.vue'
import MeshPanel from '../mesh/MeshPanel.vue'
import { lacksRegion, problemText } from '../problems/tasks'
import RegionPanel from '../regions/RegionPanel.vue'
import ResultProperties from '../results/panels/ResultProperties.vue'
import RunProperties from '../results/panels/RunProperties.vue'
import { pathKey } from '../study/json'
import { useStudyStore } from '../study/study-store'
import { objectNode } from '../tree/describe'
import type { PanelName } from '../tree/tree'
import { useTreeStore } from '../tree/tree-store'
import StudyPanel from './StudyPanel.vue'

const PANELS: Record<PanelName, Component> = {
  study: StudyPanel,
  part: PartPanel,
  mesh: MeshPanel,
  region: RegionPanel,
  material: MaterialPanel,
  mechanism: MechanismPanel,
  body: BodyPanel,
  joint: JointPanel,
  support: SupportPanel,
  analysis: AnalysisPanel,
  load: LoadPanel,
  goal: GoalPanel,
  limit: LimitPanel,
  item: ItemForm,
  run: RunProperties,
  result: ResultProperties,
}

const store = useStudyStore()
const tree = useTreeStore()
const item = computed(() => tree.current)
const inStudy = computed(() => item.value.panel !== 'run' && item.value.panel !== 'result')

const shown = shallowReactive(new Set<object>())
provide(SHOWN_PROBLEMS, shown)
const notices = computed(() => tree.problemsOf(item.value).filter((problem) => !shown.has(problem)))

/** What the field under the pointer or with the focus is for. */
const help = ref<string>()
watch(
  () => pathKey(item.value.path),
  () => (help.value = undefined),
)

function explain({ target }: Event): void {
  const fields = [target as Element, document.activeElement].map((element) =>
    element?.closest<HTMLElement>('[data-help]'),
  )
  help.value = fields.find(Boolean)?.dataset.help
}

const named = computed(() => {
  const { path, removable } = item.value
  if (!removable || path.length < 2) return false
  return typeof path.at(-1) === 'string' || objectNode(store.json, path).properties?.name !== undefined
})
</script>

<template>
  <aside class="properties" aria-label="Properties" data-area>
    <header class="row">
      <component
        :is="item.icon"
        class="muted"
        :style="item.tint && { color: `var(${item.tint})` }"
        aria-hidden="true"
      />
      <h2 class="grow truncate">{{ item.kind }}</h2>
      <AppButton
        v-if="tree.canDuplicate(item)"
        kind="quiet"
        :icon="Copy"
        label="Duplicate"
        @click="tree.duplicate(item)"
      />
      <AppButton v-if="item.removable" kind="quiet" :icon="Trash2" label="Delete" @click="tree.remove(item)" />
    </header>
    <div :key="`${store.document?.id} ${pathKey(item.path)}`" class="fields" @focusin="explain" @mouseover="explain">
      <div v-if="named || notices.length > 0" class="lead stack">
        <NoticeBox v-for="(problem, i) in notices" :key="i" :tone="lacksRegion(problem) ? 'info' : 'error'">
          {{ problemText(problem, item) }}
        </NoticeBox>
        <FieldRow v-if="named" label="Name"><NameInput :item="item.path" /></FieldRow>
      </div>
      <component :is="PANELS[item.panel]" v-bind="inStudy ? { path: item.path } : {}" />
    </div>
    <p v-if="inStudy" class="help hint" :aria-live="help ? 'polite' : 'off'">
      {{ help ?? 'Point at a field to see what it is for.' }}
    </p>
  </aside>
</template>

<style scoped>
.properties {
  display: flex;
  flex-direction: column;
  min-height: 0;
}

header {
  flex: none;
  gap: 0;
  height: 42px;
  padding: 0 8px 0 14px;
}

h2 {
  margin-left: 8px;
  font-size: var(--text-large);
  font-weight: 600;
}

.fields {
  flex: 1;
  padding-bottom: 16px;
  overflow: hidden auto;
}

.help {
  flex: none;
  height: 66px;
  padding: 8px 14px;
  overflow: auto;
  border-top: 1px solid var(--border);
  background: var(--surface-sunken);
}

.fields:not(:has([data-help])) + .help {
  display: none;
}

.lead {
  padding: 1px 14px 12px;
}

.fields :deep(.section:empty) {
  display: none;
}
</style>
