import { unravel, type Grid, type GridMesh } from '../../core/grid'
import { dot, norm, scale, subtract, type Vec3 } from '../../core/vector'

/** In elements: how far away an element's support may be, where the build direction is along no axis. */
const LONGEST_SUPPORT = 2.5

/** Support s of an element is (1 − fraction) of `near[s]` and the rest of `far[s]`. Either may be −1, for none. */
export type SupportVisitor = (element: number, near: Int32Array, far: Int32Array, fraction: number) => void

/** Visits every element above the build plate, from the plate up or from the top down. */
export type Supports = (isUpward: boolean, visit: SupportVisitor) => void

/** The grid seen as layers from the build plate up, each with coordinates i and j. */
export class Layers {
  readonly count: number
  readonly width: number
  readonly depth: number
  private readonly strides: number[]
  private readonly first: number

  constructor({ counts }: Grid, axis: number, sign: number) {
    const [u, v] = [0, 1, 2].filter((other) => other !== axis)
    const strides = [1, counts[0], counts[0] * counts[1]]
    ;[this.count, this.width, this.depth] = [counts[axis], counts[u], counts[v]]
    this.strides = [sign * strides[axis], strides[u], strides[v]]
    this.first = sign > 0 ? 0 : (counts[axis] - 1) * strides[axis]
  }

  /** -1 outside the grid. */
  cell(layer: number, i: number, j: number): number {
    if (i < 0 || j < 0 || i >= this.width || j >= this.depth) return -1
    return this.first + layer * this.strides[0] + i * this.strides[1] + j * this.strides[2]
  }

  forEachIn(layer: number, visit: (cell: number, i: number, j: number) => void): void {
    for (let j = 0; j < this.depth; j++) for (let i = 0; i < this.width; i++) visit(this.cell(layer, i, j), i, j)
  }
}

/** Straight below, and at the overhang's reach along each axis. */
export function supportsInLayers({ grid, elementAt }: GridMesh, layers: Layers, reach: () => number): Supports {
  const sideways = [
    [0, 0],
    [1, 0],
    [-1, 0],
    [0, 1],
    [0, -1],
  ].slice(0, 2 * grid.dimension - 1)
  const [near, far] = [0, 1].map(() => new Int32Array(sideways.length))
  return (isUpward, visit) => {
    const whole = Math.floor(reach())
    const fraction = reach() - whole
    for (let step = 1; step < layers.count; step++) {
      const layer = isUpward ? step : layers.count - step
      layers.forEachIn(layer, (cell, i, j) => {
        if (elementAt[cell] < 0) return
        sideways.forEach(([di, dj], s) => {
          near[s] = elementAt[layers.cell(layer - 1, i + di * whole, j + dj * whole)] ?? -1
          far[s] = elementAt[layers.cell(layer - 1, i + di * (whole + 1), j + dj * (whole + 1))] ?? -1
        })
        visit(elementAt[cell], near, far, fraction)
      })
    }
  }
}

/** The steps to lower cells within a length, each with how far it falls and how far it goes sideways. */
export function stepsDown(
  { dimension }: Grid,
  up: Vec3,
  length: number,
): { step: Vec3; fall: number; aside: number }[] {
  const span = Math.floor(length)
  const side = 2 * span + 1
  return Array.from({ length: side ** dimension }, (_, i) => {
    const step = unravel(i, [side, side, side]).map((index, axis) => (axis < dimension ? index - span : 0)) as Vec3
    const fall = -dot(step, up)
    return { step, fall, aside: norm(subtract(step, scale(up, -fall))) }
  }).filter(({ step, fall }) => fall > 0.1 && norm(step) <= length)
}

/** −1 outside the grid. */
export function cellAfter({ counts }: Grid, from: Vec3, step: Vec3): number {
  const [i, j, k] = [from[0] + step[0], from[1] + step[1], from[2] + step[2]]
  const isInside = i >= 0 && j >= 0 && k >= 0 && i < counts[0] && j < counts[1] && k < counts[2]
  return isInside ? i + counts[0] * (j + counts[1] * k) : -1
}

/** Cells from the lowest up, without those within an element of the plate that the lowest stands on. */
export function abovePlate({ counts }: Grid, cells: ArrayLike<number>, up: Vec3): { cell: number; at: Vec3 }[] {
  const all = Array.from(cells, (cell) => ({ cell, at: unravel(cell, counts) })).sort(
    (a, b) => dot(a.at, up) - dot(b.at, up),
  )
  return all.filter(({ at }) => dot(subtract(at, all[0].at), up) >= 1)
}

/** For any build direction: the cells nearby within the cone of the overhang, and always the one most nearly below. */
export function supportsInCone({ grid, cells, elementAt }: GridMesh, up: Vec3, reach: () => number): Supports {
  const order = abovePlate(grid, cells, up)
  const all = stepsDown(grid, up, LONGEST_SUPPORT).sort((a, b) => a.aside / a.fall - b.aside / b.fall)
  return (isUpward, visit) => {
    const steps = all.filter(({ fall, aside }, i) => i === 0 || aside <= reach() * fall + 1e-9)
    const near = new Int32Array(steps.length)
    for (const { cell, at } of isUpward ? order : order.toReversed()) {
      steps.forEach(({ step }, s) => (near[s] = elementAt[cellAfter(grid, at, step)] ?? -1))
      visit(elementAt[cell], near, near, 0)
    }
  }
}
