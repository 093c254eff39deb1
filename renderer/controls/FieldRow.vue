<script setup lang="ts">
import { provide, toRef } from 'vue'
import { FIELD_LABEL } from './field-label'

/** `wide` puts the label above a control that needs the whole width. `help` shows at the foot of the panel. */
const props = defineProps<{ label: string; hint?: string; help?: string; problem?: string; wide?: boolean }>()
provide(FIELD_LABEL, toRef(props, 'label'))
</script>

<template>
  <div class="field-row" :class="{ wide }" :data-help="help">
    <div class="label row">
      <span class="grow">{{ label }}</span>
      <slot name="aside" />
    </div>
    <div v-if="$slots.default" class="control row"><slot /></div>
    <p v-if="problem" class="note problem-text" role="alert">{{ problem }}</p>
    <p v-else-if="hint" class="note hint">{{ hint }}</p>
  </div>
</template>

<style scoped>
.field-row {
  display: grid;
  grid-template-columns: var(--label-width, 112px) minmax(0, 1fr);
  gap: 3px 8px;
  align-items: start;
}

.label {
  min-height: var(--control-height);
  line-height: 1.2;
}

.wide {
  grid-template-columns: minmax(0, 1fr);
}

.wide > .label {
  min-height: 20px;
}

.note {
  grid-column: 1 / -1;
}

.control {
  min-height: var(--control-height);
}

.control:empty {
  display: none;
}
</style>
