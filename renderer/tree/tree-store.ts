import { defineStore } from 'pinia'
import { computed, ref, watch } from 'vue'
import { useProblemStore, type StudyProblem } from '../problems/problem-store'
import { isUnstarted } from '../problems/tasks'
import { withCopy, withoutItem } from '../study/items'
import { usePickStore } from '../study/pick-store'
import { useStudyStore } from '../study/study-store'
import { itemAt, treeOf, type TreeItem } from './tree'

export const useTreeStore = defineStore('tree', () => {
  const store = useStudyStore()
  const problems = useProblemStore()
  const pick = usePickStore()

  const sections = computed(() => treeOf(store, store.document?.name ?? ''))
  const items = computed(() => sections.value.flatMap((section) => section.items))
  const current = computed(() => itemAt(items.value, store.selected))
  const showsLoadTable = ref(false)

  // A pick writes to the item that asked for it, which a run or the table may leave behind.
  watch([() => store.selected[0] === 'run', showsLoadTable], (now) => now.some(Boolean) && pick.finish())

  const problemsOf = (item: TreeItem): StudyProblem[] =>
    problems.all.filter((problem) => !isUnstarted(problem) && itemAt(items.value, problem.path) === item)

  function select(item: TreeItem): void {
    if (item === current.value) return
    pick.finish()
    store.select(item.path)
  }

  function remove(item: TreeItem): void {
    if (!item.removable) return
    pick.finish()
    const before = items.value[items.value.indexOf(item) - 1]
    store.apply({ json: withoutItem(store.json, item.path), item: before.path })
  }

  const canDuplicate = (item: TreeItem): boolean => item.removable === true && item.path.length > 1

  function duplicate(item: TreeItem): void {
    pick.finish()
    if (canDuplicate(item)) store.apply(withCopy(store.json, item.path))
  }

  return { sections, items, current, showsLoadTable, problemsOf, select, remove, canDuplicate, duplicate }
})
