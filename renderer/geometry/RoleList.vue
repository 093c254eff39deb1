<script setup lang="ts">
import { Plus, X } from 'lucide-vue-next'
import { computed } from 'vue'
import AppButton from '../controls/AppButton.vue'
import MenuButton from '../controls/MenuButton.vue'
import PanelSection from '../controls/PanelSection.vue'
import { nodeAt } from '../forms/schema'
import { roleOf, withRole, type Role } from '../regions/roles'
import { isFaceRegion } from '../study/items'
import { asList } from '../study/json'
import { namesOf } from '../study/names'
import { useStudyStore } from '../study/study-store'
import { regionMenu } from './geometry-actions'

/** The regions that a part keeps solid, or those that it keeps empty. */
const props = defineProps<{ part: number; purpose: NonNullable<Role> }>()
const store = useStudyStore()

const path = computed(() => ['parts', props.part, props.purpose])
const node = computed(() => nodeAt(store.json, path.value))
const names = computed(() => asList(store.get(path.value)).map(String))
const give = (name: string, role: Role): void => store.replace(withRole(store.json, props.part, name, role))

const menu = computed(() => {
  const unused = namesOf(store.json, 'region').filter(
    (name) => !isFaceRegion(store.get(['regions', name])) && !roleOf(store.json, props.part, name),
  )
  return [
    ...regionMenu(props.part, props.purpose),
    ...unused.map((name, i) => ({ label: name, separated: i === 0, action: () => give(name, props.purpose) })),
  ]
})
</script>

<template>
  <PanelSection :title="node?.title">
    <template #actions>
      <MenuButton small kind="quiet" :icon="Plus" :label="`Add to ${node?.title}`" :items="menu" />
    </template>
    <div v-for="name in names" :key="name" class="chip row">
      <button type="button" class="grow truncate" @click="store.select(['regions', name])">{{ name }}</button>
      <AppButton small kind="quiet" :icon="X" :label="`Remove ${name}`" @click="give(name, undefined)" />
    </div>
    <p v-if="names.length === 0" class="hint">{{ node?.description }}</p>
  </PanelSection>
</template>
