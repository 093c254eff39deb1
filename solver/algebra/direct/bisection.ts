import type { Ordering, Separator } from './dissection'
import type { ElementGraph } from './element-graph'

/**
 * Nested dissection of any mesh. The elements are parted by the plane that cuts the fewest nodes for the balance that
 * it gives. `centers` has the coordinate of each element on each axis.
 */
export function orderByBisection(graph: ElementGraph, centers: Float64Array[]): Ordering {
  const starts = new Int32Array(graph.elementCount + 1)
  for (let e = 0; e < graph.elementCount; e++) starts[e + 1] = starts[e] + graph.nodeCountOf(e)
  const nodes = new Int32Array(starts[graph.elementCount])
  for (let e = 0; e < graph.elementCount; e++)
    for (let k = starts[e]; k < starts[e + 1]; k++) nodes[k] = graph.nodeOf(e, k - starts[e])
  const [earliest, latest] = [new Int32Array(graph.nodeCount), new Int32Array(graph.nodeCount)]
  const isTaken = new Uint8Array(graph.nodeCount)
  const order: number[] = []
  const separators: Separator[] = []

  /** The nodes that no separator has taken, with the first and the last place in the list at which each is used. */
  function spans(elements: Int32Array): number[] {
    const found: number[] = []
    for (const e of elements) for (let k = starts[e]; k < starts[e + 1]; k++) earliest[nodes[k]] = -1
    for (let place = 0; place < elements.length; place++)
      for (let k = starts[elements[place]]; k < starts[elements[place] + 1]; k++) {
        const node = nodes[k]
        latest[node] = place
        if (isTaken[node] || earliest[node] >= 0) continue
        earliest[node] = place
        found.push(node)
      }
    return found
  }

  function bestCut(lists: Int32Array[]): { axis: number; at: number } | undefined {
    let best: { axis: number; at: number } | undefined
    let lowestCost = Infinity
    lists.forEach((list, axis) => {
      const steps = new Int32Array(list.length + 1)
      for (const node of spans(list)) {
        steps[earliest[node] + 1]++
        steps[latest[node] + 1]--
      }
      for (let at = 1, cut = 0; at < list.length; at++) {
        cut += steps[at]
        const cost = (cut + 1) / (at * (list.length - at))
        if (cost < lowestCost && centers[axis][list[at - 1]] < centers[axis][list[at]])
          [best, lowestCost] = [{ axis, at }, cost]
      }
    })
    return best
  }

  /** `lists` are the same elements, sorted along each axis. */
  function split(lists: Int32Array[], depth: number): number {
    const firstDescendant = separators.length
    const cut = lists[0].length > 2 ? bestCut(lists) : undefined
    const own = spans(lists[cut?.axis ?? 0]).filter(
      (node) => !cut || (earliest[node] < cut.at && latest[node] >= cut.at),
    )
    for (const node of own) isTaken[node] = 1
    const isLow = (e: number): boolean => centers[cut!.axis][e] < centers[cut!.axis][lists[cut!.axis][cut!.at]]
    const children = (cut ? [true, false] : []).map((side) =>
      split(
        lists.map((list) => list.filter((e) => isLow(e) === side)),
        depth + 1,
      ),
    )
    const first = order.length
    for (const node of own) order.push(node)
    return (
      separators.push({ first, end: order.length, boundary: new Int32Array(), children, firstDescendant, depth }) - 1
    )
  }

  split(
    centers.map((along) =>
      starts
        .slice(1)
        .map((_, e) => e)
        .sort((a, b) => along[a] - along[b] || a - b),
    ),
    0,
  )
  return { order: Int32Array.from(order), separators }
}
