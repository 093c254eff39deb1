import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import { toProblem, type Problem, type StudyJson } from '../../main/protocol'
import type { StudyPath } from '../../solver/core/errors'
import type { StudyCheck } from '../../solver/run/types'
import { bridge } from '../app/bridge'
import { useRunStore } from '../results/run-store'
import { usePickStore } from '../study/pick-store'
import { useStudyStore } from '../study/study-store'

export interface StudyProblem {
  path: StudyPath
  reason: string
}

const CHECK_DELAY_MILLISECONDS = 700

/** All that stands in the way of a run: wrong keys at once, and after a pause what only the solver's check finds. */
export const useProblemStore = defineStore('problems', () => {
  const store = useStudyStore()
  const runs = useRunStore()
  const pick = usePickStore()
  const outcome = shallowRef<{ json: StudyJson; check?: StudyCheck; problem?: Problem }>()
  /** One check at a time: a newer one would end the worker, which then has to load the CAD reader again. */
  const underWay = ref(false)
  const fresh = computed(() => (outcome.value?.json === store.json ? outcome.value : undefined))

  async function check(json: StudyJson): Promise<void> {
    underWay.value = true
    const found = await bridge.call('check', { study: json }).then(
      (passed) => ({ check: passed }),
      (error) => ({ problem: toProblem(error) }),
    )
    if (!('problem' in found && found.problem.kind === 'cancelled')) outcome.value = { json, ...found }
    underWay.value = false
  }

  // A check meshes the part, so it leaves the processor to a run, and waits until all faces are picked.
  const due = computed(
    () => store.document && store.problems.length === 0 && !fresh.value && !runs.busy && !pick.request,
  )
  watch(
    [() => store.json, due, underWay],
    ([json], _, onCleanup) => {
      if (!due.value || underWay.value) return
      const timer = setTimeout(() => check(json), CHECK_DELAY_MILLISECONDS)
      onCleanup(() => clearTimeout(timer))
    },
    { immediate: true },
  )

  const all = computed<StudyProblem[]>(() => {
    if (store.problems.length > 0) return store.problems
    const found = fresh.value?.problem ?? (runs.problem?.kind === 'input' ? runs.problem : undefined)
    return found ? [found] : []
  })

  return { all, checked: computed(() => fresh.value?.check), checking: computed(() => Boolean(due.value)) }
})
