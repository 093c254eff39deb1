import type { Address, Arena } from '../../runtime/heap'
import type { Dissection } from './dissection'
import type { ElementGraph } from './element-graph'

// The record and the tiles of kernels/assembly/front.ts.
const FRONT_FIELDS = 13
const UPDATE_FIELD = 4
const TILE = 4
const TILE_BYTES = 128
/** An element has fewer unknowns than this. */
const ROW_STRIDE = 256

/** Ranges [first, end) of fronts that do not depend on each other. */
export interface Stage {
  ranges: Address
  count: number
  multiplications: number
  factorBytes: number
}

/** Where a multifrontal factorization keeps everything, and in which order it works. */
export interface FrontLayout {
  fronts: Address
  elements: Address
  elementRows: Address
  /** The entries of all element matrices together. */
  matrixLength: number
  /** Whole subtrees first, then the levels above them, one front a range. */
  stages: Stage[]
  /** The size of the work vector for one right-hand side. */
  workBytes: number
  /** Points the fronts at room for their updates, which are needed only while factoring. */
  reserveUpdates(scratch: Arena): void
}

interface FrontSize {
  pivotTiles: number
  boundaryTiles: number
  boundaryCount: number
  factorBytes: number
  updateBytes: number
  multiplications: number
}

const triangle = (tiles: number): number => (tiles * (tiles + 1)) / 2

function measureFronts({ separators, order }: Dissection, freeCount: (node: number) => number): FrontSize[] {
  return separators.map(({ first, end, boundary }) => {
    let [pivotCount, boundaryCount] = [0, 0]
    for (let i = first; i < end; i++) pivotCount += freeCount(order[i])
    for (let i = 0; i < boundary.length; i++) boundaryCount += freeCount(order[boundary[i]])
    const [pivotTiles, boundaryTiles] = [Math.ceil(pivotCount / TILE), Math.ceil(boundaryCount / TILE)]
    const tileProducts = pivotTiles * (pivotTiles ** 2 / 6 + (pivotTiles * boundaryTiles) / 2 + triangle(boundaryTiles))
    return {
      pivotTiles,
      boundaryTiles,
      boundaryCount,
      factorBytes: TILE_BYTES * (triangle(pivotTiles) + pivotTiles * boundaryTiles),
      updateBytes: TILE_BYTES * triangle(boundaryTiles),
      multiplications: TILE ** 3 * tileProducts,
    }
  })
}

/** The multiplications that a factorization takes when nothing is fixed. */
export function factorizationCost(dissection: Dissection): number {
  return measureFronts(dissection, () => dissection.graph.unknownsPerNode).reduce(
    (total, size) => total + size.multiplications,
    0,
  )
}

/** The same, with the size of the factor. */
export function measureFactor(dissection: Dissection): { bytes: number; multiplications: number } {
  const sizes = measureFronts(dissection, () => dissection.graph.unknownsPerNode)
  return {
    bytes: sizes.reduce((total, size) => total + size.factorBytes, 0),
    multiplications: factorizationCost(dissection),
  }
}

function planStages({ separators }: Dissection, subtreeDepth: number): [number, number][][] {
  const stages: [number, number][][] = Array.from({ length: subtreeDepth + 1 }, () => [])
  separators.forEach(({ depth, children, firstDescendant }, index) => {
    if (depth > subtreeDepth) return
    if (depth === subtreeDepth || children.length === 0) stages[0].push([firstDescendant, index + 1])
    else stages[subtreeDepth - depth].push([index, index + 1])
  })
  return stages.filter((ranges) => ranges.length > 0)
}

/**
 * An update lives until its parent is assembled. So a subtree needs two stacks, for even and odd depths, and the levels
 * above it need two regions in turn.
 */
function placeUpdates(
  dissection: Dissection,
  sizes: FrontSize[],
  stages: [number, number][][],
): { offsets: number[]; bytes: number } {
  const { separators } = dissection
  const offsets = sizes.map(() => 0)
  let bytes = 0
  const place = (indices: number[], isStacked: boolean): void => {
    const tops = [0, 0]
    const peaks = [0, 0]
    indices.forEach((index, i) => {
      const { depth, children } = separators[index]
      const side = depth % 2
      if (isStacked) for (const child of children) tops[1 - side] -= sizes[child].updateBytes
      else if (i > 0 && separators[indices[i - 1]].depth !== depth) tops[side] = 0
      offsets[index] = tops[side]
      tops[side] += sizes[index].updateBytes
      peaks[side] = Math.max(peaks[side], tops[side])
    })
    const bases = [bytes, bytes + peaks[0]]
    bytes += peaks[0] + peaks[1]
    for (const index of indices) offsets[index] += bases[separators[index].depth % 2]
  }
  for (const [first, end] of stages[0])
    place(
      Array.from({ length: end - first }, (_, i) => first + i),
      true,
    )
  place(
    stages.slice(1).flatMap((ranges) => ranges.map(([index]) => index)),
    false,
  )
  return { offsets, bytes }
}

/** Writes an element's unknowns from `first` on, as `Assembly` in kernels/assembly/cholesky-factor.ts has them. */
function listElementRows(
  graph: ElementGraph,
  element: number,
  rowOf: Int32Array,
  out: Int32Array,
  first: number,
): void {
  const { unknownsPerNode } = graph
  for (let index = 0, size = unknownsPerNode * graph.nodeCountOf(element); index < size; index++) {
    const node = graph.nodeOf(element, (index / unknownsPerNode) | 0)
    const entry = ROW_STRIDE * rowOf[node * unknownsPerNode + (index % unknownsPerNode)] + index
    let at = first + index
    for (; at > first && out[at - 1] > entry; at--) out[at] = out[at - 1]
    out[at] = entry
  }
}

/** In the order of the fronts, three numbers an element: where its rows start, its number, and where its matrix starts. */
function listElements({ graph, elements }: Dissection, arena: Arena): { list: Int32Array; matrixLength: number } {
  const sizeOf = (element: number): number => graph.unknownsPerNode * graph.nodeCountOf(element)
  const matrixStarts = new Int32Array(graph.elementCount + 1)
  for (let e = 0; e < graph.elementCount; e++) matrixStarts[e + 1] = matrixStarts[e] + sizeOf(e) ** 2
  const list = arena.integers(3 * graph.elementCount + 1)
  elements.forEach((element, i) => {
    if (sizeOf(element) >= ROW_STRIDE) throw new RangeError('An element has too many unknowns.')
    list[3 * i + 1] = element
    list[3 * i + 2] = matrixStarts[element]
    list[3 * i + 3] = list[3 * i] + sizeOf(element)
  })
  return { list, matrixLength: matrixStarts[graph.elementCount] }
}

export function layOutFronts(dissection: Dissection, fixed: Uint8Array, threads: number, arena: Arena): FrontLayout {
  const { graph, separators, order, elements, elementStarts } = dissection
  const { unknownsPerNode } = graph
  const freeCounts = new Uint8Array(graph.nodeCount)
  for (let unknown = 0; unknown < fixed.length; unknown++)
    if (!fixed[unknown]) freeCounts[Math.floor(unknown / unknownsPerNode)]++
  const sizes = measureFronts(dissection, (node) => freeCounts[node])
  const total = (measure: (size: FrontSize) => number, first = 0, end = sizes.length): number =>
    sizes.slice(first, end).reduce((subtotal, size) => subtotal + measure(size), 0)

  const stages = planStages(dissection, Math.ceil(Math.log2(threads)) + 2)
  const updates = placeUpdates(dissection, sizes, stages)
  const records = arena.integers(FRONT_FIELDS * sizes.length)
  const recordOf = (index?: number): Address =>
    index === undefined ? 0 : records.byteOffset + 4 * FRONT_FIELDS * index
  const lists = arena.integers(total((size) => TILE * size.pivotTiles + size.boundaryCount)).fill(-1)
  const { list, matrixLength } = listElements(dissection, arena)
  const elementRows = arena.integers(list[3 * graph.elementCount])
  const rowOf = new Int32Array(fixed.length).fill(-1)
  const parents: number[] = []
  separators.forEach(({ children }, index) => children.forEach((child) => (parents[child] = index)))
  const boundaryLists: number[] = []
  let factor = arena.reserve(total((size) => size.factorBytes))
  let [listed, workBytes] = [0, 0]

  separators.forEach(({ first, end, boundary, children }, index) => {
    const { pivotTiles, boundaryTiles, boundaryCount, factorBytes } = sizes[index]
    // A front lists its pivots and then its boundary, as unknowns. Its parent turns the latter into rows.
    let row = 0
    const listNode = (rank: number): void => {
      for (let unknown = order[rank] * unknownsPerNode, last = unknown + unknownsPerNode; unknown < last; unknown++) {
        if (fixed[unknown]) continue
        lists[listed + row] = unknown
        rowOf[unknown] = row++
      }
    }
    for (let rank = first; rank < end; rank++) listNode(rank)
    row = TILE * pivotTiles
    boundaryLists[index] = listed + row
    boundary.forEach(listNode)
    for (const child of children)
      for (let i = boundaryLists[child], last = i + sizes[child].boundaryCount; i < last; i++)
        lists[i] = rowOf[lists[i]]
    for (let i = elementStarts[first]; i < elementStarts[end]; i++)
      listElementRows(graph, elements[i], rowOf, elementRows, list[3 * i])
    const family = [recordOf(children[0]), recordOf(children[1]), recordOf(parents[index])]
    const rows = [lists.byteOffset + 4 * boundaryLists[index], lists.byteOffset + 4 * listed]
    const ownElements = [elementStarts[first], elementStarts[end]]
    records.set(
      [pivotTiles, boundaryTiles, boundaryCount, factor, 0, ...family, ...rows, ...ownElements, workBytes],
      FRONT_FIELDS * index,
    )
    listed += row
    factor += factorBytes
    workBytes += 8 * TILE * (pivotTiles + boundaryTiles)
  })

  return {
    fronts: records.byteOffset,
    elements: list.byteOffset,
    matrixLength,
    elementRows: elementRows.byteOffset,
    workBytes,
    reserveUpdates(scratch) {
      const base = scratch.reserve(updates.bytes)
      updates.offsets.forEach((offset, index) => (records[FRONT_FIELDS * index + UPDATE_FIELD] = base + offset))
    },
    stages: stages.map((ranges) => {
      const over = (measure: (size: FrontSize) => number): number =>
        ranges.reduce((subtotal, [first, end]) => subtotal + total(measure, first, end), 0)
      return {
        ranges: arena.copyIntegers(ranges.flat()),
        count: ranges.length,
        multiplications: over((size) => size.multiplications),
        factorBytes: over((size) => size.factorBytes),
      }
    }),
  }
}
