import type { Dimension, Vec3 } from '../../../core/vector'
import type { ComputeContext } from '../../../runtime/compute-context'
import type { Boundary } from './boundary'
import { CutCell, WHOLE_CELL, type Piece } from './cut-cell'
import { splitFragments, type Fragments } from './fragments'

/** A square or a cube, in design elements. */
export class Cell {
  children?: Cell[]
  /** Of a leaf. */
  pieces: Piece[] = []
  cut?: CutCell

  constructor(
    readonly center: Vec3,
    readonly size: number,
  ) {}

  toLocal(point: Vec3): Vec3 {
    const { center } = this
    const factor = 2 / this.size
    return [(point[0] - center[0]) * factor, (point[1] - center[1]) * factor, (point[2] - center[2]) * factor]
  }

  fromLocal(local: Vec3): Vec3 {
    const { center } = this
    const half = this.size / 2
    return [center[0] + half * local[0], center[1] + half * local[1], center[2] + half * local[2]]
  }

  /** The piece that holds a point, or −1. */
  pieceAt(point: Vec3): number {
    return this.cut?.pieces.length ? this.cut.pieceAt(this.toLocal(point)) : this.pieces.length - 1
  }
}

/** A quadtree or an octree on the design grid's planes. Leaves with material that share a face differ by one level at most. */
export class Octree {
  readonly root: Cell
  readonly dimension: Dimension

  constructor(
    private readonly compute: ComputeContext,
    readonly boundary: Boundary,
  ) {
    const { dimension, rootSize, facetCount, edges } = boundary
    this.dimension = dimension
    this.root = new Cell([rootSize / 2, rootSize / 2, dimension === 3 ? rootSize / 2 : 0], rootSize)
    this.fill(new Map([[this.root, boundary.inRoot(facetCount, (facet) => boundary.cornersOf(facet), edges)]]))
  }

  /** Those with material. */
  leaves(): Cell[] {
    return this.leavesWhere((cell) => cell.pieces.length > 0)
  }

  /** Those that hold some of the surface. A face on a plane of the grid may be in an empty one. */
  cutLeaves(): Cell[] {
    return this.leavesWhere((cell) => cell.cut !== undefined)
  }

  private leavesWhere(takes: (cell: Cell) => boolean): Cell[] {
    const found: Cell[] = []
    const visit = (cell: Cell): void => {
      if (cell.children) cell.children.forEach(visit)
      else if (takes(cell)) found.push(cell)
    }
    visit(this.root)
    return found
  }

  /** The leaf that holds a point, or is nearest to it. */
  leafAt([x, y, z]: Vec3): Cell {
    let cell = this.root
    while (cell.children) {
      const { center } = cell
      cell = cell.children[(x > center[0] ? 1 : 0) + (y > center[1] ? 2 : 0) + (z > center[2] ? 4 : 0)]
    }
    return cell
  }

  /** The leaf beyond a face, unless there are smaller ones or none. `side` is −1 or 1. */
  neighbor(cell: Cell, axis: number, side: number): Cell | undefined {
    const beyond: Vec3 = [...cell.center]
    beyond[axis] += side * cell.size
    if (beyond[axis] < 0 || beyond[axis] > this.root.size) return undefined
    const leaf = this.leafAt(beyond)
    return leaf.size >= cell.size ? leaf : undefined
  }

  /** Splits leaves, and the neighbours that would else be too large. */
  refine(cells: Iterable<Cell>): void {
    const { dimension } = this
    const fresh = new Map<Cell, Fragments | undefined>()
    const split = (cell: Cell): void => {
      if (cell.children) return
      for (let face = 0; face < 2 * dimension; face++) {
        const next = this.neighbor(cell, face >> 1, face & 1 ? 1 : -1)
        if (next && next.size > cell.size && next.pieces.length > 0) split(next)
      }
      cell.children = splitFragments(cell.cut?.fragments, dimension).map((fragments, i) => {
        const offset = [0, 1, 2].map((axis) => (axis < dimension ? ((i >> axis) & 1) - 0.5 : 0)) as Vec3
        const child = new Cell(cell.fromLocal(offset), cell.size / 2)
        if (cell.cut) fresh.set(child, fragments)
        else child.pieces = cell.pieces
        return child
      })
      cell.cut = undefined
      cell.pieces = []
    }
    for (const cell of cells) split(cell)
    this.fill(fresh)
  }

  /** Splits the cells that the surface cuts, until none is larger than a size. */
  refineSurface(size: number): void {
    for (let cells = [this.root]; cells.length > 0; this.refine(cells))
      cells = this.leaves().filter((cell) => cell.cut && cell.size > size)
  }

  /** 1 for each cell that is split, level by level. */
  refinement(): Uint8Array {
    const flags: number[] = []
    for (let cells = [this.root]; cells.length > 0; cells = cells.flatMap(({ children = [] }) => children))
      for (const { children } of cells) flags.push(children ? 1 : 0)
    return Uint8Array.from(flags)
  }

  /** Splits each cell with material that is split in the `refinement` of another shape on the same grid. */
  refineLike(refinement: Uint8Array): void {
    const lacking = new Array<undefined>(1 << this.dimension).fill(undefined)
    let at = 0
    for (let cells: (Cell | undefined)[] = [this.root]; cells.length > 0;) {
      const split = cells.filter(() => refinement[at++])
      this.refine(split.flatMap((cell) => (cell?.pieces.length ? cell : [])))
      cells = split.flatMap((cell) => cell?.children ?? lacking)
    }
  }

  /** Calls `visit` with what lies in each leaf of some fragments of the root. */
  distribute(
    fragments: Fragments | undefined,
    visit: (leaf: Cell, fragments: Fragments) => void,
    cell = this.root,
  ): void {
    const { children } = cell
    if (!fragments) return
    if (children)
      splitFragments(fragments, this.dimension).forEach((own, i) => this.distribute(own, visit, children[i]))
    else visit(cell, fragments)
  }

  private fill(fresh: Map<Cell, Fragments | undefined>): void {
    const given = [...fresh.values()].filter((fragments) => fragments !== undefined)
    const cuts = CutCell.ofEach(this.compute, given, this.boundary.normals).values()
    for (const [cell, fragments] of fresh) {
      cell.cut = fragments && cuts.next().value
      if (cell.cut?.pieces.length) cell.pieces = cell.cut.pieces
      else if (this.boundary.contains(cell.center)) cell.pieces = [WHOLE_CELL]
    }
    this.compute.interrupt()
  }
}
