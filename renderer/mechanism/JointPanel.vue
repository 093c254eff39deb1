<script setup lang="ts">
import { computed, onBeforeUnmount, onMounted } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import FieldRow from '../controls/FieldRow.vue'
import PanelSection from '../controls/PanelSection.vue'
import SelectInput from '../controls/SelectInput.vue'
import KindField from '../forms/fields/KindField.vue'
import ScalarInput from '../forms/fields/ScalarInput.vue'
import { nodeAt } from '../forms/schema'
import SchemaField from '../forms/SchemaField.vue'
import SchemaForm from '../forms/SchemaForm.vue'
import { asObject, startsWith, withValue } from '../study/json'
import { usePickStore } from '../study/pick-store'
import { useStudyStore } from '../study/study-store'
import { objectNode } from '../tree/describe'
import { STARTING_SPEED } from './mechanism-actions'
import { withJointMoved } from './move-joint'
import { withTiming } from './timing'

const props = defineProps<{ path: StudyPath }>()
const store = useStudyStore()
const pick = usePickStore()

const joint = computed(() => asObject(store.get(props.path)))
const keys = computed(() => objectNode(store.json, props.path).properties ?? {})
const slides = computed(() => joint.value.type === 'prismatic')

const drives = computed(() =>
  [
    { value: 'speed', label: 'At a steady speed' },
    { value: slides.value ? 'travel' : 'angle', label: 'By a formula or table' },
    { value: 'initialSpeed', label: 'Only started' },
  ].filter(({ value }) => keys.value[value]),
)
const given = computed(() => drives.value.map(({ value }) => value).filter((key) => joint.value[key] !== undefined))
const placing = computed(() => [
  'bodies',
  'at',
  ...(keys.value.axis && (slides.value || store.dimension === 3) ? ['axis'] : []),
])
const omitted = computed(() => ['name', 'type', ...placing.value, ...drives.value.map(({ value }) => value)])

function setDrive(key: string | undefined, value: unknown): void {
  const free = given.value.reduce((json, old) => withValue(json, [...props.path, old], undefined), store.json)
  store.replace(withTiming(store.json, key ? withValue(free, [...props.path, key], value) : free, store.units))
}

function chooseDrive(key: string | undefined): void {
  const speed = joint.value.speed ?? joint.value.initialSpeed ?? (slides.value ? '0.1 m/s' : STARTING_SPEED)
  setDrive(key, key === 'speed' || key === 'initialSpeed' ? speed : 'sin(2*pi*t)')
}

const point = [...props.path, 'at']
onMounted(() => {
  pick.movable = point
  store.follow = (before, after, path) =>
    startsWith(path, point) ? withJointMoved(before, after, Number(point[2])) : after
})
onBeforeUnmount(() => (pick.movable = store.follow = undefined))
</script>

<template>
  <PanelSection>
    <KindField :path="path" :node="nodeAt(store.json, path) ?? {}" />
    <SchemaField v-for="key in placing" :key="key" :path="[...path, key]" required />
  </PanelSection>
  <PanelSection v-if="drives.length > 0">
    <FieldRow label="Driven">
      <SelectInput
        :model-value="given[0]"
        :options="[{ value: undefined, label: 'No' }, ...drives]"
        @update:model-value="chooseDrive"
      />
    </FieldRow>
    <template v-for="key in given" :key="key">
      <FieldRow v-if="key === 'speed'" label="Speed">
        <ScalarInput
          :model-value="joint.speed"
          :node="keys.speed"
          required
          @update:model-value="setDrive('speed', $event)"
        />
      </FieldRow>
      <SchemaField v-else :path="[...path, key]" required />
    </template>
  </PanelSection>
  <PanelSection><SchemaForm :path="path" :omit="omitted" only="everyday" /></PanelSection>
  <SchemaForm :path="path" :omit="omitted" only="expert" />
</template>
