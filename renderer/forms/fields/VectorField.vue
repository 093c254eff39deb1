<script setup lang="ts">
import { Crosshair } from 'lucide-vue-next'
import { computed } from 'vue'
import AppButton from '../../controls/AppButton.vue'
import FieldRow from '../../controls/FieldRow.vue'
import { fieldUnit, tidy } from '../../controls/quantity-text'
import { usePickStore } from '../../study/pick-store'
import { useStudyStore } from '../../study/study-store'
import { useField, type FieldProps } from '../field'
import AxisButtons from './AxisButtons.vue'
import ClearButton from './ClearButton.vue'
import VectorInput from './VectorInput.vue'

const props = defineProps<FieldProps>()
const store = useStudyStore()
const pick = usePickStore()
const { value, row } = useField(props)

const quantity = computed(() => (props.node.coordinates ? props.node.items?.quantity : undefined))
// Some lists of lengths are steps and not places.
const isPoint = computed(() => quantity.value === 'length' && !/extrude|displacement/i.test(String(props.path.at(-1))))

function pickPoint(): void {
  const { path, label } = props
  const onPick = ({ at }: { at: number[] }): void =>
    store.set(
      path,
      at.map((x) => tidy(x)),
    )
  pick.ask({ kind: 'point', prompt: `${label}: click a point`, onPick })
}
</script>

<template>
  <FieldRow v-bind="row" wide>
    <template #aside>
      <ClearButton v-model="value" :required="required" />
      <AppButton v-if="isPoint" small kind="quiet" :icon="Crosshair" :label="`Pick ${label}`" @click="pickPoint" />
      <span v-if="quantity" class="hint">{{ fieldUnit(quantity, store.units) }}</span>
    </template>
    <div class="stack grow">
      <AxisButtons v-if="quantity === 'number'" v-model="value" />
      <div class="row"><VectorInput v-model="value" :node="node" :label="label" /></div>
    </div>
  </FieldRow>
</template>

<style scoped>
.stack {
  gap: 4px;
}
</style>
