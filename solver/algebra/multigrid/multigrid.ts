import { sum } from '../../core/arrays'
import type { GridMesh } from '../../core/grid'
import { lameConstants } from '../../kernels/element-matrices'
import type { ComputeContext } from '../../runtime/compute-context'
import { Arena, type Address } from '../../runtime/heap'
import { VectorSpace } from '../../runtime/vector-space'
import { dissect } from '../direct/dissection'
import { factorizationCost } from '../direct/fronts'
import { coarsestBudget } from '../memory'
import type { Method } from '../method'
import { CoarsestLevel, meshOfLayout } from './coarsest-level'
import { FineLevel } from './fine-level'
import { GROUP_VALUES, type Layout } from './layout'
import type { CoarseLevel, Hierarchy } from './level'
import { Placement } from './placement'
import { StencilLevel } from './stencil-level'

const NODES_AT_ONCE = 1 << 16

/** Well below the multiplications that factoring a level takes, which spares dissecting the large ones. */
function leastFactorizationCost({ count, cellCounts }: Layout): number {
  const nodes = 4 * count
  return (60 * nodes * nodes) / (Math.max(...cellCounts) + 1)
}

function createCoarseLevel(hierarchy: Hierarchy, layout: Layout, depth: number, budget: number): CoarseLevel {
  const isSmallest = layout.cellCounts.every((count) => count <= 2)
  if (isSmallest || leastFactorizationCost(layout) <= budget) {
    const mesh = meshOfLayout(layout)
    const dissection = dissect(mesh)
    if (isSmallest || factorizationCost(dissection) <= budget)
      return new CoarsestLevel(hierarchy, layout, depth, mesh, dissection)
  }
  return new StencilLevel(hierarchy, layout, createCoarseLevel(hierarchy, layout.coarsened(), depth + 1, budget))
}

/** Preconditions with one cycle of geometric multigrid with Galerkin coarse matrices, in single precision. */
export function createMultigrid(
  compute: ComputeContext,
  mesh: GridMesh,
  poissonsRatio: number,
  fixed: Uint8Array,
): Method {
  const arena = new Arena(compute.heap)
  return arena.guard(() => {
    const hierarchy = { compute, arena, ...lameConstants(3, poissonsRatio) }
    const placement = new Placement(mesh, arena)
    const { layout, nodePositions } = placement
    const budget = coarsestBudget(mesh.elementCount)
    const fine = new FineLevel(hierarchy, placement, fixed, createCoarseLevel(hierarchy, layout.coarsened(), 1, budget))
    const space = new VectorSpace(compute, GROUP_VALUES * layout.capacity)
    const offsets = arena.copyIntegers(placement.axes.map((axis) => 4 * axis))
    const planeStarts = arena.copyIntegers(layout.planeStarts)
    const planeSums = arena.doubles(layout.box[2])

    const held = arena.copyIntegers(fine.heldPositions)

    function hold(vector: Address): void {
      const { length } = fine.heldPositions
      compute.run('clearEntries', compute.tasksFor(5 * length), length, held, vector)
    }

    /** Goes through a small buffer, which spares a vector of memory and stays in the cache. */
    function moveNodes(values: Float64Array, grouped: Address, isWriting: boolean): void {
      compute.heap.borrow((scratch) => {
        const buffer = scratch.reserve(24 * Math.min(NODES_AT_ONCE, mesh.nodeCount))
        for (let first = 0; first < mesh.nodeCount; first += NODES_AT_ONCE) {
          const count = Math.min(NODES_AT_ONCE, mesh.nodeCount - first)
          const [own, staged] = [
            values.subarray(3 * first, 3 * (first + count)),
            compute.heap.doubles(buffer, 3 * count),
          ]
          if (!isWriting) compute.copy(staged, own)
          compute.run(
            'moveNodes',
            compute.tasksFor(8 * count),
            count,
            nodePositions.byteOffset + 4 * first,
            offsets,
            buffer,
            grouped,
            Number(isWriting),
          )
          if (isWriting) compute.copy(own, staged)
        }
      })
    }

    return {
      direct: false,
      space,
      position: (unknown) => placement.position(unknown),
      read(values, vector) {
        moveNodes(values, vector, false)
        hold(vector)
      },
      write: (vector, values) => moveNodes(values, vector, true),
      update: (matrix) => compute.heap.borrow((scratch) => fine.update(matrix, scratch)),
      multiply(x, out) {
        fine.multiply(x, out, planeSums.byteOffset)
        hold(out)
        return sum(planeSums)
      },
      precondition(residual, norm, out) {
        fine.cycleOn(residual, 1 / norm)
        fine.runOnGroups('widen', 4, norm / fine.scale, fine.solution.byteOffset, 0, out)
      },
      turn(residual, norm, direction, previous) {
        fine.cycleOn(residual, 1 / norm)
        const vectors = [fine.solution.byteOffset, fine.load.byteOffset, planeSums.byteOffset]
        compute.run('dotSingles', compute.tasksFor(4 * layout.count), planeStarts, planeSums.length, ...vectors)
        const product = (sum(planeSums) * norm * norm) / fine.scale
        fine.runOnGroups('widen', 6, norm / fine.scale, fine.solution.byteOffset, product / previous, direction)
        return product
      },
      dispose: () => arena.dispose(),
    }
  })
}
