/** A cycle between the values at two indices of a series. */
export interface Cycle {
  from: number
  to: number
  /** 1, or 0.5 for half a cycle. */
  count: number
}

/** The indices of the peaks and valleys, with the first and last value. A repeating series is read round from its peak. */
function reversals(values: ArrayLike<number>, repeating: boolean): number[] {
  const { length } = values
  let first = 0
  if (repeating) for (let i = 1; i < length; i++) if (values[i] > values[first]) first = i
  const found = length > 0 ? [first] : []
  for (let step = 1, slope = 0; step < length + Number(repeating); step++) {
    const index = first + step < length ? first + step : first + step - length
    const change = values[index] - values[found[found.length - 1]]
    if (change === 0) continue
    if (change * slope > 0) found[found.length - 1] = index
    else found.push(index)
    slope = change
  }
  return found
}

/** Rainflow counting as in ASTM E1049. In a series that repeats, every cycle closes. */
export function rainflow(values: ArrayLike<number>, repeating: boolean): Cycle[] {
  const cycles: Cycle[] = []
  const open: number[] = []
  for (const next of reversals(values, repeating)) {
    while (open.length >= 2) {
      const [from, to] = [open[open.length - 2], open[open.length - 1]]
      if (Math.abs(values[next] - values[to]) < Math.abs(values[to] - values[from])) break
      const holdsStart = open.length === 2 && !repeating
      cycles.push({ from, to, count: holdsStart ? 0.5 : 1 })
      if (holdsStart) open.shift()
      else open.length -= 2
    }
    open.push(next)
  }
  for (let i = 1; i < open.length; i++) cycles.push({ from: open[i - 1], to: open[i], count: 0.5 })
  return cycles
}
