<script setup lang="ts">
import { FolderOpen } from 'lucide-vue-next'
import { computed } from 'vue'
import { useAppStore } from '../../app/app-store'
import { bridge } from '../../app/bridge'
import AppButton from '../../controls/AppButton.vue'
import FieldRow from '../../controls/FieldRow.vue'
import { useStudyStore } from '../../study/study-store'
import { useField, type FieldProps } from '../field'
import { isShape } from '../relevance'
import { nodeAt, variantOf } from '../schema'
import ClearButton from './ClearButton.vue'

const props = defineProps<FieldProps>()
const app = useAppStore()
const store = useStudyStore()
const { value, row } = useField<string>(props)
const name = computed(() =>
  String(value.value ?? '')
    .split(/[\\/]/)
    .at(-1),
)

async function choose(): Promise<void> {
  const owner = props.path.slice(0, -1)
  const node = variantOf(nodeAt(store.json, owner) ?? {}, store.get(owner))
  const chosen = await app.attempt(() => bridge.call('chooseFile', { kind: node && isShape(node) ? 'part' : 'table' }))
  if (chosen) value.value = chosen.file
}
</script>

<template>
  <FieldRow v-bind="row">
    <span class="grow truncate" :class="{ muted: !name }" :title="value">{{ name || 'None' }}</span>
    <ClearButton v-model="value" :required="required" />
    <AppButton :icon="FolderOpen" :label="`Choose ${label}`" @click="choose" />
  </FieldRow>
</template>
