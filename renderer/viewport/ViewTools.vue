<script setup lang="ts">
import { Box, Camera, Grid3x3, Scan, Slice } from 'lucide-vue-next'
import AppButton from '../controls/AppButton.vue'
import MenuButton from '../controls/MenuButton.vue'
import { useStudyStore } from '../study/study-store'
import { cameraAxes, type StandardView } from './drawing/camera'
import { useViewStore } from './view-store'

defineProps<{ result: boolean }>()
const emit = defineEmits<{ photograph: [] }>()
const store = useStudyStore()
const view = useViewStore()
const NAMES: Record<StandardView, string> = {
  iso: 'Isometric',
  front: 'Front',
  back: 'Back',
  left: 'Left',
  right: 'Right',
  top: 'Top',
  bottom: 'Bottom',
}
const views = Object.entries(NAMES).map(([name, label]) => ({ label, action: () => view.look(name as StandardView) }))

/** Through the middle, opening the side that faces the viewer most. */
function toggleSection(): void {
  const { toward } = cameraAxes(view.direction)
  const facing = toward.map(Math.abs)
  const axis = facing.indexOf(Math.max(...facing))
  view.cut = view.cut ? undefined : { axis, flipped: toward[axis] < 0, fraction: 0.5 }
}
</script>

<template>
  <div class="tools floating" role="group" aria-label="View">
    <AppButton kind="quiet" :icon="Scan" label="Fit the view" @click="view.fit()" />
    <MenuButton kind="quiet" :icon="Box" label="Standard views" :items="views" />
    <AppButton
      v-if="store.dimension === 3"
      kind="quiet"
      :icon="Slice"
      label="Section"
      :pressed="!!view.cut"
      @click="toggleSection"
    />
    <AppButton
      v-if="!result"
      kind="quiet"
      :icon="Grid3x3"
      label="Show the elements"
      :pressed="view.meshShown"
      @click="view.showMesh = !view.showMesh"
    />
    <AppButton kind="quiet" :icon="Camera" label="Save a picture" @click="emit('photograph')" />
  </div>
</template>

<style scoped>
.tools {
  display: grid;
  gap: 2px;
  padding: 3px;
}
</style>
