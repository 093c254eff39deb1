<script setup lang="ts">
import { computed, ref } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import { parseQuantity } from '../../solver/study/units'
import { quantityValue, tidy } from '../controls/quantity-text'
import SelectInput from '../controls/SelectInput.vue'
import TextInput from '../controls/TextInput.vue'
import ScalarInput from '../forms/fields/ScalarInput.vue'
import { asObject } from '../study/json'
import { useStudyStore } from '../study/study-store'
import { objectNode } from '../tree/describe'
import { usualBound } from './limits'

const props = defineProps<{ path: StudyPath }>()
const store = useStudyStore()

type Relation = 'max' | 'min' | 'equal' | 'between'
const RELATIONS: { value: Relation; label: string }[] = [
  { value: 'max', label: 'At most' },
  { value: 'min', label: 'At least' },
  { value: 'equal', label: 'Exactly' },
  { value: 'between', label: 'Between' },
]

const limit = computed(() => asObject(store.get(props.path)))
const node = computed(() => objectNode(store.json, props.path))
/** What the user chose, for as long as the values do not tell. */
const asked = ref<Relation>()

const relation = computed<Relation>({
  get() {
    const { min, max, response } = limit.value
    if (asked.value === 'between') return 'between'
    if (min === undefined && max === undefined) return asked.value ?? usualBound(response)
    if (min === undefined || max === undefined) return min === undefined ? 'max' : 'min'
    return min === max ? 'equal' : 'between'
  },
  set(next) {
    asked.value = next
    if (next !== 'between') write(next, limit.value.max ?? limit.value.min)
  },
})
const bounds = computed(() =>
  relation.value === 'between' ? ['min', 'max'] : [relation.value === 'min' ? 'min' : 'max'],
)

function write(side: string, value: unknown, keepOther = false): void {
  const { min, max, ...rest } = limit.value
  const next = {
    ...(keepOther && { min, max }),
    ...(side === 'equal' ? { min: value, max: value } : { [side]: value }),
  }
  store.set(props.path, {
    ...rest,
    ...Object.fromEntries(Object.entries(next).filter(([, bound]) => bound !== undefined)),
  })
}

const setBound = (bound: string, value: unknown): void =>
  write(relation.value === 'equal' ? 'equal' : bound, value, relation.value === 'between')

const labelOf = (bound: string): string =>
  `${node.value.title}${relation.value === 'between' ? (bound === 'min' ? ' from' : ' to') : ''}`

const percent = (given: unknown): string =>
  given === undefined ? '' : String(tidy(100 * quantityValue(given, 'number', store.units)))

function acceptPercent(bound: string, text: string): void {
  const fraction = tidy(parseQuantity(text.replace(/%$/, ''), 'number', store.units) / 100)
  if (!(fraction >= 0.01 && fraction <= 1)) throw new Error('Give a percentage from 1 to 100.')
  setBound(bound, fraction)
}
</script>

<template>
  <div class="row grow bounds">
    <SelectInput v-model="relation" class="relation" :options="RELATIONS" :label="`Bound on ${node.title}`" />
    <template v-for="bound in bounds" :key="bound">
      <TextInput
        v-if="limit.response === 'volumeFraction'"
        :text="percent(limit[bound])"
        suffix="%"
        :label="labelOf(bound)"
        :accept="(text) => acceptPercent(bound, text)"
      />
      <ScalarInput
        v-else
        :model-value="limit[bound]"
        :node="node.properties?.[bound] ?? {}"
        :label="labelOf(bound)"
        @update:model-value="setBound(bound, $event)"
      />
    </template>
  </div>
</template>

<style scoped>
.bounds {
  align-items: start;
}

.bounds .relation {
  flex: 0 0 96px;
}
</style>
