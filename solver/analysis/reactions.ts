import { nodePosition } from '../core/grid'
import { add, cross, dot, norm, scale, subtract, type Vec3 } from '../core/vector'
import type { Structure } from '../model/structure'
import type { Restraint } from '../model/supports'

/** What a support does to the part. In 2D, vectors have two coordinates and the moment is one number. */
export interface Reaction {
  region: string
  /** The centroid of the supported surface, about which the moment is taken. */
  at: number[]
  force: number[]
  moment: number[] | number
}

/** `imbalance` is internal less applied force. Where supports share a node, the first takes what it can carry. */
export function findReactions(structure: Structure, restraint: Restraint, imbalance: Float64Array): Reaction[] {
  const { mesh } = structure
  const { dimension } = mesh.grid
  const claimed = new Map<number, Vec3[]>()
  return restraint.supports.map(({ region, centroid, nodes, directions }) => {
    let force: Vec3 = [0, 0, 0]
    let moment: Vec3 = [0, 0, 0]
    for (const node of nodes) {
      const first = node * dimension
      const whole: Vec3 = [imbalance[first], imbalance[first + 1], dimension === 3 ? imbalance[first + 2] : 0]
      const taken = claimed.get(node) ?? []
      claimed.set(node, taken)
      for (const direction of directions) {
        const fresh = taken.reduce((rest, unit) => subtract(rest, scale(unit, dot(unit, rest))), direction)
        if (norm(fresh) < 1e-6) continue
        const unit = scale(fresh, 1 / norm(fresh))
        taken.push(unit)
        const piece = scale(unit, dot(unit, whole))
        force = add(force, piece)
        moment = add(moment, cross(subtract(nodePosition(mesh, node), centroid), piece))
      }
    }
    const [at, total] = [centroid, force].map((vector) => vector.slice(0, dimension))
    return { region, at, force: total, moment: dimension === 3 ? moment : moment[2] }
  })
}
