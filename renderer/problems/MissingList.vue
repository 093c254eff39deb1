<script setup lang="ts">
import { CircleCheck, CircleDashed, ListTodo } from 'lucide-vue-next'
import { computed } from 'vue'
import MenuButton from '../controls/MenuButton.vue'
import { useRunStore } from '../results/run-store'
import { useStudyStore } from '../study/study-store'
import { useTreeStore } from '../tree/tree-store'
import { useProblemStore } from './problem-store'
import { tasksFor } from './tasks'

const store = useStudyStore()
const problems = useProblemStore()
const tree = useTreeStore()
const runs = useRunStore()

const MAX_LISTED = 12
const tasks = computed(() => tasksFor(problems.all, tree.items))
const ready = computed(() => (store.json.optimization === undefined ? 'Ready to analyse' : 'Ready to optimize'))
</script>

<template>
  <MenuButton
    v-if="tasks.length > 0"
    class="missing"
    :icon="ListTodo"
    :label="`What is missing: ${tasks.map((task) => task.label).join(', ')}`"
    :items="tasks.slice(0, MAX_LISTED)"
  >
    <span class="truncate">{{
      tasks
        .slice(0, 2)
        .map((task) => task.label)
        .join(' · ')
    }}</span>
    <span v-if="tasks.length > 2">+{{ tasks.length - 2 }}</span>
  </MenuButton>
  <span v-else-if="!runs.busy" class="state row muted" role="status">
    <template v-if="problems.checked"><CircleCheck class="ready" aria-hidden="true" />{{ ready }}</template>
    <template v-else-if="problems.checking"><CircleDashed aria-hidden="true" />Checking…</template>
  </span>
</template>

<style scoped>
.state {
  padding: 0 6px;
  white-space: nowrap;
}

.ready {
  color: var(--success);
}
</style>

<style>
.button.missing {
  flex: 0 1 auto;
  min-width: 0;
  max-width: 380px;
  border-color: transparent;
  background: var(--warning-soft);
  color: var(--warning);
}
</style>
