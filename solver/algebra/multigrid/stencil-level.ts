import type { Address, Arena } from '../../runtime/heap'
import { Attachments } from './attachments'
import type { Layout } from './layout'
import type { CoarseData, CoarseLevel, Hierarchy } from './level'
import { SmoothedLevel } from './smoothed-level'
import { Sweeper } from './sweeper'

const STENCIL_BYTES = 2016

/** A level between the finest and the coarsest. It keeps half of its symmetric Galerkin matrix. */
export class StencilLevel extends SmoothedLevel implements CoarseLevel {
  protected readonly sweeper: Sweeper
  private readonly stencils: Address
  private readonly groupAt: Address

  constructor(hierarchy: Hierarchy, layout: Layout, coarser: CoarseLevel) {
    super(hierarchy, layout, coarser)
    const { compute, arena } = hierarchy
    this.stencils = arena.reserve(STENCIL_BYTES * layout.capacity)
    this.groupAt = arena.copyIntegers(layout.groupAt)
    const rows = layout.stencilRows(arena)
    this.sweeper = new Sweeper(
      compute,
      layout,
      { kind: 'stencils', rows, layerStarts: layout.planeStarts, coefficients: this.stencils },
      arena,
    )
  }

  update(data: CoarseData, scratch: Arena): void {
    const { stencils, layout, spare } = this
    const { count, places, blocks } = data.springs
    this.runOnGroups('buildStencils', 400, this.cellRows, data.stiffness, data.mass, ...this.moduli(), stencils)
    this.hierarchy.compute.run(
      'addStencilSprings',
      this.hierarchy.compute.tasksFor(300 * count),
      count,
      places,
      blocks,
      this.depth,
      this.groupAt,
      layout.box[0],
      layout.box[1],
      stencils,
    )
    // Row sums are taken with the diagonal scaled to 1, or a node on the fringe of stiff material would hardly move.
    this.runOnGroups('stencilScales', 10, stencils, spare.byteOffset)
    this.sweeper.run('magnitudes', spare.byteOffset, this.inverse.byteOffset)
    this.attachments = new Attachments(data.term, layout, this.inverse)
    this.updateCoarser(data, scratch)
  }
}
