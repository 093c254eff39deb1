<script setup lang="ts">
import { Move, PenTool } from 'lucide-vue-next'
import { computed, onBeforeUnmount, watch } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import AppButton from '../controls/AppButton.vue'
import { asObject, samePath } from '../study/json'
import { usePickStore } from '../study/pick-store'
import { useStudyStore } from '../study/study-store'
import { drawOutline } from './geometry-actions'
import { MOVABLE_KINDS } from './primitives'

const props = defineProps<{ path: StudyPath }>()
const store = useStudyStore()
const pick = usePickStore()

const kind = computed(() => MOVABLE_KINDS.find((key) => asObject(store.get(props.path))[key]))
const moving = computed(() => pick.movable !== undefined && samePath(pick.movable, props.path))
const release = (): void => void (moving.value && (pick.movable = undefined))

// The first primitive of a panel has the gizmo at once.
watch(kind, (now) => (now ? (pick.movable ??= props.path) : release()), { immediate: true, flush: 'post' })
onBeforeUnmount(release)

function redraw(): void {
  const { path } = props
  drawOutline((points) => store.set([...path, 'polygon'], { points }))
}
</script>

<template>
  <AppButton
    v-if="kind === 'polygon' && store.dimension === 2"
    :icon="PenTool"
    label="Draw the outline again"
    @click="redraw"
  />
  <AppButton
    v-if="kind"
    :icon="Move"
    label="Move and size it in the view"
    :pressed="moving"
    @click="pick.movable = moving ? undefined : path"
  />
</template>
