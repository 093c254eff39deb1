<script setup lang="ts">
import { onBeforeUnmount } from 'vue'
import LoadTable from '../loads/LoadTable.vue'
import MechanismTools from '../mechanism/MechanismTools.vue'
import PropertiesPanel from '../properties/PropertiesPanel.vue'
import PickPrompt from '../regions/PickPrompt.vue'
import BottomPanel from '../results/panels/BottomPanel.vue'
import { usePickStore } from '../study/pick-store'
import { useStudyStore } from '../study/study-store'
import StudyTree from '../tree/StudyTree.vue'
import { useTreeStore } from '../tree/tree-store'
import ViewportPane from '../viewport/ViewportPane.vue'
import TopBar from './TopBar.vue'

const store = useStudyStore()
const tree = useTreeStore()
const pick = usePickStore()

const FOCUSABLE = ':is(input, select, textarea, button, [tabindex="0"]):not(:disabled)'

function focusIn(area: Element | null | undefined): void {
  const wanted = ['[aria-selected="true"]', `.fields ${FOCUSABLE}`, FOCUSABLE]
  wanted
    .map((selector) => area?.querySelector<HTMLElement>(selector))
    .find(Boolean)
    ?.focus()
}

const focusProperties = (): void => focusIn(document.querySelector('.properties'))

function press(event: KeyboardEvent): void {
  if (document.querySelector('dialog[open]')) return
  if (event.key === 'Escape') pick.finish()
  if (event.key !== 'F6') return
  event.preventDefault()
  const areas = [...document.querySelectorAll('[data-area]')]
  const here = areas.findIndex((area) => area.contains(document.activeElement))
  focusIn(areas.at((here + (event.shiftKey ? -1 : 1)) % areas.length))
}

addEventListener('keydown', press)
onBeforeUnmount(() => removeEventListener('keydown', press))
</script>

<template>
  <div class="workbench">
    <TopBar class="top" />
    <StudyTree class="left" @enter="focusProperties" />
    <main data-area>
      <MechanismTools v-if="store.json.mechanism !== undefined" />
      <div class="view">
        <PickPrompt v-if="pick.request" :request="pick.request" />
        <ViewportPane />
      </div>
      <BottomPanel />
    </main>
    <PropertiesPanel class="right" />
    <LoadTable v-if="tree.showsLoadTable" @close="tree.showsLoadTable = false" />
  </div>
</template>

<style scoped>
.workbench {
  display: grid;
  grid-template: 46px minmax(0, 1fr) / 256px minmax(0, 1fr) 320px;
  height: 100%;
}

.top {
  grid-column: 1 / -1;
  border-bottom: 1px solid var(--border);
}

.left {
  border-right: 1px solid var(--border);
}

.right {
  border-left: 1px solid var(--border);
}

main {
  display: flex;
  flex-direction: column;
  min-height: 0;
}

.view {
  position: relative;
  display: grid;
  flex: 1;
  grid-template: minmax(0, 1fr) / minmax(0, 1fr);
  min-height: 0;
  background: var(--viewport);
}
</style>
