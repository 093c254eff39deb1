import { shallowRef, watch, type ShallowRef } from 'vue'

export interface Newest<Value> {
  value: ShallowRef<Value | undefined>
  busy: ShallowRef<boolean>
  error: ShallowRef<unknown>
}

/**
 * Slow work that follows a changing input. One call runs at a time, and inputs that were overtaken while waiting are
 * skipped. The last answer stays until the next is there, or until the input is undefined.
 */
export function useNewest<Input, Value>(
  input: () => Input | undefined,
  work: (input: Input) => Promise<Value>,
): Newest<Value> {
  const value = shallowRef<Value>()
  const busy = shallowRef(false)
  const error = shallowRef<unknown>()
  let waiting: Input | undefined
  let clearings = 0

  async function follow(next: Input | undefined): Promise<void> {
    waiting = next
    if (next === undefined) {
      clearings++
      value.value = error.value = undefined
    }
    if (busy.value) return
    while (waiting !== undefined) {
      const [taken, started] = [waiting, clearings]
      waiting = undefined
      busy.value = true
      try {
        const answer = await work(taken)
        if (started === clearings) [value.value, error.value] = [answer, undefined]
      } catch (thrown) {
        if (started === clearings) error.value = thrown
      }
    }
    busy.value = false
  }

  watch(input, follow, { immediate: true })
  return { value, busy, error }
}
