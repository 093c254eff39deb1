<script setup lang="ts">
import type { StudyPath } from '../../solver/core/errors'
import PanelSection from '../controls/PanelSection.vue'
import SchemaForm from './SchemaForm.vue'

/** The panel of an item: the caller's controls, then every key that it did not `omit`, and the expert keys last. */
defineProps<{ path: StudyPath; omit?: string[] }>()
</script>

<template>
  <PanelSection>
    <slot />
    <SchemaForm :path="path" :omit="['name', ...(omit ?? [])]" only="everyday" />
  </PanelSection>
  <slot name="sections" />
  <SchemaForm :path="path" :omit="omit" only="expert" />
</template>
