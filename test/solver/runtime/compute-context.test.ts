import { afterEach, expect, test, vi } from 'vitest'
import { createLinearSolver } from '../../../solver/algebra/linear-solver'
import { Cancelled, InputError } from '../../../solver/core/errors'
import { unknownCount } from '../../../solver/core/grid'
import { createConvolution } from '../../../solver/kernels/convolution'
import { createElementKernels } from '../../../solver/kernels/element-kernels'
import { ComputeContext } from '../../../solver/runtime/compute-context'
import { Heap } from '../../../solver/runtime/heap'
import { fixWhere } from '../algebra/systems'
import { boxMesh, randomVector } from '../kernels/fixtures'

afterEach(() => vi.unstubAllEnvs())

const meshes = [boxMesh([50, 28, 27], (i, j, k) => Math.hypot(i - 25, j - 14, k - 9) > 8), boxMesh([120, 70])]

function computeEverything(compute) {
  return meshes.flatMap((mesh) => {
    const weights = randomVector(mesh.elementCount, 1, 0.01, 1)
    const [x, product] = [0, 1].map(() => new Float64Array(unknownCount(mesh)))
    const filtered = weights.slice()
    const solver = createLinearSolver(
      compute,
      mesh,
      0.3,
      fixWhere(mesh, ([along]) => along === 0),
    )
    solver.update({ stiffness: weights, mass: weights.map((value) => value / 1000) })
    solver.solve(randomVector(x.length, 2), x, 1e-5)
    createElementKernels(compute, mesh, 0.3).applyStiffness(weights, x, product)
    createConvolution(compute, mesh, 1.3, 'cone').apply(weights, filtered)
    return [x, product, filtered].map((values) => Buffer.from(values.buffer))
  })
}

const expected = computeEverything(await ComputeContext.start({ threads: 1 }))
const isSame = (compute) => computeEverything(compute).every((bytes, i) => bytes.equals(expected[i]))

test.each([2, 5])('%d threads give the same bits as one', async (threads) => {
  const compute = await ComputeContext.start({ threads })
  // Announcing a long job starts the workers.
  compute.tasksFor(1e9)
  await new Promise((resolve) => setTimeout(resolve, 200))
  expect(isSame(compute)).toBe(true)
  await compute.dispose()
})

test('the others do the tasks of a worker that has died', async () => {
  const compute = await ComputeContext.start({ threads: 2 })
  compute.tasksFor(1e9)
  await compute['pool']['workers'][0].terminate()
  expect(isSame(compute)).toBe(true)
  await compute.dispose()
})

test('an idle team exchanges its memory, and goes on with the same results', async () => {
  const compute = await ComputeContext.start({ threads: 2 })
  const block = compute.heap.allocate(1e8, false)
  const { memory } = compute.heap
  compute.tasksFor(1e9)
  compute.trim()
  expect(compute.heap.memory).toBe(memory)
  compute.heap.release(block)
  compute.trim()
  expect(compute.heap.memory).not.toBe(memory)
  await compute.reclaim()
  expect(isSame(compute)).toBe(true)
  await compute.dispose()
})

test.each([2 ** 31 - 3e6, 2 ** 32 - 2e8])('addresses from %d up work', async (bytes) => {
  const compute = await ComputeContext.start({ threads: 1 })
  compute.heap.allocate(bytes, false)
  expect(isSame(compute)).toBe(true)
})

test('a solve and a factorization can be cancelled, and give their memory back', async () => {
  let calls = 0
  const interrupt = () => {
    if (--calls === 0) throw new Cancelled()
  }
  const compute = await ComputeContext.start({ threads: 1, interrupt })
  const mesh = boxMesh([20, 10, 10])
  const solver = createLinearSolver(
    compute,
    mesh,
    0.3,
    fixWhere(mesh, ([along]) => along === 0),
  )
  const [matrix, load] = [{ stiffness: randomVector(2000, 1, 0.1, 1) }, randomVector(unknownCount(mesh), 2)]
  calls = 4
  expect(() => solver.update(matrix)).toThrow(Cancelled)
  solver.update(matrix)
  calls = 4
  expect(() => solver.solve(load, load.slice(), 1e-9)).toThrow(Cancelled)
  solver.dispose()
  expect(compute.heap.bytesInUse).toBe(0)
})

test('LOADPATH_THREADS sets the thread count, and is checked', async () => {
  vi.stubEnv('LOADPATH_THREADS', '3')
  expect((await ComputeContext.start()).threads).toBe(3)
  vi.stubEnv('LOADPATH_THREADS', 'many')
  await expect(ComputeContext.start()).rejects.toThrow(InputError)
})

test('the heap joins freed blocks, zeroes them on request, and refuses what cannot fit', () => {
  const heap = new Heap()
  const blocks = [640, 640, 640, 64].map((bytes) => heap.allocate(bytes, false))
  heap.doubles(blocks[0], 240).fill(1)
  for (const i of [0, 2, 1]) heap.release(blocks[i])
  expect(heap.allocate(1920, true)).toBe(blocks[0])
  expect(heap.doubles(blocks[0], 240)).toEqual(new Float64Array(240))
  expect(() => heap.allocate(2 ** 32, false)).toThrow(/4 GB/)
})
