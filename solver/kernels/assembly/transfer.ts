// Moving vectors between levels, precisions and layouts. Kernels over groups take the range [first, first + count).
import { addProduct, doubleAt, integerAt, laneSum, setDouble, taskStart } from './common'

/** Half of each outer value and all of the middle one. */
function weigh(before: v128, middle: v128, after: v128): v128 {
  return f32x4.add(middle, f32x4.mul(f32x4.splat(0.5), f32x4.add(before, after)))
}

function fineValues(children: usize, index: i32, fine: usize): v128 {
  return v128.load(fine + <usize>integerAt(children, index) * 48)
}

function weighRows(children: usize, fine: usize): v128 {
  const below = weigh(fineValues(children, 0, fine), fineValues(children, 3, fine), fineValues(children, 6, fine))
  const level = weigh(fineValues(children, 9, fine), fineValues(children, 12, fine), fineValues(children, 15, fine))
  const above = weigh(fineValues(children, 18, fine), fineValues(children, 21, fine), fineValues(children, 24, fine))
  return weigh(below, level, above)
}

/** coarse = Pᵀ fine */
export function restrict(
  task: i32,
  tasks: i32,
  first: i32,
  count: i32,
  children: usize,
  fine: usize,
  coarse: usize,
): void {
  for (
    let group = first + taskStart(count, task, tasks), end = first + taskStart(count, task + 1, tasks);
    group < end;
    group++
  ) {
    const own = children + <usize>group * 108
    for (let component: usize = 0; component < 48; component += 16) {
      const low = weighRows(own + 4, fine + component)
      const high = weighRows(own + 8, fine + component)
      const after = f32x4.shuffle(low, high, 1, 3, 5, 7)
      const before = f32x4.shuffle(weighRows(own, fine + component), after, 3, 4, 5, 6)
      v128.store(coarse + <usize>group * 48 + component, weigh(before, f32x4.shuffle(low, high, 0, 2, 4, 6), after))
    }
  }
}

/** fine += P coarse, where the inverse diagonal is not zero. A group has its four parent rows and the half of them that it covers. */
export function prolong(
  task: i32,
  tasks: i32,
  first: i32,
  count: i32,
  parents: usize,
  coarse: usize,
  inverse: usize,
  fine: usize,
): void {
  for (
    let group = first + taskStart(count, task, tasks), end = first + taskStart(count, task + 1, tasks);
    group < end;
    group++
  ) {
    const own = parents + <usize>group * 20
    const a = coarse + <usize>integerAt(own, 0) * 48
    const b = coarse + <usize>integerAt(own, 1) * 48
    const c = coarse + <usize>integerAt(own, 2) * 48
    const d = coarse + <usize>integerAt(own, 3) * 48
    for (let i: usize = 0; i < 48; i += 16) {
      let values = f32x4.add(
        f32x4.add(v128.load(a + i), v128.load(b + i)),
        f32x4.add(v128.load(c + i), v128.load(d + i)),
      )
      if (integerAt(own, 4)) {
        const next = f32x4.add(
          f32x4.add(v128.load(a + i, 48), v128.load(b + i, 48)),
          f32x4.add(v128.load(c + i, 48), v128.load(d + i, 48)),
        )
        values = f32x4.shuffle(values, next, 2, 3, 4, 5)
      }
      const pairs = f32x4.add(f32x4.shuffle(values, values, 0, 0, 1, 1), f32x4.shuffle(values, values, 0, 1, 1, 2))
      const at = <usize>group * 48 + i
      const change = v128.and(f32x4.mul(pairs, f32x4.splat(0.125)), f32x4.ne(v128.load(inverse + at), f32x4.splat(0)))
      v128.store(fine + at, f32x4.add(v128.load(fine + at), change))
    }
  }
}

function groupStart(first: i32, count: i32, task: i32, tasks: i32): usize {
  return <usize>(first + taskStart(count, task, tasks)) * 48
}

/** The first smoothing step, from zero: out = step · inverse · load. */
export function startSmoothing(
  task: i32,
  tasks: i32,
  first: i32,
  count: i32,
  step: f32,
  inverse: usize,
  load: usize,
  out: usize,
): void {
  const steps = f32x4.splat(step)
  for (let i = groupStart(first, count, task, tasks), end = groupStart(first, count, task + 1, tasks); i < end; i += 16)
    v128.store(out + i, f32x4.mul(f32x4.mul(steps, v128.load(inverse + i)), v128.load(load + i)))
}

export function addSingles(task: i32, tasks: i32, first: i32, count: i32, change: usize, total: usize): void {
  for (let i = groupStart(first, count, task, tasks), end = groupStart(first, count, task + 1, tasks); i < end; i += 16)
    v128.store(total + i, f32x4.add(v128.load(total + i), v128.load(change + i)))
}

/** singles = scale · doubles. What is too small to matter becomes zero, as subnormal numbers are slow. */
export function narrow(
  task: i32,
  tasks: i32,
  first: i32,
  count: i32,
  scale: f64,
  doubles: usize,
  singles: usize,
): void {
  const scales = f64x2.splat(scale)
  const least = f32x4.splat(1e-18)
  for (
    let i = groupStart(first, count, task, tasks), end = groupStart(first, count, task + 1, tasks);
    i < end;
    i += 16
  ) {
    const low = f32x4.demote_f64x2_zero(f64x2.mul(scales, v128.load(doubles + 2 * i)))
    const high = f32x4.demote_f64x2_zero(f64x2.mul(scales, v128.load(doubles + 2 * i, 16)))
    const values = f32x4.shuffle(low, high, 0, 1, 4, 5)
    v128.store(singles + i, v128.andnot(values, f32x4.lt(f32x4.abs(values), least)))
  }
}

/** doubles = scale · singles + keep · doubles */
export function widen(
  task: i32,
  tasks: i32,
  first: i32,
  count: i32,
  scale: f64,
  singles: usize,
  keep: f64,
  doubles: usize,
): void {
  const scales = f64x2.splat(scale)
  const keeps = f64x2.splat(keep)
  for (
    let i = groupStart(first, count, task, tasks), end = groupStart(first, count, task + 1, tasks);
    i < end;
    i += 8
  ) {
    const values = f64x2.mul(scales, promoted(singles + i))
    v128.store(doubles + 2 * i, addProduct(values, keeps, v128.load(doubles + 2 * i)))
  }
}

function promoted(singles: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(singles))
}

/** Each plane's part of a · b, summed in double precision. */
export function dotSingles(
  task: i32,
  tasks: i32,
  planeStarts: usize,
  planeCount: i32,
  a: usize,
  b: usize,
  sums: usize,
): void {
  for (
    let plane = taskStart(planeCount, task, tasks), last = taskStart(planeCount, task + 1, tasks);
    plane < last;
    plane++
  ) {
    let even = f64x2.splat(0)
    let odd = even
    const end = <usize>integerAt(planeStarts, plane + 1) * 48
    for (let i = <usize>integerAt(planeStarts, plane) * 48; i < end; i += 16) {
      even = addProduct(even, promoted(a + i), promoted(b + i))
      odd = addProduct(odd, promoted(a + i + 8), promoted(b + i + 8))
    }
    setDouble(sums, plane, laneSum(f64x2.add(even, odd)))
  }
}

export function clearEntries(task: i32, tasks: i32, count: i32, positions: usize, vector: usize): void {
  for (let i = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); i < end; i++)
    setDouble(vector, integerAt(positions, i), 0)
}

/** Between the mesh's numbering and a level's. Component c of a node is `offsets[c]` after the node's position. */
export function moveNodes(
  task: i32,
  tasks: i32,
  count: i32,
  positions: usize,
  offsets: usize,
  compact: usize,
  grouped: usize,
  toCompact: bool,
): void {
  for (let node = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); node < end; node++)
    for (let component = 0; component < 3; component++) {
      const position = integerAt(positions, node) + integerAt(offsets, component)
      if (toCompact) setDouble(compact, 3 * node + component, doubleAt(grouped, position))
      else setDouble(grouped, position, doubleAt(compact, 3 * node + component))
    }
}
