<script setup lang="ts">
import { Ellipsis } from 'lucide-vue-next'
import { computed } from 'vue'
import FieldRow from '../../controls/FieldRow.vue'
import MenuButton from '../../controls/MenuButton.vue'
import SelectInput from '../../controls/SelectInput.vue'
import { asObject } from '../../study/json'
import { useStudyStore } from '../../study/study-store'
import { controlKind, fixedLength, isScalar, type ControlKind } from '../control-kind'
import { startingEntry } from '../defaults'
import { useField, type FieldProps } from '../field'
import { kindsOf, type Option } from '../options'
import { variantOf, type SchemaNode } from '../schema'
import { surroundings } from '../surroundings'
import { optionLabel } from '../wording'
import ScalarInput from './ScalarInput.vue'

/** A key that takes values of several forms, such as a table or a file. */
const props = defineProps<FieldProps>()
const store = useStudyStore()
const { value, row } = useField(props, { shallow: true })

interface Form {
  /** Absent when choosing the form says all. */
  node?: SchemaNode
  chosen: boolean
  create(): unknown
}

const FORM_NAMES: Partial<Record<ControlKind, string>> = {
  scalar: 'One value',
  vector: 'Components',
  numbers: 'A list',
  list: 'A list',
  checks: 'Chosen',
  table: 'A table',
  file: 'From a file',
}

const variant = computed(() => (value.value === undefined ? undefined : variantOf(props.node, value.value)))
const fixedForm = (fixed: unknown, label = optionLabel(fixed)): Option<Form> => ({
  label,
  value: { chosen: value.value === fixed, create: () => fixed },
})

function formsOf(node: SchemaNode): Option<Form>[] {
  if (node.type === 'boolean' && node.const === undefined) return [fixedForm(true), fixedForm(false)]
  if (node.enum || node.const !== undefined) return (node.enum ?? [node.const]).map((fixed) => fixedForm(fixed))
  const fresh = (): unknown => startingEntry(node, surroundings(), String(props.path.at(-1)))
  const kinds = kindsOf(props.node).filter((kind) => kind.node === node && Object.keys(kind.mark).length > 0)
  if (kinds.length === 0) {
    const label =
      node.title ??
      FORM_NAMES[controlKind(node.properties?.file ?? node.properties?.table ?? node) ?? 'group'] ??
      'Settings'
    return [{ label, value: { node, chosen: variant.value === node, create: fresh } }]
  }
  return kinds.map(({ label, mark }) => {
    const chosen = Object.entries(mark).every(([key, tag]) => asObject(value.value)[key] === tag)
    return { label, value: { node, chosen, create: () => ({ ...asObject(fresh()), ...mark }) } }
  })
}

const options = computed(() => [
  ...(props.required ? [] : [fixedForm(undefined, 'Not set')]),
  ...(props.node.variants ?? []).flatMap(formsOf),
])
const form = computed(() => options.value.find((option) => option.value.chosen)?.value)

/** One number in the plane and components in space, as for a moment: the study's dimension decides. */
const implied = computed(() => {
  const variants = props.node.variants ?? []
  const spatial = variants.filter((one) => fixedLength(one) === 3)
  if (spatial.length !== 1 || !isScalar(variants[0])) return undefined
  if (Array.isArray(value.value) || (store.dimension === 3 && value.value === undefined)) {
    return value.value === undefined || variant.value === spatial[0] ? { ...spatial[0], coordinates: true } : undefined
  }
  const planar = variants.filter((one) => one.type !== 'array')
  if (store.dimension === 3) return undefined
  return planar.length === 1 ? planar[0] : { variants: planar }
})

/** Where a plain value is the usual form, its field is there at once, and a menu has the others. */
const plain = computed(() => {
  const [first] = props.node.variants ?? []
  return isScalar(first) && (value.value === undefined || variant.value === first) ? first : undefined
})
const otherForms = computed(() =>
  options.value
    .filter((option) => option.value.node && option.value.node !== plain.value)
    .map(({ label, value: other }) => ({ label, action: () => (value.value = other.create()) })),
)
</script>

<template>
  <SchemaField v-if="implied" v-bind="props" :node="{ ...implied, description: node.description }" />
  <FieldRow v-else-if="plain" v-bind="row" :wide="String(value).length > 12">
    <ScalarInput v-model="value" :node="plain" :required="required" />
    <MenuButton small kind="quiet" :icon="Ellipsis" :label="`Other forms of ${label}`" :items="otherForms" />
  </FieldRow>
  <template v-else>
    <FieldRow v-bind="row">
      <SelectInput :model-value="form" :options="options" @update:model-value="value = $event?.create()" />
    </FieldRow>
    <div v-if="form?.node" class="indented stack" role="group" :aria-label="label">
      <SchemaForm v-if="form.node.properties" :path="path" :node="form.node" :omit="['type', 'response']" />
      <SchemaField v-else :path="path" :node="form.node" :label="form.node.title ?? label" required />
    </div>
  </template>
</template>
