<script setup lang="ts">
import { computed, type Component } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import RegionField from '../regions/RegionField.vue'
import { pathKey } from '../study/json'
import { useStudyStore } from '../study/study-store'
import { controlKind, type ControlKind } from './control-kind'
import ChecksField from './fields/ChecksField.vue'
import ColumnField from './fields/ColumnField.vue'
import FileField from './fields/FileField.vue'
import GroupField from './fields/GroupField.vue'
import ListField from './fields/ListField.vue'
import NumbersField from './fields/NumbersField.vue'
import OptionsField from './fields/OptionsField.vue'
import RecordField from './fields/RecordField.vue'
import ScalarField from './fields/ScalarField.vue'
import SwitchField from './fields/SwitchField.vue'
import TableField from './fields/TableField.vue'
import VariantsField from './fields/VariantsField.vue'
import VectorField from './fields/VectorField.vue'
import { nodeAt, type SchemaNode } from './schema'
import { keyTitle } from './wording'

/** The control for whatever the schema has at a path. */
const props = defineProps<{ path: StudyPath; node?: SchemaNode; label?: string; required?: boolean }>()
const store = useStudyStore()

const CONTROLS: Record<ControlKind, Component | undefined> = {
  constant: undefined,
  scalar: ScalarField,
  switch: SwitchField,
  options: OptionsField,
  region: RegionField,
  file: FileField,
  column: ColumnField,
  vector: VectorField,
  numbers: NumbersField,
  checks: ChecksField,
  table: TableField,
  list: ListField,
  record: RecordField,
  group: GroupField,
  variants: VariantsField,
}

const own = computed(() => props.node ?? nodeAt(store.json, props.path))
const kind = computed(() => own.value && controlKind(own.value))
</script>

<template>
  <component
    :is="CONTROLS[kind]"
    v-if="kind && CONTROLS[kind]"
    :key="pathKey(path)"
    :path="path"
    :node="own"
    :label="label ?? keyTitle(store.json, path)"
    :required="required"
  />
</template>
