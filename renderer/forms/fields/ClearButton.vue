<script setup lang="ts">
import { X } from 'lucide-vue-next'
import AppButton from '../../controls/AppButton.vue'
import { useFieldLabel } from '../../controls/field-label'

/** Takes the value of its `FieldRow` out of the study. It shows only while there is one that may go. */
defineProps<{ required?: boolean }>()
const model = defineModel<unknown>()
const label = useFieldLabel(() => undefined)
</script>

<template>
  <AppButton
    v-if="model && !required"
    small
    kind="quiet"
    :icon="X"
    :label="`Clear ${label}`"
    @click="model = undefined"
  />
</template>
