import { Placement } from '../../../solver/algebra/multigrid/placement'
import { Sweeper } from '../../../solver/algebra/multigrid/sweeper'
import { ComputeContext } from '../../../solver/runtime/compute-context'
import { Arena } from '../../../solver/runtime/heap'
import { VectorSpace } from '../../../solver/runtime/vector-space'
import { boxMesh } from '../../solver/kernels/fixtures'

/** What one element takes in generator/brick-product.mjs, with the residual or the energy that is formed from it. */
const ADDITIONS = 139
/** The values that pass through memory for each element: its weight, and three for each vector. */
const VALUES = { singleBricks: 13, doubleBricks: 7 }
const ADDITIONS_PER_ROUND = 12

function leastNanoseconds(work: () => void): number {
  const times = Array.from({ length: 30 }, () => {
    const start = performance.now()
    work()
    return performance.now() - start
  })
  return 1e6 * Math.min(...times)
}

const compute = await ComputeContext.start({ threads: 1 })
const arena = new Arena(compute.heap)
const rounds = 1e6
const perAddition =
  leastNanoseconds(() => compute.run('addRepeatedly', 1, rounds, arena.zeros(256))) / (rounds * ADDITIONS_PER_ROUND)
const large = new VectorSpace(compute, 2 ** 24)
const [first, second] = [large.zeros(arena), large.zeros(arena)]
const perByte = leastNanoseconds(() => large.dot(first, second)) / (2 * large.bytes)
console.log(
  `  limits: ${(1 / perAddition).toFixed(1)} SIMD additions and ${(1 / perByte).toFixed(1)} bytes a nanosecond`,
)

const mesh = boxMesh([128, 64, 64])
const { layout } = new Placement(mesh, arena)
const ones = (): number => arena.copyIntegers(new Int32Array(24 * layout.capacity).fill(0x3f800000))
for (const [kind, lanes] of [
  ['singleBricks', 4],
  ['doubleBricks', 2],
] as const) {
  const sweeper = new Sweeper(
    compute,
    layout,
    { kind, ...layout.brickRows(arena), coefficients: ones(), moduli: ones() },
    arena,
  )
  const [x, out, load, inverse] = [ones(), ones(), ones(), ones()]
  const time = leastNanoseconds(() => sweeper.run('residual', x, out, load, inverse)) / mesh.elementCount
  const fraction = (limit: number): string => `${Math.round((100 * limit) / time)}%`
  const [arithmetic, memory] = [(ADDITIONS * perAddition) / lanes, (VALUES[kind] * perByte * 16) / lanes]
  console.log(
    `  f${128 / lanes}: ${time.toFixed(1)} ns an element, ${fraction(arithmetic)} of the arithmetic limit, ${fraction(memory)} of the memory limit`,
  )
}
