import { cornerCount, cornerNode, nodePosition, type GridMesh } from '../../../core/grid'
import { subtract, vec3At } from '../../../core/vector'
import type { Boundary } from './boundary'
import { facingOf, type StressPoints } from './stress-points'

/** Carries results from the stress points to the design grid, on which they are drawn and written. */
export class GridViews {
  /** What each point adds to its design element's mean. Of a wall's two sides, one is shown. */
  private readonly shares: Float64Array
  /** For each node, the nearest point of one of its elements. */
  private readonly anchors: Int32Array

  constructor(
    private readonly boundary: Boundary,
    private readonly mesh: GridMesh,
    private readonly points: StressPoints,
  ) {
    const { shownIn, surfaceCount, areas, normals, positions } = points
    const slotOf = (point: number): number => 6 * shownIn[point] + facingOf(vec3At(normals, point))
    const totals = new Map<number, number>()
    for (let point = 0; point < surfaceCount; point++)
      totals.set(slotOf(point), (totals.get(slotOf(point)) ?? 0) + areas[point])
    const weight = (slot: number): number => (totals.get(slot) ?? 0) * (1 + (slot % 6) / 100)
    this.shares = new Float64Array(points.count)
    this.anchors = new Int32Array(mesh.nodeCount)
    const nearest = new Float32Array(mesh.nodeCount).fill(Infinity)
    shownIn.forEach((element, point) => {
      if (element < 0) return
      const own = point < surfaceCount ? slotOf(point) : undefined
      if (own === undefined) this.shares[point] = 1
      else if ([0, 1, 2, 3, 4, 5].every((facing) => weight(6 * element + facing) <= weight(own)))
        this.shares[point] = areas[point] / totals.get(own)!
      const at = boundary.toPart(vec3At(positions, point))
      for (let corner = 0; corner < cornerCount(mesh.grid); corner++) {
        const node = cornerNode(mesh, element, corner)
        if (own === undefined && nearest[node] < Infinity) continue
        const [x, y, z] = subtract(nodePosition(mesh, node), at)
        if (x * x + y * y + z * z >= nearest[node]) continue
        nearest[node] = x * x + y * y + z * z
        this.anchors[node] = point
      }
    })
  }

  field(values: ArrayLike<number>): Float32Array {
    const { shares, points, mesh } = this
    const width = values.length / points.count
    const shown = new Float32Array(width * mesh.elementCount)
    for (let point = 0; point < shares.length; point++)
      for (let c = 0; shares[point] > 0 && c < width; c++)
        shown[width * points.shownIn[point] + c] += shares[point] * values[width * point + c]
    return shown
  }

  /** Nodes may lie outside the material, so they go on from the displacement and its gradient at a point inside. */
  nodal(displacements: Float64Array, gradients: Float64Array): Float32Array {
    const { mesh, anchors, boundary, points } = this
    const { dimension } = mesh.grid
    const shown = new Float32Array(dimension * mesh.nodeCount)
    anchors.forEach((point, node) => {
      const arm = subtract(nodePosition(mesh, node), boundary.toPart(vec3At(points.positions, point)))
      for (let i = 0, at = dimension * point; i < dimension; i++, at++) {
        let value = displacements[at]
        for (let j = 0; j < dimension; j++) value += gradients[dimension * at + j] * arm[j]
        shown[dimension * node + i] = value
      }
    })
    return shown
  }
}
