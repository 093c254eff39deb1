<script setup lang="ts">
import AppButton from '../controls/AppButton.vue'
import AppDialog from '../controls/AppDialog.vue'
import { useImportStore } from './import-store'
import ImportChoices from './ImportChoices.vue'

const imports = useImportStore()
</script>

<template>
  <ImportChoices v-if="imports.current?.content" :source="imports.current" :content="imports.current.content" />
  <AppDialog v-else-if="imports.current" :title="`Reading ${imports.current.name}`" @close="imports.close">
    <progress aria-label="Reading the file" />
    <template #actions><AppButton @click="imports.close">Cancel</AppButton></template>
  </AppDialog>
</template>

<style scoped>
progress {
  width: 100%;
  accent-color: var(--accent);
}
</style>
