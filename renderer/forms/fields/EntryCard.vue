<script setup lang="ts">
import { X } from 'lucide-vue-next'
import AppButton from '../../controls/AppButton.vue'

defineProps<{ title: string; fixed?: boolean }>()
defineEmits<{ remove: [] }>()
</script>

<template>
  <div class="card stack" role="group" :aria-label="title">
    <div class="row">
      <span class="grow truncate muted">{{ title }}</span>
      <AppButton v-if="!fixed" small kind="quiet" :icon="X" :label="`Remove ${title}`" @click="$emit('remove')" />
    </div>
    <slot />
  </div>
</template>

<style scoped>
.card {
  --label-width: 96px;
  padding: 5px 8px 8px;
  border: 1px solid var(--border);
  border-radius: var(--radius);
}
</style>
