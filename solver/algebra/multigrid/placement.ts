import { pointCounts, unravel, type GridMesh } from '../../core/grid'
import type { Vec3 } from '../../core/vector'
import type { Arena } from '../../runtime/heap'
import { Layout, positionOf } from './layout'

/** Rows run along the first axis and threads share the last, so a clearly shortest axis goes in the middle. */
function orderAxes([nx, ny, nz]: Vec3): Vec3 {
  if (Math.min(nx, nz) > 0.6 * ny) return [0, 1, 2]
  return nx < nz ? [1, 0, 2] : [0, 2, 1]
}

/** Calls `visit` with the indices, along `axes`, of ascending entries of a box. */
function forEachEntry(
  entries: Int32Array,
  counts: Vec3,
  axes: Vec3,
  visit: (i: number, j: number, k: number, index: number) => void,
): void {
  const [first, second, third] = axes
  let at: Vec3 = [0, 0, 0]
  for (let index = 0, rowStart = 0; index < entries.length; index++) {
    if (entries[index] - rowStart >= counts[0]) {
      at = unravel(entries[index], counts)
      rowStart = entries[index] - at[0]
    }
    at[0] = entries[index] - rowStart
    visit(at[first], at[second], at[third], index)
  }
}

/** Where a mesh's nodes and elements are on the finest level. Isotropic cubes do not mind that its axes are reordered. */
export class Placement {
  readonly layout: Layout
  /** The mesh's axis for each of the level's. The order is its own inverse. */
  readonly axes: Vec3
  readonly nodePositions: Int32Array
  readonly elementSlots: Int32Array

  constructor(
    readonly mesh: GridMesh,
    arena: Arena,
  ) {
    const { counts } = mesh.grid
    const axes = (this.axes = orderAxes(counts))
    const ordered = axes.map((axis) => counts[axis]) as Vec3
    const layout = (this.layout = Layout.ofCells(ordered, (visit) => forEachEntry(mesh.cells, counts, axes, visit)))
    const positions = (this.nodePositions = arena.integers(mesh.nodeCount))
    const slots = (this.elementSlots = arena.integers(mesh.elementCount))
    forEachEntry(
      mesh.points,
      pointCounts(mesh.grid),
      axes,
      (i, j, k, node) => (positions[node] = positionOf(layout.slot(i, j, k))),
    )
    forEachEntry(mesh.cells, counts, axes, (i, j, k, element) => (slots[element] = layout.slot(i, j, k)))
  }

  position(unknown: number): number {
    return this.nodePositions[Math.floor(unknown / 3)] + 4 * this.axes[unknown % 3]
  }

  /** For each node, its indices and those of one of its elements, along the level's axes. */
  places(nodes: number[]): Int32Array {
    const { grid, points, elementAt } = this.mesh
    const [nx, ny, nz] = grid.counts
    const places = new Int32Array(6 * nodes.length)
    nodes.forEach((node, index) => {
      const point = unravel(points[node], pointCounts(grid))
      for (let corner = 0; corner < 8; corner++) {
        const [i, j, k] = [point[0] - (corner & 1), point[1] - ((corner >> 1) & 1), point[2] - (corner >> 2)]
        if (Math.min(i, j, k) < 0 || i === nx || j === ny || k === nz || elementAt[i + nx * (j + ny * k)] < 0) continue
        places.set(
          [point, [i, j, k]].flatMap((indices) => this.axes.map((axis) => indices[axis])),
          6 * index,
        )
        break
      }
    })
    return places
  }
}
