<script setup lang="ts">
import { computed } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import PanelSection from '../controls/PanelSection.vue'
import { useProblemStore } from '../problems/problem-store'
import { asObject, startsWith } from '../study/json'
import { useStudyStore } from '../study/study-store'
import ChoiceField from './fields/ChoiceField.vue'
import KindField from './fields/KindField.vue'
import UnknownKey from './fields/UnknownKey.vue'
import { isRelevant } from './relevance'
import { nodeAt, variantOf, type SchemaNode } from './schema'
import SchemaField from './SchemaField.vue'
import { titleOf } from './wording'

/**
 * The fields of an object, less those that the caller shows in its own way and names in `omit`.
 * `only` takes either the everyday keys or the expert ones. By default the expert ones are folded below the others.
 * `folded` counts as expert every key that need not be given.
 */
const props = defineProps<{
  path: StudyPath
  node?: SchemaNode
  omit?: string[]
  only?: 'everyday' | 'expert'
  folded?: boolean
}>()
const store = useStudyStore()
const problems = useProblemStore()

const given = computed(() => props.node ?? nodeAt(store.json, props.path))
const value = computed(() => asObject(store.get(props.path)))
const object = computed(() => given.value && variantOf(given.value, value.value))
const properties = computed(() => object.value?.properties ?? {})
const choice = computed(() => object.value?.choice ?? [])
const offersChoice = computed(() => choice.value.some((key) => !props.omit?.includes(key)))

const keys = computed(() =>
  Object.keys(properties.value).filter((key) => {
    if (props.omit?.includes(key) || choice.value.includes(key) || !object.value) return false
    return isRelevant(store.json, store.dimension, [...props.path, key], object.value)
  }),
)
const optional = (key: string): boolean => !object.value?.required?.includes(key)
const expert = computed(() =>
  keys.value.filter((key) => properties.value[key].expert || (props.folded && optional(key))),
)
const everyday = computed(() => keys.value.filter((key) => !expert.value.includes(key)))
/** The choice stands where its first key does. */
function precedesChoice(key: string): boolean {
  const order = Object.keys(properties.value)
  return order.indexOf(key) < order.indexOf(choice.value[0])
}
const unknown = computed(() =>
  object.value ? Object.keys(value.value).filter((key) => !Object.hasOwn(properties.value, key)) : [],
)
const expertHasProblem = computed(() =>
  problems.all.some(({ path }) => expert.value.some((key) => startsWith(path, [...props.path, key]))),
)

const field = (key: string): InstanceType<typeof SchemaField>['$props'] => ({
  path: [...props.path, key],
  node: properties.value[key],
  label: titleOf(properties.value[key], key),
  required: !optional(key),
})
</script>

<template>
  <template v-if="only !== 'expert'">
    <KindField v-if="given?.variants" :path="path" :node="given" :omit="omit" />
    <SchemaField v-for="key in everyday.filter(precedesChoice)" :key="key" v-bind="field(key)" />
    <ChoiceField v-if="object && offersChoice" :path="path" :node="object" />
    <SchemaField v-for="key in everyday.filter((each) => !precedesChoice(each))" :key="key" v-bind="field(key)" />
    <UnknownKey v-for="key in unknown" :key="key" :path="[...path, key]" />
  </template>
  <PanelSection
    v-if="only !== 'everyday' && expert.length > 0"
    :title="folded ? 'Options' : 'Advanced'"
    folded
    :class="{ nested: !only }"
    :reveal="expertHasProblem || expert.some((key) => !only && value[key] !== undefined)"
  >
    <SchemaField v-for="key in expert" :key="key" v-bind="field(key)" />
  </PanelSection>
</template>

<style scoped>
.section.nested {
  padding: 0;
  border: 0;
}
</style>
