<script setup lang="ts">
defineProps<{ label: string; disabled?: boolean }>()
const model = defineModel<boolean>()
</script>

<template>
  <label class="check row">
    <input v-model="model" type="checkbox" :disabled="disabled" />
    {{ label }}
  </label>
</template>

<style scoped>
.check {
  min-height: 24px;
}

input {
  flex: none;
  width: 14px;
  height: 14px;
  margin: 0 2px 0 0;
  outline-offset: 1px;
}
</style>
