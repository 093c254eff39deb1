// Sets up the multigrid's matrices from the element weights. See generator/galerkin.mjs for the method.
import { addDouble, doubleAt, integerAt, setDouble, taskStart } from './common'
import { sumBrickRows } from './unrolled-bricks'
import {
  addMassStencil,
  buildCellMatrix,
  buildStiffnessStencil,
  coarsenMoments,
  coarsenWeights,
} from './unrolled-galerkin'

const MOMENT_BYTES: usize = 432
const STENCIL_BYTES: usize = 2016
const CELL_MATRIX_BYTES: usize = 4608

/** Puts element weights in their lanes: as they are, if `doubles` is given, and scaled and floored in single precision. */
export function placeWeights(
  task: i32,
  tasks: i32,
  count: i32,
  slots: usize,
  weights: usize,
  doubles: usize,
  singles: usize,
  scale: f64,
  floor: f64,
): void {
  for (let element = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); element < end; element++) {
    const slot = integerAt(slots, element)
    const weight = doubleAt(weights, element)
    if (doubles) setDouble(doubles, slot, weight)
    store<f32>(singles + <usize>slot * 4, <f32>(scale * weight < floor ? floor : scale * weight))
  }
}

export function invertBrickRowSums(
  task: i32,
  tasks: i32,
  first: i32,
  count: i32,
  cellRows: usize,
  weights: usize,
  masses: usize,
  likeSum: f32,
  lambda: f32,
  mu: f32,
  inverse: usize,
): void {
  for (
    let group = first + taskStart(count, task, tasks), end = first + taskStart(count, task + 1, tasks);
    group < end;
    group++
  ) {
    const out = inverse + <usize>group * 48
    sumBrickRows(
      cellRows + <usize>group * 16,
      weights,
      masses,
      f32x4.splat(likeSum),
      f32x4.splat(lambda + mu),
      f32x4.splat(abs(lambda - mu)),
      out,
    )
    for (let at = out; at < out + 48; at += 16) {
      const total = v128.load(at)
      v128.store(at, v128.and(f32x4.div(f32x4.splat(1), total), f32x4.gt(total, f32x4.splat(0))))
    }
  }
}

export function coarsen(
  task: i32,
  tasks: i32,
  first: i32,
  count: i32,
  children: usize,
  fromWeights: bool,
  fine: usize,
  moments: usize,
): void {
  for (
    let group = first + taskStart(count, task, tasks), end = first + taskStart(count, task + 1, tasks);
    group < end;
    group++
  ) {
    if (fromWeights) coarsenWeights(children + <usize>group * 108, fine, moments + <usize>group * MOMENT_BYTES)
    else coarsenMoments(children + <usize>group * 108, fine, moments + <usize>group * MOMENT_BYTES)
  }
}

export function buildStencils(
  task: i32,
  tasks: i32,
  first: i32,
  count: i32,
  cellRows: usize,
  moments: usize,
  masses: usize,
  lambda: f32,
  mu: f32,
  stencils: usize,
): void {
  for (
    let group = first + taskStart(count, task, tasks), end = first + taskStart(count, task + 1, tasks);
    group < end;
    group++
  ) {
    const out = stencils + <usize>group * STENCIL_BYTES
    buildStiffnessStencil(cellRows + <usize>group * 16, moments, out, f32x4.splat(lambda), f32x4.splat(mu))
    if (masses) addMassStencil(cellRows + <usize>group * 16, masses, out)
  }
}

/** out = 1 / √diagonal, or 0 where there is no node. */
export function stencilScales(task: i32, tasks: i32, first: i32, count: i32, stencils: usize, out: usize): void {
  for (
    let group = first + taskStart(count, task, tasks), end = first + taskStart(count, task + 1, tasks);
    group < end;
    group++
  )
    for (let component: usize = 0; component < 3; component++) {
      const diagonal = v128.load(stencils + <usize>group * STENCIL_BYTES + component * 64)
      const scale = f32x4.div(f32x4.splat(1), f32x4.sqrt(diagonal))
      v128.store(out + <usize>group * 48 + component * 16, v128.and(scale, f32x4.gt(diagonal, f32x4.splat(0))))
    }
}

function laneOf(moments: usize, slot: i32): usize {
  return moments + <usize>(slot >> 2) * MOMENT_BYTES + <usize>(slot & 3) * 4
}

export function buildCellMatrices(
  task: i32,
  tasks: i32,
  count: i32,
  slots: usize,
  moments: usize,
  masses: usize,
  lambda: f64,
  mu: f64,
  matrices: usize,
): void {
  for (let cell = taskStart(count, task, tasks), end = taskStart(count, task + 1, tasks); cell < end; cell++) {
    const slot = integerAt(slots, cell)
    // The first group is empty, and stands in for no mass.
    const mass = masses ? laneOf(masses, slot) : moments
    buildCellMatrix(
      laneOf(moments, slot),
      mass,
      matrices + <usize>cell * CELL_MATRIX_BYTES,
      f64x2.splat(lambda),
      f64x2.splat(mu),
    )
  }
}

// A spring has a 3 × 3 block, and a place: its node's i, j, k on the finest grid, and those of a brick that has the node.

function shapeValue(place: usize, depth: i32, corner: i32): f64 {
  let value = 1.0
  for (let axis = 0; axis < 3; axis++) {
    const local = <f64>(integerAt(place, axis) - ((integerAt(place, 3 + axis) >> depth) << depth)) / <f64>(1 << depth)
    value *= (corner >> axis) & 1 ? local : 1 - local
  }
  return value
}

/** The index, in a box of rows that are `width` long, of a corner of the coarse cell around a spring, with x ≫ shift. */
function boxIndex(place: usize, depth: i32, corner: i32, width: i32, height: i32, shift: i32): i32 {
  const row =
    (integerAt(place, 4) >> depth) + ((corner >> 1) & 1) + height * ((integerAt(place, 5) >> depth) + (corner >> 2))
  return row * width + (((integerAt(place, 3) >> depth) + (corner & 1)) >> shift)
}

/** stencils += Pᵀ springs P. Each task has every so-manyth plane of nodes. */
export function addStencilSprings(
  task: i32,
  tasks: i32,
  count: i32,
  places: usize,
  blocks: usize,
  depth: i32,
  groupAt: usize,
  width: i32,
  height: i32,
  stencils: usize,
): void {
  for (let place = places, block = blocks; place < places + <usize>count * 24; place += 24, block += 72)
    for (let i = 0; i < 8; i++) {
      if (((integerAt(place, 5) >> depth) + (i >> 2)) % tasks !== task) continue
      const own = shapeValue(place, depth, i)
      if (own === 0) continue
      const group = integerAt(groupAt, boxIndex(place, depth, i, width, height, 2))
      const lane = ((integerAt(place, 3) >> depth) + (i & 1)) & 3
      for (let j = i; j < 8; j++) {
        const weight = own * shapeValue(place, depth, j)
        if (weight === 0) continue
        const neighbor = (j & 1) - (i & 1) + 3 * (((j >> 1) & 1) - ((i >> 1) & 1)) + 9 * ((j >> 2) - (i >> 2))
        let at = stencils + <usize>group * STENCIL_BYTES + <usize>(neighbor * 144 + lane * 4)
        for (let entry = 0; entry < 9; entry++, at += 16)
          store<f32>(at, load<f32>(at) + <f32>(weight * doubleAt(block, entry)))
      }
    }
}

/** Each task has every so-manyth layer of cells. */
export function addCellSprings(
  task: i32,
  tasks: i32,
  count: i32,
  places: usize,
  blocks: usize,
  depth: i32,
  elementAt: usize,
  width: i32,
  height: i32,
  matrices: usize,
): void {
  for (let place = places, block = blocks; place < places + <usize>count * 24; place += 24, block += 72) {
    if ((integerAt(place, 5) >> depth) % tasks !== task) continue
    const matrix =
      matrices + <usize>integerAt(elementAt, boxIndex(place, depth, 0, width, height, 0)) * CELL_MATRIX_BYTES
    for (let i = 0; i < 8; i++) {
      const own = shapeValue(place, depth, i)
      for (let j = 0; j < 8 && own !== 0; j++) {
        const weight = own * shapeValue(place, depth, j)
        for (let a = 0; a < 3 && weight !== 0; a++)
          for (let b = 0; b < 3; b++)
            addDouble(matrix + <usize>((3 * i + a) * 24 + 3 * j + b) * 8, weight * doubleAt(block, 3 * a + b))
      }
    }
  }
}
