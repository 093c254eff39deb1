import { computed, inject, watchEffect, type ComputedRef, type InjectionKey, type WritableComputedRef } from 'vue'
import type { StudyPath } from '../../solver/core/errors'
import { useProblemStore } from '../problems/problem-store'
import { samePath, startsWith } from '../study/json'
import { useStudyStore } from '../study/study-store'
import type { SchemaNode } from './schema'
import { sentence } from './wording'

export interface FieldProps {
  path: StudyPath
  node: SchemaNode
  label: string
  required?: boolean
}

/** The problems that some field of the panel shows. The panel shows the rest at its top. */
export const SHOWN_PROBLEMS: InjectionKey<Set<object>> = Symbol('shown problems')

interface Field<Value> {
  value: WritableComputedRef<Value | undefined>
  /** The attributes of its `FieldRow`. */
  row: ComputedRef<{ label: string; help?: string; problem?: string }>
}

/** A field with fields inside it is `shallow`: it leaves their problems to them. */
export function useField<Value = unknown>(props: FieldProps, { shallow = false } = {}): Field<Value> {
  const store = useStudyStore()
  const problems = useProblemStore()
  const shown = inject(SHOWN_PROBLEMS, undefined)
  const problem = computed(() => problems.all.find(({ path }) => (shallow ? samePath : startsWith)(path, props.path)))

  watchEffect((onCleanup) => {
    const own = problem.value
    if (!own) return
    shown?.add(own)
    onCleanup(() => shown?.delete(own))
  })

  const value = computed({
    get: () => store.get(props.path) as Value | undefined,
    set: (next) => store.set(props.path, next),
  })

  function problemText(): string | undefined {
    if (!problem.value) return undefined
    if (value.value === undefined && props.required) return 'This is needed.'
    return sentence(props.label, problem.value)
  }

  return { value, row: computed(() => ({ label: props.label, help: props.node.description, problem: problemText() })) }
}
