import type { SparseVector } from '../../algebra/types'
import { cornerCount, cornerNode, type GridMesh } from '../../core/grid'
import { add, scale, vec3At, type Vec3 } from '../../core/vector'
import type { SurfaceSamples } from '../../geometry/types'
import { elementNear, localCoordinates, shapeFunctions } from '../discretizations/grid/locate'

/** Points of the true surface, each placed in an element. */
export interface Patch extends SurfaceSamples {
  elements: Int32Array
  /** The sum of the weights: an area, a length or a count. */
  measure: number
  centroid: Vec3
}

/** `accept` may turn down a point, given the element it falls in and a position just under the surface. */
export function placeSamples(
  mesh: GridMesh,
  samples: SurfaceSamples,
  accept: (element: number, inside: Vec3) => boolean = () => true,
): Patch {
  const kept: number[] = []
  const elements: number[] = []
  let measure = 0
  let moment: Vec3 = [0, 0, 0]
  for (let i = 0; i < samples.count; i++) {
    const position = vec3At(samples.positions, i)
    // A face on a grid plane belongs to the cell behind it.
    const inside = add(position, scale(vec3At(samples.normals, i), -1e-3 * mesh.grid.spacing[0]))
    const element = elementNear(mesh, inside, 1)
    if (element < 0 || !accept(element, inside)) continue
    kept.push(i)
    elements.push(element)
    measure += samples.weights[i]
    moment = add(moment, scale(position, samples.weights[i]))
  }
  const pick = (values: Float64Array, width: number): Float64Array =>
    kept.length === samples.count
      ? values
      : new Float64Array(kept.length * width).map((_, i) => values[kept[Math.floor(i / width)] * width + (i % width)])
  return {
    kind: samples.kind,
    count: kept.length,
    positions: pick(samples.positions, 3),
    normals: pick(samples.normals, 3),
    weights: pick(samples.weights, 1),
    elements: Int32Array.from(elements),
    measure,
    centroid: scale(moment, 1 / measure),
  }
}

/** Calls `visit` with each node of a point's element, and the node's share of that point's area. */
function forEachNodeShare(mesh: GridMesh, patch: Patch, i: number, visit: (node: number, share: number) => void): void {
  shapeFunctions(mesh, patch.elements[i], vec3At(patch.positions, i)).forEach((value, corner) =>
    visit(cornerNode(mesh, patch.elements[i], corner), value * patch.weights[i]),
  )
}

export type Traction = (position: Vec3, normal: Vec3) => Vec3

/** Adds the consistent nodal forces of a traction, which have its resultant force and moment. */
export function addTraction(mesh: GridMesh, patch: Patch, traction: Traction, forces: Float64Array): void {
  const { dimension } = mesh.grid
  for (let i = 0; i < patch.count; i++) {
    const value = traction(vec3At(patch.positions, i), vec3At(patch.normals, i))
    forEachNodeShare(mesh, patch, i, (node, share) => {
      for (let axis = 0; axis < dimension; axis++) forces[node * dimension + axis] += share * value[axis]
    })
  }
}

/** Weights on nodes, whose sum with a nodal field is the field's mean over the patch. */
export function meanWeights(mesh: GridMesh, patch: Patch): SparseVector {
  const weights = new Map<number, number>()
  const gather = (node: number, share: number): void => {
    if (share !== 0) weights.set(node, (weights.get(node) ?? 0) + share / patch.measure)
  }
  for (let i = 0; i < patch.count; i++) forEachNodeShare(mesh, patch, i, gather)
  return { indices: Int32Array.from(weights.keys()), values: Float64Array.from(weights.values()) }
}

/** The nodes that lie nearest to some point of the patch. On average they lie on the true surface. */
export function nearestNodes(mesh: GridMesh, patch: Patch): Int32Array {
  const nodes = new Set<number>()
  for (let i = 0; i < patch.count; i++) {
    const local = localCoordinates(mesh, patch.elements[i], vec3At(patch.positions, i))
    let corner = 0
    for (let axis = 0; axis < mesh.grid.dimension; axis++) {
      // A surface midway between two layers of nodes takes the outer one, whatever the round-off.
      if (local[axis] + 1e-4 * patch.normals[3 * i + axis] > 0.5) corner |= 1 << axis
    }
    nodes.add(cornerNode(mesh, patch.elements[i], corner))
  }
  return Int32Array.from(nodes).sort()
}

/** The stretches of a patch whose elements share no node, such as the bores of a bolt pattern. */
export function splitPatch(mesh: GridMesh, patch: Patch): Patch[] {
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
  return labels.map((label) => placeSamples(mesh, patch, (element) => labelOf(element) === label))
}

/** One point, to be placed as a surface is. */
export function pointSamples(at: Vec3): SurfaceSamples {
  return {
    kind: 'points',
    count: 1,
    positions: Float64Array.from(at),
    normals: new Float64Array(3),
    weights: Float64Array.of(1),
  }
}
