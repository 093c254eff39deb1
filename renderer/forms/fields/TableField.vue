<script setup lang="ts">
import { Plus, X } from 'lucide-vue-next'
import { computed, ref } from 'vue'
import { useAppStore } from '../../app/app-store'
import AppButton from '../../controls/AppButton.vue'
import FieldRow from '../../controls/FieldRow.vue'
import { fieldUnit, readQuantity } from '../../controls/quantity-text'
import { asList } from '../../study/json'
import { useStudyStore } from '../../study/study-store'
import { entryNodes, fixedLength } from '../control-kind'
import { startingEntry } from '../defaults'
import { useField, type FieldProps } from '../field'
import { itemNode } from '../schema'
import { surroundings } from '../surroundings'
import { AXES, counted, humanize } from '../wording'
import ClearButton from './ClearButton.vue'
import VectorInput from './VectorInput.vue'

const props = defineProps<FieldProps>()
const app = useAppStore()
const store = useStudyStore()
const { value, row } = useField(props)

const ROWS_AT_A_TIME = 30
const shownRows = ref(ROWS_AT_A_TIME)
const rows = computed(() => asList(value.value))
const rowNode = computed(() => entryNodes(props.node)[0])
const grows = computed(() => fixedLength(props.node) === undefined)

const described = computed(() => /^Rows of (.+?) and (.+?)[,.]/.exec(props.node.description ?? ''))
const columns = computed(() =>
  Array.from({ length: fixedLength(rowNode.value) ?? store.dimension }, (_, i) => {
    const { title, quantity = 'number' } = itemNode(rowNode.value, i) ?? {}
    const name = rowNode.value.prefixItems ? (title ?? humanize(described.value?.[i + 1] ?? quantity)) : AXES[i]
    const unit = fieldUnit(quantity, store.units)
    return { quantity, heading: unit ? `${name} (${unit})` : name }
  }),
)

function add(): void {
  const fresh = (): unknown => rows.value.at(-1) ?? startingEntry(rowNode.value, surroundings())
  const count = Math.max(rows.value.length + 1, fixedLength(props.node) ?? props.node.minItems ?? 0)
  value.value = Array.from({ length: count }, (_, i) => rows.value[i] ?? fresh())
  shownRows.value = Math.max(shownRows.value, count)
}

function remove(index: number): void {
  const next = rows.value.filter((_, i) => i !== index)
  value.value = next.length > 0 || props.required ? next : undefined
}

/** Cells copied from a spreadsheet replace the table. */
function paste(event: ClipboardEvent): void {
  const lines = (event.clipboardData?.getData('text') ?? '').trim().split(/\s*[\r\n]\s*/)
  if (lines.length < 2) return
  event.preventDefault()
  try {
    value.value = lines.map((line, i) => {
      const cells = line.split(/\t|;/).map((cell) => cell.trim())
      if (cells.length !== columns.value.length || cells.includes('')) {
        throw new Error(`Row ${i + 1} needs ${counted(columns.value.length, 'cell')}. Copy the numbers alone.`)
      }
      return cells.map((cell, column) => readQuantity(cell, columns.value[column].quantity, store.units))
    })
  } catch (error) {
    app.report(error)
  }
}
</script>

<template>
  <FieldRow v-bind="row" wide>
    <template #aside>
      <ClearButton v-model="value" :required="required" />
      <AppButton v-if="grows || !value" small kind="quiet" :icon="Plus" :label="`Add to ${label}`" @click="add" />
    </template>
    <div v-if="rows.length > 0" class="rows stack grow" @paste="paste">
      <div class="row hint" :class="{ grows }" aria-hidden="true">
        <span v-for="(column, i) in columns" :key="i" class="grow">{{ column.heading }}</span>
      </div>
      <div v-for="(entry, i) in rows.slice(0, shownRows)" :key="i" class="row">
        <VectorInput
          :model-value="entry"
          :node="itemNode(node, i) ?? rowNode"
          :label="`${label} ${i + 1}`"
          bare
          @update:model-value="store.set([...path, i], $event)"
        />
        <AppButton v-if="grows" small kind="quiet" :icon="X" :label="`Remove row ${i + 1}`" @click="remove(i)" />
      </div>
      <AppButton v-if="rows.length > shownRows" kind="quiet" @click="shownRows += 4 * ROWS_AT_A_TIME">
        {{ counted(rows.length - shownRows, 'more row') }}
      </AppButton>
    </div>
  </FieldRow>
</template>

<style scoped>
.rows {
  gap: 3px;
}

.hint {
  align-items: end;
  line-height: 1.2;
}

.grows {
  padding-right: 28px;
}
</style>
