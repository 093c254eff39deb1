import type { Vec3 } from '../../../core/vector'
import { DisjointSets } from '../../../geometry/mesh/topology'
import type { Cell } from './octree'
import type { Serendipity } from './serendipity'

/** Two elements that are joined through a face of the first one's cell. */
export interface Joint {
  first: number
  second: number
  axis: number
  side: number
  points: Vec3[]
}

/** The nodes that an element depends on, and node after node, the factor of each monomial in its shape function. */
export interface ElementBasis {
  nodes: number[]
  basis: Float64Array
}

/** A node of a smaller cell that follows the field of a larger one. */
interface HangingNode {
  slot: number
  master: number
  weights: Float64Array
}

/**
 * Gives each element nodes of its own, and then merges those that the material joins. So the two sides of a gap keep
 * separate nodes, even inside one cell. Hanging nodes are replaced by their masters. Positions are in design elements.
 */
export function numberNodes(
  element: Serendipity,
  cells: Cell[],
  joints: Joint[],
): { positions: Vec3[]; bases: ElementBasis[] } {
  const { count, nodes, coefficients } = element
  const slots = new DisjointSets(count * cells.length)
  const seenFrom = (from: number, node: number, to: number): Vec3 =>
    cells[to].toLocal(cells[from].fromLocal(nodes[node]))
  const weightsAt = new Map<number, Float64Array>()
  const hanging: HangingNode[] = []
  for (const { first, second, axis, side } of joints)
    for (let node = 0; node < count; node++) {
      if (nodes[node][axis] !== side) continue
      const local = seenFrom(first, node, second)
      const twin = element.nodeAt(local)
      if (twin >= 0) {
        slots.join(count * first + node, count * second + twin)
        continue
      }
      const key = 2 * local[0] + 10 * local[1] + 50 * local[2]
      if (!weightsAt.has(key)) weightsAt.set(key, element.shapeFunctions(local))
      hanging.push({ slot: count * first + node, master: second, weights: weightsAt.get(key)! })
    }

  // A node that hangs on two elements makes them agree. Their nodes can only hang on larger cells, which come later.
  const followed = new Map<number, HangingNode>()
  for (const each of hanging.sort((a, b) => cells[a.master].size - cells[b.master].size)) {
    const earlier = followed.get(slots.find(each.slot))
    if (!earlier) followed.set(slots.find(each.slot), each)
    else if (earlier.master !== each.master)
      each.weights.forEach((weight, node) => {
        if (weight === 0) return
        const twin = element.nodeAt(seenFrom(each.master, node, earlier.master))
        slots.join(count * each.master + node, count * earlier.master + twin)
      })
  }

  const positions: Vec3[] = []
  const numbers = new Int32Array(count * cells.length).fill(-1)
  const numberOf = (root: number): number => {
    if (numbers[root] < 0)
      numbers[root] = positions.push(cells[Math.floor(root / count)].fromLocal(nodes[root % count])) - 1
    return numbers[root]
  }
  const bases = cells.map((_, e): ElementBasis => {
    const roots = nodes.map((_, node) => slots.find(count * e + node))
    if (!roots.some((root) => followed.has(root))) return { nodes: roots.map(numberOf), basis: coefficients }
    const [own, basis]: number[][] = [[], []]
    const addShare = (root: number, share: number, node: number): void => {
      const hung = followed.get(root)
      for (let other = 0; hung && other < count; other++)
        if (hung.weights[other] !== 0)
          addShare(slots.find(count * hung.master + other), share * hung.weights[other], node)
      if (hung) return
      let row = own.indexOf(numberOf(root))
      if (row < 0) row = own.push(numberOf(root)) - 1
      for (let p = 0; p < count; p++)
        basis[count * row + p] = (basis[count * row + p] ?? 0) + share * coefficients[count * node + p]
    }
    roots.forEach((root, node) => addShare(root, 1, node))
    return { nodes: own, basis: new Float64Array(basis) }
  })
  return { positions, bases }
}
