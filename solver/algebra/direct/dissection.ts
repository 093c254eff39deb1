import { pointCounts, type GridMesh } from '../../core/grid'
import { gridGraph, type ElementGraph } from './element-graph'

/** A node of the elimination tree. Mesh nodes are named by their rank in the order of elimination. */
export interface Separator {
  /** It eliminates the ranks [first, end). */
  first: number
  end: number
  /** The later ranks that are coupled to these by then, ascending. */
  boundary: Int32Array
  /** Indices of separators, which are listed children first. */
  children: number[]
  /** The index of the first separator in its subtree. */
  firstDescendant: number
  depth: number
}

export interface Dissection {
  graph: ElementGraph
  separators: Separator[]
  /** The node of each rank, and the rank of each node. */
  order: Int32Array
  rank: Int32Array
  /** Elements sorted by the lowest rank among their nodes, and where each rank's elements start. */
  elements: Int32Array
  elementStarts: Int32Array
}

/** An order of elimination. Its separators have no boundaries yet. */
export type Ordering = Pick<Dissection, 'order' | 'separators'>

const LEAF_NODES = 12

function nodeCoordinates({ grid, points }: GridMesh): Int32Array[] {
  const [width, height] = pointCounts(grid)
  return [
    points.map((point) => point % width),
    points.map((point) => Math.floor(point / width) % height),
    points.map((point) => Math.floor(point / (width * height))),
  ].slice(0, grid.dimension)
}

/** The grid plane with the fewest nodes for the balance that it gives, if any has nodes on both sides. */
function bestCut(nodes: Int32Array, axes: Int32Array[], tally: Int32Array): { axis: Int32Array; at: number } | null {
  let best = null
  let lowestCost = Infinity
  for (const axis of axes) {
    let low = tally.length
    let high = 0
    for (let i = 0; i < nodes.length; i++) {
      const at = axis[nodes[i]]
      tally[at]++
      if (at < low) low = at
      if (at > high) high = at
    }
    for (let at = low, before = 0; at <= high; at++) {
      const after = nodes.length - before - tally[at]
      const cost = (tally[at] + 0.5) / (before * after)
      if (cost < lowestCost) {
        lowestCost = cost
        best = { axis, at }
      }
      before += tally[at]
      tally[at] = 0
    }
  }
  return best
}

/** Nested dissection by grid planes. No element spans a plane of nodes. */
function orderByPlanes(mesh: GridMesh): Ordering {
  const axes = nodeCoordinates(mesh)
  const order = mesh.points.map((_, node) => node)
  const copy = new Int32Array(order.length)
  const tally = new Int32Array(Math.max(...pointCounts(mesh.grid)))
  const separators: Separator[] = []
  const boundary = new Int32Array(0)

  function split(start: number, end: number, depth: number): number {
    const firstDescendant = separators.length
    const cut = end - start > LEAF_NODES ? bestCut(order.subarray(start, end), axes, tally) : null
    let first = start
    let children: number[] = []
    if (cut) {
      const { axis, at } = cut
      for (let i = start; i < end; i++) copy[i] = order[i]
      for (let i = start; i < end; i++) if (axis[copy[i]] < at) order[first++] = copy[i]
      const middle = first
      for (let i = start; i < end; i++) if (axis[copy[i]] > at) order[first++] = copy[i]
      for (let i = start, next = first; i < end; i++) if (axis[copy[i]] === at) order[next++] = copy[i]
      children = [split(start, middle, depth + 1), split(middle, first, depth + 1)]
    }
    return separators.push({ first, end, boundary, children, firstDescendant, depth }) - 1
  }

  split(0, order.length, 0)
  return { order, separators }
}

function sortElements(graph: ElementGraph, rank: Int32Array): Pick<Dissection, 'elements' | 'elementStarts'> {
  const lowest = new Int32Array(graph.elementCount).fill(graph.nodeCount)
  for (let element = 0; element < lowest.length; element++)
    for (let i = graph.nodeCountOf(element) - 1; i >= 0; i--)
      lowest[element] = Math.min(lowest[element], rank[graph.nodeOf(element, i)])
  const elementStarts = new Int32Array(graph.nodeCount + 1)
  for (const least of lowest) elementStarts[least]++
  for (let i = 1; i < elementStarts.length; i++) elementStarts[i] += elementStarts[i - 1]
  const elements = new Int32Array(graph.elementCount)
  for (let element = graph.elementCount - 1; element >= 0; element--)
    elements[--elementStarts[lowest[element]]] = element
  return { elements, elementStarts }
}

/** Symbolic factorization: the structure of the factor under an ordering. */
export function analyzeOrdering(graph: ElementGraph, { order, separators }: Ordering): Dissection {
  const rank = new Int32Array(order.length)
  order.forEach((node, position) => (rank[node] = position))
  const { elements, elementStarts } = sortElements(graph, rank)
  const seenBy = new Int32Array(order.length).fill(-1)
  const found = new Int32Array(order.length)
  separators.forEach((separator, index) => {
    let count = 0
    const visit = (neighbor: number): void => {
      if (neighbor < separator.end || seenBy[neighbor] === index) return
      seenBy[neighbor] = index
      found[count++] = neighbor
    }
    for (const child of separator.children) separators[child].boundary.forEach(visit)
    for (let i = elementStarts[separator.first]; i < elementStarts[separator.end]; i++)
      for (let c = graph.nodeCountOf(elements[i]) - 1; c >= 0; c--) visit(rank[graph.nodeOf(elements[i], c)])
    separator.boundary = found.slice(0, count).sort()
  })
  return { graph, separators, order, rank, elements, elementStarts }
}

export const dissect = (mesh: GridMesh, unknownsPerNode: number = mesh.grid.dimension): Dissection =>
  analyzeOrdering(gridGraph(mesh, unknownsPerNode), orderByPlanes(mesh))
