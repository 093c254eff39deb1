/** Remembers the last answer for each first argument, for as long as that object lives. */
export function memo<Key extends object, Rest extends unknown[], Value>(
  compute: (key: Key, ...rest: Rest) => Value,
): (key: Key, ...rest: Rest) => Value {
  const known = new WeakMap<Key, { rest: Rest; value: Value }>()
  return (key, ...rest) => {
    const last = known.get(key)
    if (last?.rest.length === rest.length && last.rest.every((each, i) => Object.is(each, rest[i]))) return last.value
    const value = compute(key, ...rest)
    known.set(key, { rest, value })
    return value
  }
}
