import type { SparseVector } from '../../../algebra/types'
import { SolveError } from '../../../core/errors'
import { add, norm, scale, subtract, type Dimension, type Vec3 } from '../../../core/vector'
import { meshVolume } from '../../../geometry/mesh/measure'
import { DisjointSets } from '../../../geometry/mesh/topology'
import type { Boundary } from './boundary'
import type { Piece } from './cut-cell'
import { findLinks } from './links'
import { numberNodes, type ElementBasis, type Joint } from './numbering'
import type { Cell, Octree } from './octree'
import { combinations, Serendipity } from './serendipity'

/** A separate crumb is left out if it is less than a design element, and less than this fraction of the solid. */
const CRUMB = 1e-3
/** The elements must have the solid's volume to within this fraction. */
const VOLUME_CHECK = 1e-3

/** One quadratic element for each piece of material in each leaf of an octree. Points are in design elements. */
export class CellMesh {
  readonly dimension: Dimension
  readonly boundary: Boundary
  readonly element: Serendipity
  /** For each element. */
  readonly cells: Cell[] = []
  readonly pieces: Piece[] = []
  readonly bases: ElementBasis[]
  /** The separate solid that each element is part of. */
  readonly solids: Int32Array
  readonly joints: Joint[]
  readonly positions: Vec3[]
  /** The element of each piece of a leaf, or −1. */
  private readonly elementsOf = new Map<Cell, number[]>()

  constructor(readonly tree: Octree) {
    const { dimension, boundary } = tree
    this.dimension = dimension
    this.boundary = boundary
    this.element = Serendipity.of(dimension)
    const leaves = tree.leaves()
    const links = findLinks(tree, leaves)
    let count = 0
    for (const cell of leaves)
      this.elementsOf.set(
        cell,
        cell.pieces.map(() => count++),
      )
    const ends = ({ cells, pieces }: (typeof links)[number]): [number, number] => [
      this.elementsOf.get(cells[0])![pieces[0]],
      this.elementsOf.get(cells[1])![pieces[1]],
    ]
    const sets = new DisjointSets(count)
    for (const link of links) sets.join(...ends(link))
    const { labels, count: solidCount } = sets.label()
    const volumes = new Float64Array(solidCount)
    for (const [cell, numbers] of this.elementsOf)
      numbers.forEach(
        (number, i) => (volumes[labels[number]] += (cell.size ** dimension * cell.pieces[i].moments[0]) / 8),
      )
    const whole = meshVolume(boundary.surface) / (boundary.elementSize ** 2 * boundary.grid.spacing[2])
    if (!(Math.abs(volumes.reduce((a, b) => a + b, 0) / whole - 1) < VOLUME_CHECK))
      throw new SolveError(
        'Its surface is open or passes through itself. Repair it in CAD, or change elementSize a little.',
      )

    const kept = [...volumes.keys()].filter((solid) => volumes[solid] >= Math.min(1, CRUMB * whole))
    const solids: number[] = []
    for (const [cell, numbers] of this.elementsOf)
      numbers.forEach((number, i) => {
        const solid = kept.indexOf(labels[number])
        numbers[i] = solid < 0 ? -1 : this.cells.length
        if (solid < 0) return
        this.cells.push(cell)
        this.pieces.push(cell.pieces[i])
        solids.push(solid)
      })
    this.solids = Int32Array.from(solids)
    this.joints = links.flatMap((link) => {
      const [first, second] = ends(link)
      return first < 0 ? [] : { first, second, axis: link.axis, side: link.side, points: link.points }
    })
    ;({ positions: this.positions, bases: this.bases } = numberNodes(this.element, this.cells, this.joints))
  }

  /** The part's volume that a unit of volume stands for in an element's coordinates. */
  volumeScale(element: number): number {
    const { elementSize, grid } = this.boundary
    return (this.cells[element].size ** this.dimension * elementSize ** 2 * grid.spacing[2]) / 8
  }

  centroid(element: number): Vec3 {
    const { moments } = this.pieces[element]
    return this.cells[element].fromLocal(scale([moments[36], moments[6], moments[1]], 1 / moments[0]))
  }

  /** How far its material reaches along an axis: the side of a block with the same second moment. */
  depth(element: number, axis: number): number {
    const [{ moments }, at] = [this.pieces[element], 6 ** (2 - axis)]
    const variance = moments[2 * at] / moments[0] - (moments[at] / moments[0]) ** 2
    return this.cells[element].size * Math.sqrt(3 * Math.max(0, variance))
  }

  /** The element whose material holds a point, or −1. */
  elementAt(point: Vec3): number {
    const leaf = this.tree.leafAt(point)
    const isInRoot = point[0] >= 0 && point[1] >= 0 && point[2] >= 0
    return (isInRoot ? this.elementsOf.get(leaf)?.[leaf.pieceAt(point)] : undefined) ?? -1
  }

  /**
   * The element of a point that is known to be in the material, or just behind a facet. A point in a sliver that was
   * left out is moved to the middle of the nearest element, since a field means nothing outside its material.
   */
  locate(point: Vec3, facet = -1): { element: number; point: Vec3 } {
    const leaf = this.tree.leafAt(point)
    const own = this.elementsOf.get(leaf) ?? []
    let element = leaf.cut?.isPlain === false ? (own[leaf.cut.pieceBehind(facet)] ?? own[leaf.pieceAt(point)]) : own[0]
    if (element >= 0) return { element, point }
    let nearest = Infinity
    const offer = (other: number): void => {
      const distance = other < 0 ? Infinity : norm(subtract(this.centroid(other), point))
      if (distance < nearest) [element, nearest] = [other, distance]
    }
    for (let corner = 0; corner < 1 << this.dimension; corner++) {
      const step = [0, 1, 2].map((axis) => (axis < this.dimension ? ((corner >> axis) & 1) - 0.5 : 0)) as Vec3
      this.elementsOf.get(this.tree.leafAt(add(point, scale(step, Math.min(leaf.size, 1) / 2))))?.forEach(offer)
    }
    if (nearest === Infinity) this.cells.forEach((_, other) => offer(other))
    return { element, point: this.centroid(element) }
  }

  /** Weights on nodes, from a sum of monomials in each of some elements. */
  toNodes(sums: Map<number, Float64Array>): SparseVector {
    const weights = new Map<number, number>()
    for (const [element, monomials] of sums) {
      const { nodes, basis } = this.bases[element]
      combinations(basis, monomials).forEach((value, k) => weights.set(nodes[k], (weights.get(nodes[k]) ?? 0) + value))
    }
    return { indices: Int32Array.from(weights.keys()), values: Float64Array.from(weights.values()) }
  }

  monomialsAt(element: number, point: Vec3, out?: Float64Array): Float64Array {
    return this.element.monomials(this.cells[element].toLocal(point), out)
  }
}
