import { cornerNode, elementNodes, nodePosition, type GridMesh } from '../../../core/grid'
import { add, dot, scale, subtract, vec3At } from '../../../core/vector'
import { treeOf } from '../../../geometry/mesh/triangle-tree'
import type { Patch } from '../../boundary/patch'
import type { GridShape } from './grid-shape'
import { localCoordinates } from './locate'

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

/**
 * The nodes that stand for a held surface: those nearest to it, and those of cut elements that lie in line with it
 * beyond the part's edge. Left free, these would open a false crack just where a hole meets a plane of symmetry.
 */
export function supportNodes({ mesh, volumeFraction, surface }: GridShape, patch: Patch): Int32Array {
  const nodes = new Set(nearestNodes(mesh, patch))
  const { dimension, spacing } = mesh.grid
  const tried = new Set<number>()
  for (let i = 0; patch.kind === 'faces' && i < patch.count; i++) {
    const element = patch.elements[i]
    if (volumeFraction[element] > 0.999) continue
    const [position, normal] = [vec3At(patch.positions, i), vec3At(patch.normals, i)]
    for (const node of elementNodes(mesh, element)) {
      if (nodes.has(node) || tried.has(node)) continue
      const at = nodePosition(mesh, node)
      const height = dot(subtract(at, position), normal)
      if (Math.abs(height - 1e-4 * spacing[0]) > spacing[0] / 2) continue
      tried.add(node)
      // Just under the surface, and a little towards the sample, so that a node on the part's very edge is inside.
      const foot = add(subtract(at, scale(normal, height + 0.05 * spacing[0])), scale(subtract(position, at), 0.01))
      if (dimension === 2) foot[2] = spacing[2] / 2
      if (treeOf(surface).winding(foot) === 0) nodes.add(node)
    }
  }
  return Int32Array.from(nodes).sort()
}
