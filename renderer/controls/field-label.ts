import { computed, inject, type ComputedRef, type InjectionKey, type Ref } from 'vue'

export const FIELD_LABEL: InjectionKey<Readonly<Ref<string>>> = Symbol('field label')

/** A control's accessible name: its own, or else that of the `FieldRow` around it. */
export function useFieldLabel(own: () => string | undefined): ComputedRef<string | undefined> {
  const outer = inject(FIELD_LABEL, undefined)
  return computed(() => own() ?? outer?.value)
}
