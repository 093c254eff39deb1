// Every kernel starts with (task, tasks) and does that fraction of the work. None allocates: the threads
// share a memory, which the TypeScript side lays out. Addresses are unsigned, as they pass 2 GB.

/** Where a task's part of `count` items starts. */
export function taskStart(count: i32, task: i32, tasks: i32): i32 {
  return <i32>((<i64>count * task) / tasks)
}

export function integerAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2))
}

export function doubleAt(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3))
}

export function setDouble(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value)
}

export function addDouble(address: usize, value: f64): void {
  store<f64>(address, load<f64>(address) + value)
}

export function laneSum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1)
}

/** total + a · b */
export function addProduct(total: v128, a: v128, b: v128): v128 {
  return f64x2.add(total, f64x2.mul(a, b))
}

/** total − a · b */
export function subtractProduct(total: v128, a: v128, b: v128): v128 {
  return f64x2.sub(total, f64x2.mul(a, b))
}

/** Zeroes a multiple of 16 bytes. On shared memory, `memory.fill` is a slow call into the runtime. */
export function clear(start: usize, bytes: usize): void {
  const zero = f64x2.splat(0)
  let at = start
  for (const end = start + (bytes & ~63); at < end; at += 64) {
    v128.store(at, zero)
    v128.store(at, zero, 16)
    v128.store(at, zero, 32)
    v128.store(at, zero, 48)
  }
  for (const end = start + bytes; at < end; at += 16) v128.store(at, zero)
}

/** target += factor · source, for an even number of values. */
export function addRow(target: usize, factor: f64, source: usize, bytes: usize): void {
  const factors = f64x2.splat(factor)
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(target + at, addProduct(v128.load(target + at), factors, v128.load(source + at)))
}

export function mirrorLowerTriangle(matrix: usize, size: i32): void {
  for (let i = 1; i < size; i++)
    for (let j = 0; j < i; j++) setDouble(matrix, j * size + i, doubleAt(matrix, i * size + j))
}
