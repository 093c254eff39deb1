import { unravel, type GridMesh } from '../core/grid'
import type { ComputeContext } from '../runtime/compute-context'
import { Arena } from '../runtime/heap'
import type { Convolution } from './types'

/** The kernel reads this many cells past the end of a run. */
const OVERREACH = 8

/**
 * Weighs the elements whose centers are less than `radius` apart: by radius − distance (`cone`), or by 1 (`mean`).
 * Values are spread into a box with a margin of zeros, but only the mesh's own cells are summed for.
 */
export function createConvolution(
  compute: ComputeContext,
  mesh: GridMesh,
  radius: number,
  weighting: 'cone' | 'mean',
): Convolution {
  const { grid, cells, elementCount } = mesh
  const reach = grid.counts.map((count, axis) => Math.min(count - 1, Math.floor(radius / grid.spacing[axis])))
  const [width, height, depth] = grid.counts.map((count, axis) => count + 2 * reach[axis])

  const offsets: number[] = []
  const weights: number[] = []
  for (let k = 0; k <= reach[2]; k++)
    for (let j = -reach[1]; j <= reach[1]; j++)
      for (let i = -reach[0]; i <= reach[0]; i++) {
        const offset = i + width * (j + height * k)
        const distance = grid.spacing[0] * Math.hypot(i, j, k)
        // Round-off must not decide about a neighbor that lies exactly on the radius.
        if (offset < 0 || distance >= radius * (1 - 1e-12)) continue
        offsets.push(8 * offset)
        weights.push((weighting === 'cone' ? radius - distance : 1) / (offset === 0 ? 2 : 1))
      }

  const runs: number[] = []
  for (let first = 0, end = 1; first < elementCount; first = end++) {
    const [i, j, k] = unravel(cells[first], grid.counts)
    while (end < elementCount && cells[end] === cells[end - 1] + 1 && i + end - first < grid.counts[0]) end++
    runs.push(first, end - first, i + reach[0] + width * (j + reach[1] + height * (k + reach[2])))
  }

  const { vectorOps } = compute
  const arena = new Arena(vectorOps.heap)
  const [runTable, offsetTable, weightTable] = arena.guard(() => [
    arena.copyIntegers(runs),
    arena.copyIntegers(offsets),
    arena.copyDoubles(weights),
  ])
  const [runCount, tapCount] = [runs.length / 3, offsets.length]
  const boxLength = width * height * depth + OVERREACH

  return {
    apply(values, out) {
      if (values.length !== elementCount || out.length !== elementCount)
        throw new RangeError('Expected one value for each element.')
      vectorOps.heap.borrow((scratch) => {
        const box = vectorOps.fill(vectorOps.heap.doubles(scratch.reserve(8 * boxLength), boxLength), 0).byteOffset
        const input = scratch.staged(values)
        const sums = input !== values && !vectorOps.heap.holds(out) ? input : scratch.staged(out)
        vectorOps.run('spreadRuns', vectorOps.tasksFor(elementCount), runTable, runCount, input.byteOffset, box)
        const tasks = vectorOps.tasksFor(0.2 * elementCount * tapCount)
        vectorOps.run(
          'convolveRuns',
          tasks,
          runTable,
          runCount,
          box,
          offsetTable,
          weightTable,
          tapCount,
          sums.byteOffset,
        )
        if (sums !== out) out.set(sums)
      })
    },
    dispose: () => arena.dispose(),
  }
}
