import type { Vec3 } from '../../core/vector'
import type { Vec2 } from '../mesh/polygon'
import { CUBE_SIDES } from '../mesh/primitives'
import type { TriangleMesh } from '../types'

// A cube's edge is numbered 3 · its lower corner + its axis.
const edgeBetween = (a: number, b: number): number => 3 * (a & b) + ((a ^ b) >> 1)

/**
 * Where the level crosses a square whose corners are listed anticlockwise, as pairs of edges with the material on
 * the right. Material on one diagonal is always joined, so that neighbouring cubes agree and struts do not break.
 */
function crossSquare(corners: number[], pattern: number): [number, number][] {
  const isInside = (i: number): boolean => ((pattern >> corners[i & 3]) & 1) === 1
  const edgeAfter = (i: number): number => edgeBetween(corners[i & 3], corners[(i + 1) & 3])
  return [0, 1, 2, 3]
    .filter((i) => isInside(i) && !isInside(i + 1))
    .map((leaving) => {
      let entering = leaving + 1
      while (!isInside(entering + 1)) entering++
      return [edgeAfter(entering), edgeAfter(leaving)]
    })
}

/** The shortest triangulation of a loop of edges with no diagonal in a side, where the next cube might have it too. */
function spanLoop(loop: number[]): { length: number; triangles: number[] } {
  const middle = (edge: number): number[] =>
    [0, 1, 2].map((axis) => (axis === edge % 3 ? 0.5 : ((edge / 3) >> axis) & 1))
  const points = loop.map(middle)
  const span = (from: number, to: number): { length: number; triangles: number[] } => {
    if (to - from === 1) return { length: 0, triangles: [] }
    let best = { length: Infinity, triangles: [] as number[] }
    const isInSide = points[from].some((value, axis) => value !== 0.5 && value === points[to][axis])
    if (isInSide && to - from < loop.length - 1) return best
    const chord = Math.hypot(...points[from].map((value, axis) => value - points[to][axis]))
    for (let apex = from + 1; apex < to; apex++) {
      const [left, right] = [span(from, apex), span(apex, to)]
      const length = chord + left.length + right.length
      if (length >= best.length) continue
      best = { length, triangles: [...left.triangles, ...right.triangles, loop[from], loop[apex], loop[to]] }
    }
    return best
  }
  return span(0, loop.length - 1)
}

const cubeCases = new Array<number[] | undefined>(256).fill(undefined)

function triangulateCube(pattern: number): number[] {
  const next = new Map(CUBE_SIDES.flatMap((side) => crossSquare(side, pattern)))
  return traceLoops(next).flatMap((loop) => spanLoop(loop).triangles)
}

/** Empties a map from each member to the next into its cycles. */
export function traceLoops(next: Map<number, number>): number[][] {
  const loops: number[][] = []
  for (const start of next.keys()) {
    const loop: number[] = []
    for (let at = start; next.has(at);) {
      loop.push(at)
      const following = next.get(at)!
      next.delete(at)
      at = following
    }
    loops.push(loop)
  }
  return loops
}

/** Kept off the samples themselves, where several vertices would coincide. */
const crossing = (from: number, to: number, level: number): number =>
  Math.max(0.01, Math.min(0.99, (level - from) / (to - from) || 0.5))

/**
 * The closed, manifold surface around the samples above `level`, with sample (i, j, k) at (i + ½, j + ½, k + ½).
 * The outermost samples must not be above the level.
 */
export function marchCubes(values: Float32Array, [nx, ny, nz]: Vec3, level: number): TriangleMesh {
  const layer = nx * ny
  const strides = [1, nx, layer]
  const positions: number[] = []
  const triangles: number[] = []
  // The vertex on each of a sample's three edges, for this layer and the one below, and the pattern of its square.
  const vertices = new Int32Array(6 * layer)
  const squares = new Uint8Array(layer)
  const offsets = new Int32Array(24)
  // A cube is named by its last corner. Only the three edges there have not been met before.
  const addCube = (i: number, j: number, k: number, pattern: number): void => {
    const index = i + nx * j + layer * k
    const first = 3 * (i - 1 + nx * (j - 1))
    for (let axis = 0; axis < 3; axis++) {
      const corner = 7 - (1 << axis)
      if (((pattern >> corner) & 1) === pattern >> 7) continue
      const back = crossing(values[index], values[index - strides[axis]], level)
      vertices[first + offsets[3 * corner + axis]] = positions.length / 3
      positions.push(i + 0.5, j + 0.5, k + 0.5)
      positions[positions.length - 3 + axis] -= back
    }
    const edges = (cubeCases[pattern] ??= triangulateCube(pattern))
    for (let corner = 0; corner < edges.length; corner++) triangles.push(vertices[first + offsets[edges[corner]]])
  }
  const scanRow = (j: number, k: number): void => {
    for (let i = 1, at = j * nx + 1, square = 0; i < nx; i++, at++) {
      const index = k * layer + at
      square = ((square >> 1) & 5) | (values[index - nx] > level ? 2 : 0) | (values[index] > level ? 8 : 0)
      const pattern = squares[at] | (square << 4)
      squares[at] = square
      if (pattern !== 0 && pattern !== 255) addCube(i, j, k, pattern)
    }
  }
  for (let k = 1; k < nz; k++) {
    for (let edge = 0; edge < offsets.length; edge++) {
      const corner = (edge / 3) | 0
      const slab = (k + 1 + (corner >> 2)) & 1
      offsets[edge] = 3 * (layer * slab + (corner & 1) + nx * ((corner >> 1) & 1)) + (edge % 3)
    }
    for (let j = 1; j < ny; j++) scanRow(j, k)
  }
  return { positions: new Float64Array(positions), triangles: new Uint32Array(triangles) }
}

/** The same in a plane: closed loops, anticlockwise around material. */
export function marchSquares(values: Float32Array, [nx, ny]: Vec3, level: number): Vec2[][] {
  const cases = Array.from({ length: 16 }, (_, pattern) => crossSquare([0, 1, 3, 2], pattern))
  const next = new Map<number, number>()
  for (let at = 0; at < nx * (ny - 1) - 1; at++) {
    const sampleAt = (corner: number): number => at + (corner & 1) + nx * (corner >> 1)
    let pattern = 0
    for (let corner = 0; corner < 4; corner++) if (values[sampleAt(corner)] > level) pattern |= 1 << corner
    for (const pair of cases[pattern]) {
      const [to, from] = pair.map((edge) => 2 * sampleAt((edge / 3) | 0) + (edge % 3))
      next.set(from, to)
    }
  }
  return traceLoops(next).map((loop) =>
    loop.map((edge) => {
      const [at, axis] = [edge >> 1, edge & 1]
      const point: Vec2 = [(at % nx) + 0.5, Math.floor(at / nx) + 0.5]
      point[axis] += crossing(values[at], values[at + (axis === 0 ? 1 : nx)], level)
      return point
    }),
  )
}
