<script setup lang="ts">
import { ChevronRight } from 'lucide-vue-next'
import { ref, watch } from 'vue'

/** A `folded` section starts closed, and opens by itself when `reveal` becomes true. */
const props = defineProps<{ title?: string; folded?: boolean; reveal?: boolean }>()
const open = ref(props.reveal)
watch(
  () => props.reveal,
  (reveal) => (open.value ||= reveal),
)
</script>

<template>
  <section class="section stack" :aria-label="title">
    <header v-if="title" class="row">
      <h3 class="grow">
        <button v-if="folded" type="button" class="fold row" :aria-expanded="open" @click="open = !open">
          <ChevronRight aria-hidden="true" />{{ title }}
        </button>
        <template v-else>{{ title }}</template>
      </h3>
      <slot name="actions" />
    </header>
    <slot v-if="!folded || open" />
  </section>
</template>

<style scoped>
.section {
  padding: 12px 14px;
  border-top: 1px solid var(--border);
}

header {
  height: 20px;
}

h3 {
  font-size: inherit;
  font-weight: 600;
}

.fold {
  gap: 3px;
  width: 100%;
  margin-left: -3px;
  border-radius: 4px;
  color: var(--text-muted);
}

.fold:hover {
  color: var(--text);
}

.fold[aria-expanded='true'] .lucide {
  rotate: 90deg;
}
</style>
