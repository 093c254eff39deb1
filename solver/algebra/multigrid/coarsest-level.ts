import { buildGridMesh, pointCounts, unravel, type GridMesh } from '../../core/grid'
import type { Address, Arena } from '../../runtime/heap'
import { DenseLowRank, solveCorrected } from '../dense/low-rank'
import { SparseCholesky } from '../direct/cholesky'
import type { Dissection } from '../direct/dissection'
import { termPositions } from './attachments'
import { positionOf, type Layout } from './layout'
import { Level, type CoarseData, type CoarseLevel, type Hierarchy } from './level'

const CELL_MATRIX_BYTES = 8 * 24 * 24

export function meshOfLayout(layout: Layout): GridMesh {
  const counts = layout.cellCounts
  const cells: number[] = []
  layout.forEachCell((i, j, k) => cells.push(i + counts[0] * (j + counts[1] * k)))
  return buildGridMesh({ dimension: 3, origin: [0, 0, 0], spacing: [1, 1, 1], counts }, Int32Array.from(cells))
}

/** The level that is factored. It is built in double precision, which the softest modes of a slender part need. */
export class CoarsestLevel extends Level implements CoarseLevel {
  private readonly cholesky: SparseCholesky
  private readonly cellSlots: Address
  private readonly elementAt: Address
  private readonly positions: Int32Array
  private readonly vector: Float64Array
  private correction = new DenseLowRank([], [])

  constructor(
    hierarchy: Hierarchy,
    layout: Layout,
    depth: number,
    private readonly mesh: GridMesh,
    dissection: Dissection,
  ) {
    super(hierarchy, layout, depth)
    const { compute, arena } = hierarchy
    this.cellSlots = arena.copyIntegers(mesh.cells.map((cell) => layout.slot(...unravel(cell, mesh.grid.counts))))
    this.elementAt = arena.copyIntegers(mesh.elementAt)
    const nodePositions = mesh.points.map((point) => positionOf(layout.slot(...unravel(point, pointCounts(mesh.grid)))))
    this.positions = new Int32Array(3 * mesh.nodeCount).map((_, i) => nodePositions[Math.floor(i / 3)] + 4 * (i % 3))
    this.vector = arena.doubles(this.positions.length)
    this.cholesky = arena.adopt(new SparseCholesky(compute, dissection, new Uint8Array(this.positions.length)))
  }

  update({ stiffness, mass, springs, term }: CoarseData, scratch: Arena): void {
    const { compute } = this.hierarchy
    const { elementCount, grid } = this.mesh
    const matrices = scratch.reserve(CELL_MATRIX_BYTES * elementCount)
    const tasks = compute.tasksFor(500 * elementCount)
    compute.run('buildCellMatrices', tasks, elementCount, this.cellSlots, stiffness, mass, ...this.moduli(), matrices)
    const { count, places, blocks } = springs
    compute.run(
      'addCellSprings',
      compute.tasksFor(400 * count),
      count,
      places,
      blocks,
      this.depth,
      this.elementAt,
      grid.counts[0],
      grid.counts[1],
      matrices,
    )
    this.cholesky.factorApproximately({ matrices })

    const positions = termPositions(term, this.layout)
    const vectors = term.lowRank.vectors.map((vector) => {
      const spread = new Float64Array(this.load.length)
      positions.forEach((position, i) => (spread[position] = vector[i]))
      return Float64Array.from(this.positions, (position) => spread[position])
    })
    this.correction = new DenseLowRank(vectors, term.lowRank.core).inverseCorrection((loads) =>
      this.cholesky.solveMany(loads, loads),
    )
  }

  cycle(): void {
    const { positions, vector, load, solution } = this
    for (let i = 0; i < positions.length; i++) vector[i] = load[positions[i]]
    solveCorrected(vector, () => this.cholesky.solveInPlace(vector.byteOffset), this.correction)
    for (let i = 0; i < positions.length; i++) solution[positions[i]] = vector[i]
  }
}
