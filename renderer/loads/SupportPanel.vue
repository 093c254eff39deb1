<script setup lang="ts">
import { computed } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import CheckInput from '../controls/CheckInput.vue'
import FieldRow from '../controls/FieldRow.vue'
import SelectInput from '../controls/SelectInput.vue'
import ItemForm from '../forms/ItemForm.vue'
import { asObject, withValue } from '../study/json'
import { useStudyStore } from '../study/study-store'
import { supportKinds, supportOfKind } from './load-actions'
import PlaceFields from './PlaceFields.vue'

const props = defineProps<{ path: StudyPath }>()
const store = useStudyStore()

const kinds = supportKinds()
const support = computed(() => asObject(store.get(props.path)))
const axes = computed(() => [...'xyz'.slice(0, store.dimension)])
const fixed = computed(() => axes.value.filter((axis) => String(support.value.fix ?? '').includes(axis)))

/** Keys that mean nothing for the support as it is, unless they are given. */
const idle = computed(() => [
  ...(support.value.connection === undefined ? ['fixRotation', 'rotation'] : []),
  ...(support.value.type === undefined ? [] : ['displacement']),
])
const omitted = computed(() => [
  'region',
  'connection',
  'fix',
  'type',
  ...idle.value.filter((key) => !(key in support.value)),
])

function changeKind(type: string | undefined): void {
  const bare = ['fix', 'type'].reduce((rest, key) => withValue(rest, [key], undefined), support.value)
  store.set(props.path, { ...bare, ...supportOfKind(type) })
}

function hold(changed: string, on: boolean | undefined): void {
  const held = axes.value.filter((axis) => (axis === changed ? on : fixed.value.includes(axis)))
  store.set([...props.path, 'fix'], held.join('') || undefined)
}
</script>

<template>
  <ItemForm :path="path" :omit="omitted">
    <FieldRow label="Kind" :hint="support.type ? kinds.find(({ value }) => value === support.type)?.hint : undefined">
      <SelectInput :model-value="support.type as string" :options="kinds" @update:model-value="changeKind" />
    </FieldRow>
    <FieldRow v-if="support.type === undefined" label="Held in">
      <CheckInput
        v-for="axis in axes"
        :key="axis"
        class="grow"
        :label="axis.toUpperCase()"
        :model-value="fixed.includes(axis)"
        @update:model-value="hold(axis, $event)"
      />
    </FieldRow>
    <PlaceFields :path="path" />
  </ItemForm>
</template>
