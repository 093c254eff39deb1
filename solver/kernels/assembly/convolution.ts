// A run is a stretch of elements along x: [first element, length, first cell in the padded box].
import { addProduct, doubleAt, integerAt, setDouble, taskStart } from './common'

export function spreadRuns(task: i32, tasks: i32, runs: usize, runCount: i32, values: usize, box: usize): void {
  for (let run = taskStart(runCount, task, tasks), last = taskStart(runCount, task + 1, tasks); run < last; run++) {
    const element = integerAt(runs, 3 * run)
    const cell = integerAt(runs, 3 * run + 2)
    for (let i = 0, length = integerAt(runs, 3 * run + 1); i < length; i++)
      setDouble(box, cell + i, doubleAt(values, element + i))
  }
}

function storeUpTo(address: usize, end: usize, pair: v128): void {
  if (address + 8 < end) v128.store(address, pair)
  else if (address < end) v128.store64_lane(address, pair, 0)
}

/** Each tap stands for itself and its mirror image, and has a byte offset in the box and a weight. */
export function convolveRuns(
  task: i32,
  tasks: i32,
  runs: usize,
  runCount: i32,
  box: usize,
  offsets: usize,
  weights: usize,
  tapCount: i32,
  out: usize,
): void {
  for (let run = taskStart(runCount, task, tasks), last = taskStart(runCount, task + 1, tasks); run < last; run++) {
    let target = out + <usize>integerAt(runs, 3 * run) * 8
    const end = target + <usize>integerAt(runs, 3 * run + 1) * 8
    for (let center = box + <usize>integerAt(runs, 3 * run + 2) * 8; target < end; target += 64, center += 64) {
      let a = f64x2.splat(0)
      let b = a
      let c = a
      let d = a
      for (let tap = 0; tap < tapCount; tap++) {
        const weight = v128.load64_splat(weights + <usize>tap * 8)
        const ahead = center + <usize>integerAt(offsets, tap)
        const behind = center - <usize>integerAt(offsets, tap)
        a = addProduct(a, weight, f64x2.add(v128.load(ahead), v128.load(behind)))
        b = addProduct(b, weight, f64x2.add(v128.load(ahead, 16), v128.load(behind, 16)))
        c = addProduct(c, weight, f64x2.add(v128.load(ahead, 32), v128.load(behind, 32)))
        d = addProduct(d, weight, f64x2.add(v128.load(ahead, 48), v128.load(behind, 48)))
      }
      storeUpTo(target, end, a)
      storeUpTo(target + 16, end, b)
      storeUpTo(target + 32, end, c)
      storeUpTo(target + 48, end, d)
    }
  }
}
