<script setup lang="ts">
defineOptions({ inheritAttrs: false })
defineProps<{ hint?: string; problem?: string }>()
</script>

<template>
  <p v-if="problem" class="problem-text" role="alert">{{ problem }}</p>
  <p v-else-if="hint" class="hint">{{ hint }}</p>
</template>
