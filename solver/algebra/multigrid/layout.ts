import type { Vec3 } from '../../core/vector'
import type { Address, Arena } from '../../runtime/heap'

/** Groups 0 and 1 hold zeros. The second stands in for a missing group, and has zeros before it as well. */
const EMPTY_GROUP = 1
export const FIRST_GROUP = 2
export const GROUP_VALUES = 12

/** Where component 0 of a slot is in a vector. The others follow 4 and 8 places later. */
export const positionOf = (slot: number): number => GROUP_VALUES * (slot >> 2) + (slot & 3)

/**
 * The nodes of one level, in groups of four along x, which are the lanes of a SIMD vector. Only groups with a node are
 * stored, in grid order, so cost follows the part and not its box. A node's slot is 4 · group + lane, and a cell has the
 * slot of its lowest node. Wherever a cell joins two groups along x, they follow each other.
 */
export class Layout {
  /** The size of the box of groups. */
  readonly box: Vec3
  /** The group at each place of that box. */
  readonly groupAt: Int32Array
  /** The number of groups with nodes, and of all groups in a vector. */
  readonly count: number
  readonly capacity: number
  /** The first group of each plane of nodes, and the end of the last. */
  readonly planeStarts: Int32Array

  /** `cellLanes` has, for each place of the box of groups, a bit for each lane that has a cell. */
  private constructor(
    readonly cellCounts: Vec3,
    private readonly cellLanes: Uint8Array,
  ) {
    this.box = Layout.boxOf(cellCounts)
    const [width, height, depth] = this.box
    const groupAt = (this.groupAt = new Int32Array(cellLanes.length).fill(EMPTY_GROUP))
    const corners = [0, width, width * height, width * height + width]
    for (let place = 0; place < cellLanes.length; place++)
      if (this.touchesCells(place)) for (const corner of corners) groupAt[place + corner] = 0
    this.planeStarts = new Int32Array(depth + 1)
    let next = FIRST_GROUP
    for (let plane = 0, place = 0; plane < depth; plane++) {
      this.planeStarts[plane] = next
      for (const end = place + width * height; place < end; place++) if (groupAt[place] === 0) groupAt[place] = next++
    }
    this.planeStarts[depth] = next
    this.count = next - FIRST_GROUP
    this.capacity = next + 2
  }

  private static boxOf([nx, ny, nz]: Vec3): Vec3 {
    return [(nx >> 2) + 1, ny + 1, nz + 1]
  }

  static ofCells(cellCounts: Vec3, forEachCell: (visit: (i: number, j: number, k: number) => void) => void): Layout {
    const [width, height, depth] = Layout.boxOf(cellCounts)
    const cellLanes = new Uint8Array(width * height * depth)
    forEachCell((i, j, k) => (cellLanes[(i >> 2) + width * (j + height * k)] |= 1 << (i & 3)))
    return new Layout(cellCounts, cellLanes)
  }

  /** The level of twice the cell size, with every cell that holds one of these. */
  coarsened(): Layout {
    const counts = this.cellCounts.map((count) => (count + 1) >> 1) as Vec3
    return Layout.ofCells(counts, (visit) => this.forEachCell((i, j, k) => visit(i >> 1, j >> 1, k >> 1)))
  }

  forEachCell(visit: (i: number, j: number, k: number) => void): void {
    this.forEachGroup((_, g, j, k, place) => {
      for (let lane = 0; lane < 4; lane++) if ((this.cellLanes[place] >> lane) & 1) visit(4 * g + lane, j, k)
    })
  }

  slot(i: number, j: number, k: number): number {
    return 4 * this.group(i >> 2, j, k) + (i & 3)
  }

  /** The four node rows of each group of bricks, with a last entry to look ahead to, and each layer's first entry. */
  brickRows(arena: Arena): { rows: Address; layerStarts: Int32Array } {
    const rows = arena.integers(4 * (this.count + 1)).fill(EMPTY_GROUP)
    const layerStarts = new Int32Array(this.box[2] + 1)
    let entries = 0
    this.forEachGroup((_, g, j, k, place) => {
      if (!this.touchesCells(place)) return
      for (let row = 0; row < 4; row++) rows[4 * entries + row] = this.group(g, j + (row & 1), k + (row >> 1))
      layerStarts[k + 1] = ++entries
    })
    for (let k = 1; k < layerStarts.length; k++) layerStarts[k] = Math.max(layerStarts[k], layerStarts[k - 1])
    return { rows: rows.byteOffset, layerStarts }
  }

  /** The four later rows that a stencil reaches. A missing one has zero blocks, so any group of its plane will do. */
  stencilRows(arena: Arena): Address {
    return this.table(arena, 4, (row, g, j, k) => {
      const plane = row === 0 ? k : k + 1
      return Math.max(this.group(g, row === 0 ? j + 1 : j + row - 2, plane), this.planeStarts[plane])
    })
  }

  /** The four rows of cells around each group's nodes. */
  cellRows(arena: Arena): Address {
    return this.table(arena, 4, (row, g, j, k) => this.group(g, j - 1 + (row & 1), k - 1 + (row >> 1)))
  }

  /** The 3 × 3 × 3 finer groups that each group gathers from. */
  children(finer: Layout, arena: Arena): Address {
    return this.table(arena, 27, (child, g, j, k) =>
      finer.group(2 * g - 1 + (child % 3), 2 * j - 1 + (((child / 3) | 0) % 3), 2 * k - 1 + ((child / 9) | 0)),
    )
  }

  /** The four coarser rows whose mean each group takes, and which half of their lanes. */
  parents(coarser: Layout, arena: Arena): Address {
    return this.table(arena, 5, (row, g, j, k) =>
      row === 4 ? g & 1 : coarser.group(g >> 1, (j + (row & 1)) >> 1, (k + (row >> 1)) >> 1),
    )
  }

  /** A row's last lane is never a cell, so looking back across the start of a row finds none. */
  private touchesCells(place: number): boolean {
    return this.cellLanes[place] !== 0 || (place > 0 && this.cellLanes[place - 1] >= 8)
  }

  private group(g: number, j: number, k: number): number {
    const { box } = this
    const isInside = g >= 0 && j >= 0 && k >= 0 && g < box[0] && j < box[1] && k < box[2]
    return isInside ? this.groupAt[g + box[0] * (j + box[1] * k)] : EMPTY_GROUP
  }

  private forEachGroup(visit: (group: number, g: number, j: number, k: number, place: number) => void): void {
    const [width, height, depth] = this.box
    for (let k = 0, place = 0; k < depth; k++)
      for (let j = 0; j < height; j++)
        for (let g = 0; g < width; g++, place++)
          if (this.groupAt[place] !== EMPTY_GROUP) visit(this.groupAt[place], g, j, k, place)
  }

  private table(
    arena: Arena,
    size: number,
    entry: (index: number, g: number, j: number, k: number) => number,
  ): Address {
    const table = arena.integers(size * this.capacity)
    this.forEachGroup((group, g, j, k) => {
      for (let index = 0; index < size; index++) table[size * group + index] = entry(index, g, j, k)
    })
    return table.byteOffset
  }
}
