// Passes over arrays of any length, for runtime/vector-ops.ts. One that sums leaves its task's total in `totals`.
import { doubleAt, setDouble, taskStart } from './common'

export function fillValues(task: i32, tasks: i32, count: i32, target: usize, value: f64): void {
  for (let i = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); i < end; i++)
    setDouble(target, i, value)
}

export function fillMarked(task: i32, tasks: i32, count: i32, target: usize, mask: usize, value: f64): void {
  for (let i = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); i < end; i++) {
    // Few are marked, so eight are passed over at once.
    if (i + 8 <= end && load<u64>(mask + i) === 0) i += 7
    else if (load<u8>(mask + i)) setDouble(target, i, value)
  }
}

export function scaleValues(task: i32, tasks: i32, count: i32, target: usize, factor: f64): void {
  for (let i = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); i < end; i++)
    setDouble(target, i, doubleAt(target, i) * factor)
}

export function addScaledValues(task: i32, tasks: i32, count: i32, target: usize, source: usize, factor: f64): void {
  for (let i = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); i < end; i++)
    setDouble(target, i, doubleAt(target, i) + factor * doubleAt(source, i))
}

export function multiplyValues(task: i32, tasks: i32, count: i32, out: usize, a: usize, b: usize): void {
  for (let i = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); i < end; i++)
    setDouble(out, i, doubleAt(a, i) * doubleAt(b, i))
}

export function divideValues(task: i32, tasks: i32, count: i32, out: usize, a: usize, b: usize): void {
  for (let i = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); i < end; i++)
    setDouble(out, i, doubleAt(a, i) / doubleAt(b, i))
}

export function sumProducts(task: i32, tasks: i32, count: i32, totals: usize, a: usize, b: usize): void {
  let total = 0.0
  for (let i = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); i < end; i++)
    total += doubleAt(a, i) * doubleAt(b, i)
  setDouble(totals, task, total)
}

export function sumMagnitudes(task: i32, tasks: i32, count: i32, totals: usize, values: usize): void {
  let total = 0.0
  for (let i = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); i < end; i++)
    total += abs(doubleAt(values, i))
  setDouble(totals, task, total)
}

/** NaN if any value is. */
export function findLargestMagnitude(task: i32, tasks: i32, count: i32, totals: usize, values: usize): void {
  let largest = 0.0
  for (let i = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); i < end; i++) {
    const magnitude = abs(doubleAt(values, i))
    if (!(magnitude <= largest)) largest = max(largest, magnitude)
  }
  setDouble(totals, task, largest)
}
