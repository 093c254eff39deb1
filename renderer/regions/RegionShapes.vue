<script setup lang="ts">
import { X } from 'lucide-vue-next'
import { computed } from 'vue'
import AppButton from '../controls/AppButton.vue'
import EntryCard from '../forms/fields/EntryCard.vue'
import { shapesOf } from '../study/items'
import { asObject } from '../study/json'
import { usePickStore } from '../study/pick-store'
import { useStudyStore } from '../study/study-store'
import { faceLabel, faceOfShape, facePlace } from './faces'
import { withShapes } from './region-actions'

/** With `exact`, a picked face shows its point too. */
const props = defineProps<{ name: string; part?: string; exact?: boolean }>()
const store = useStudyStore()
const pick = usePickStore()

const region = computed(() => store.get(['regions', props.name]))
const shapes = computed(() =>
  shapesOf(region.value).map((shape, i) => {
    const face = faceOfShape(shape, props.part)
    return {
      path: Array.isArray(region.value) ? ['regions', props.name, i] : ['regions', props.name],
      isFace: asObject(shape).face !== undefined,
      label: faceLabel(face, store.units),
      place: face && facePlace(face),
    }
  }),
)

function remove(index: number): void {
  pick.hovered = undefined
  const rest = shapesOf(region.value).filter((_, i) => i !== index)
  store.replace(withShapes(store.json, props.name, rest))
}
</script>

<template>
  <div class="shapes stack">
    <template v-for="({ path, isFace, label, place }, i) in shapes" :key="i">
      <div
        v-if="isFace && !exact"
        class="chip row"
        @mouseenter="pick.hovered = path"
        @mouseleave="pick.hovered = undefined"
      >
        <span>{{ label }}</span>
        <span class="grow truncate hint">{{ place }}</span>
        <AppButton small kind="quiet" :icon="X" :label="`Remove ${label}`" @click="remove(i)" />
      </div>
      <EntryCard v-else-if="shapes.length > 1" :title="isFace ? label : `Shape ${i + 1}`" @remove="remove(i)">
        <SchemaForm :path="path" />
      </EntryCard>
      <div v-else class="stack" :class="{ indented: !exact }"><SchemaForm :path="path" /></div>
    </template>
  </div>
</template>

<style scoped>
.shapes {
  gap: 3px;
}

.chip .hint {
  text-align: right;
}
</style>
