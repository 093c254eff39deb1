import type { SparseVector } from '../../../algebra/types'
import { cornerCount, cornerNode, elementCenter, elementNodes, type GridMesh } from '../../../core/grid'
import { add, scale, vec3At, type Vec3 } from '../../../core/vector'
import type { SurfaceSamples } from '../../../geometry/types'
import { patchOf, type Patch, type Traction } from '../../boundary/patch'
import type { Integrals } from '../discretization'
import type { GridShape } from './grid-shape'
import { elementNear, pointWeights, shapeFunctions } from './locate'
import { nearestNodes, supportNodes } from './support-nodes'

/** An exported shape reaches a point of the design space where it keeps this much of the element there. */
const MIN_KEPT_FRACTION = 0.25

/** A face on a grid plane belongs to the cell behind it. */
const justInside = ({ grid }: GridMesh, { positions, normals }: SurfaceSamples, i: number): Vec3 =>
  add(vec3At(positions, i), scale(vec3At(normals, i), -1e-3 * grid.spacing[0]))

export const placeSamples = (mesh: GridMesh, samples: SurfaceSamples): Patch =>
  patchOf(samples, (i) => elementNear(mesh, justInside(mesh, samples, i), 1))

/** Integrals on the design grid. `designSpace` is given where the shape was cut from it. */
export class GridIntegrals implements Integrals {
  private readonly mesh: GridMesh

  constructor(
    private readonly shape: GridShape,
    private readonly designSpace?: GridShape,
  ) {
    this.mesh = shape.mesh
  }

  place(samples: SurfaceSamples): Patch {
    const { mesh, shape, designSpace } = this
    if (!designSpace) return placeSamples(mesh, samples)
    return patchOf(samples, (i) => {
      const inside = justInside(mesh, samples, i)
      const before = elementNear(designSpace.mesh, inside, 1)
      const after = before < 0 ? -1 : mesh.elementAt[designSpace.mesh.cells[before]]
      const isKept = after >= 0 && shape.volumeFraction[after] >= MIN_KEPT_FRACTION * designSpace.volumeFraction[before]
      return isKept ? elementNear(mesh, inside, 1) : -1
    })
  }

  split(patch: Patch): Patch[] {
    const { mesh } = this
    const corners = cornerCount(mesh.grid)
    const parent = new Int32Array(mesh.nodeCount).map((_, node) => node)
    const rootOf = (node: number): number => {
      while (parent[node] !== node) node = parent[node] = parent[parent[node]]
      return node
    }
    const labelOf = (element: number): number => rootOf(cornerNode(mesh, element, 0))
    const elements = [...new Set(patch.elements)]
    for (const element of elements) {
      for (let c = 1; c < corners; c++) parent[rootOf(cornerNode(mesh, element, c))] = labelOf(element)
    }
    const labels = [...new Set(elements.map(labelOf))]
    return labels.map((label) => patchOf(patch, (i) => (labelOf(patch.elements[i]) === label ? patch.elements[i] : -1)))
  }

  /** Calls `visit` with each node of a sample's element, and the node's part of that sample's area. */
  private forEachNodeWeight(patch: Patch, i: number, visit: (node: number, weight: number) => void): void {
    shapeFunctions(this.mesh, patch.elements[i], vec3At(patch.positions, i)).forEach((value, corner) =>
      visit(cornerNode(this.mesh, patch.elements[i], corner), value * patch.weights[i]),
    )
  }

  addTraction(patch: Patch, traction: Traction, forces: Float64Array): void {
    const { dimension } = this.mesh.grid
    for (let i = 0; i < patch.count; i++) {
      const value = traction(vec3At(patch.positions, i), vec3At(patch.normals, i))
      this.forEachNodeWeight(patch, i, (node, weight) => {
        for (let axis = 0; axis < dimension; axis++) forces[node * dimension + axis] += weight * value[axis]
      })
    }
  }

  meanWeights(patch: Patch): SparseVector {
    const weights = new Map<number, number>()
    const gather = (node: number, weight: number): void => {
      if (weight !== 0) weights.set(node, (weights.get(node) ?? 0) + weight / patch.measure)
    }
    for (let i = 0; i < patch.count; i++) this.forEachNodeWeight(patch, i, gather)
    return { indices: Int32Array.from(weights.keys()), values: Float64Array.from(weights.values()) }
  }

  pointWeights(point: Vec3): SparseVector | undefined {
    return pointWeights(this.mesh, point)
  }

  sampleWeights(patch: Patch): SparseVector[] {
    const one = Float64Array.of(1)
    return Array.from(nearestNodes(this.mesh, patch), (node) => ({ indices: Int32Array.of(node), values: one }))
  }

  volumeWeights(takes: (center: Vec3) => boolean): SparseVector | undefined {
    const { mesh, volumeFraction } = this.shape
    const weights = new Map<number, number>()
    let total = 0
    for (let element = 0; element < mesh.elementCount; element++) {
      if (!takes(elementCenter(mesh, element))) continue
      for (const node of elementNodes(mesh, element)) {
        weights.set(node, (weights.get(node) ?? 0) + volumeFraction[element])
        total += volumeFraction[element]
      }
    }
    if (total === 0) return undefined
    return {
      indices: Int32Array.from(weights.keys()),
      values: Float64Array.from(weights.values(), (value) => value / total),
    }
  }

  supportNodes(patch: Patch): Int32Array {
    return supportNodes(this.shape, patch)
  }
}
