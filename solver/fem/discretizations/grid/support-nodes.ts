import { elementNodes, nodePosition } from '../../../core/grid'
import { add, dot, scale, subtract, vec3At } from '../../../core/vector'
import { treeOf } from '../../../geometry/mesh/triangle-tree'
import { nearestNodes, type Patch } from '../../boundary/patch'
import type { Structure } from '../../structure'

/**
 * The nodes that stand for a held surface: those nearest to it, and those of cut elements that lie in line with it
 * beyond the part's edge. Left free, these would open a false crack just where a hole meets a plane of symmetry.
 */
export function heldNodes({ mesh, share, surface }: Structure, patch: Patch): Int32Array {
  const nodes = new Set(nearestNodes(mesh, patch))
  const { dimension, spacing } = mesh.grid
  const tried = new Set<number>()
  for (let i = 0; patch.kind === 'faces' && i < patch.count; i++) {
    const element = patch.elements[i]
    if (share[element] > 0.999) continue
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
