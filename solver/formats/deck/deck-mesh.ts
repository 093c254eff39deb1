import { dot, subtract } from '../../core/vector'
import { polygonAreaVector } from '../../geometry/mesh/polygon'
import { TripleIndex } from '../../geometry/mesh/topology'
import type { TriangleMesh } from '../../geometry/types'
import { MeshBuilder } from '../mesh/mesh-builder'
import { SIDES_PER_ELEMENT, type Deck, type ElementShape, type SolidElement } from './deck'

interface Topology {
  corners: number
  /** The corners of each side, in the order of Abaqus, which runs clockwise seen from outside. */
  sides: number[][]
  /** The node halfway along each edge of each side. */
  middles: number[][]
}

/** Each word lists corners. Mid-side nodes follow the corners in the order of `edges`. */
function topology(corners: number, sideWords: string, edgeWords: string): Topology {
  const sides = sideWords.split(' ').map((word) => [...word].map(Number))
  const edges = edgeWords.split(' ')
  const middle = (a: number, b: number): number =>
    corners + Math.max(edges.indexOf(`${a}${b}`), edges.indexOf(`${b}${a}`))
  return { corners, sides, middles: sides.map((side) => side.map((a, i) => middle(a, side[(i + 1) % side.length]))) }
}

export const TOPOLOGIES: Record<ElementShape, Topology> = {
  tetrahedron: topology(4, '012 031 132 230', '01 12 20 03 13 23'),
  pyramid: topology(5, '0123 041 142 243 340', '01 12 23 30 04 14 24 34'),
  wedge: topology(6, '012 354 0341 1452 2530', '01 12 20 34 45 53 03 14 25'),
  brick: topology(8, '0123 4765 0451 1562 2673 3740', '01 12 23 30 45 56 67 74 04 15 26 37'),
}

export interface Side {
  /** Anticlockwise seen from outside. A collapsed brick has sides with fewer than four. */
  corners: number[]
  /** The node after each corner, or -1. */
  middles: number[]
}

/** Negative for an element that is numbered the other way round, as Nastran allows. */
function signedVolume(deck: Deck, { shape, nodes }: SolidElement): number {
  const apex = deck.position(nodes[0])
  return TOPOLOGIES[shape].sides.reduce((volume, side) => {
    const points = side.map((corner) => deck.position(nodes[corner]))
    return volume - dot(polygonAreaVector(points), subtract(points[0], apex)) / 3
  }, 0)
}

export function elementsVolume(deck: Deck, elements: Iterable<number>): number {
  let volume = 0
  for (const element of elements) volume += Math.abs(signedVolume(deck, deck.elements[element]))
  return volume
}

export function sideAt(deck: Deck, number: number): Side {
  const element = deck.elements[Math.floor(number / SIDES_PER_ELEMENT)]
  const { sides, middles } = TOPOLOGIES[element.shape]
  const ring = sides[number % SIDES_PER_ELEMENT].map((corner) => element.nodes[corner])
  const isEdge = (_: number, i: number): boolean => ring[i] !== ring[(i + 1) % ring.length]
  const corners = ring.filter(isEdge)
  const between = middles[number % SIDES_PER_ELEMENT].map((middle) => element.nodes[middle] ?? -1).filter(isEdge)
  if (signedVolume(deck, element) < 0) return { corners, middles: between }
  return { corners: corners.map((_, i) => corners.at(-i)!), middles: between.reverse() }
}

/** Three nodes for each triangle. The two elements at a side divide it alike. */
export function sideTriangles({ corners, middles }: Side): number[] {
  const fan = (ring: number[], hub: number): number[] =>
    ring.slice(2).flatMap((_, i) => [0, i + 1, i + 2].map((step) => ring[(ring.indexOf(hub) + step) % ring.length]))
  const present = middles.filter((node) => node >= 0)
  if (present.length === 0) return fan(corners, Math.min(...corners))
  if (present.length === corners.length) {
    const tips = corners.flatMap((corner, i) => [middles.at(i - 1)!, corner, middles[i]])
    return [...tips, ...fan(middles, Math.min(...middles))]
  }
  return fan(
    corners.flatMap((corner, i) => (middles[i] < 0 ? [corner] : [corner, middles[i]])),
    Math.min(...present),
  )
}

/** The numbers of the sides that no two of the elements share. */
export function outerSides(deck: Deck, elements: number[]): number[] {
  const capacity = elements.reduce((count, element) => count + TOPOLOGIES[deck.elements[element].shape].sides.length, 0)
  const index = new TripleIndex(capacity)
  // The side's number plus one, or 0 once its twin has come.
  const unpaired = new Int32Array(capacity)
  for (const element of elements) {
    const { shape, nodes } = deck.elements[element]
    TOPOLOGIES[shape].sides.forEach((side, number) => {
      // The three lowest corners name a side.
      let [a, b, c] = [Infinity, Infinity, Infinity]
      for (const corner of side) {
        const node = nodes[corner]
        if (node < a) [a, b, c] = [node, a, b]
        else if (node > a && node < b) [b, c] = [node, b]
        else if (node > b && node < c) c = node
      }
      if (c === Infinity) return
      const slot = index.add(a, b, c)
      unpaired[slot] = unpaired[slot] === 0 ? SIDES_PER_ELEMENT * element + number + 1 : 0
    })
  }
  return Array.from(
    unpaired.filter((side) => side > 0),
    (side) => side - 1,
  )
}

export function meshOfSides(deck: Deck, sides: Side[]): TriangleMesh {
  const builder = new MeshBuilder(deck.fileName)
  for (const side of sides) {
    const corners = sideTriangles(side).map((node) => builder.addPoint(...deck.position(node)))
    for (let i = 0; i < corners.length; i += 3) builder.addTriangle(corners[i], corners[i + 1], corners[i + 2])
  }
  return builder.build()
}
