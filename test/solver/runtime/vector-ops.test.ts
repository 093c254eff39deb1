import { afterAll, describe, expect, test } from 'vitest'
import { addMapped, combine, componentProducts, dotPairs } from '../../../solver/algebra/dense/block'
import { dotProduct, maxMagnitude, sum } from '../../../solver/core/arrays'
import { linear, ramp, simp, withFloor } from '../../../solver/fem/materials/interpolation'
import { ComputeContext } from '../../../solver/runtime/compute-context'
import { randomVector } from '../kernels/fixtures'

const shared = new ComputeContext(3)
shared.tasksFor(1e9)
await new Promise((resolve) => setTimeout(resolve, 200))
afterAll(() => shared.dispose())
const alone = new ComputeContext().vectorOps
const full = new ComputeContext().vectorOps
full.array(2.2e9 / 8)

const series = (length, value) => Array.from({ length }, (_, i) => value(i))
const expectNear = (values, expected, limit = 1e-12) =>
  expect(maxMagnitude(Array.from(expected, (value, i) => values[i] - value))).toBeLessThan(limit)

/** Gives what `work` finds, once it has found the same bits on three threads, on one, and in a memory with no room left. */
function everywhere(work) {
  const [first, ...others] = [shared.vectorOps, alone, full].map((vectorOps) =>
    work(vectorOps, (length, seed, low, high) => vectorOps.toShared(randomVector(length, seed, low, high))),
  )
  const bytes = (found) => Buffer.from(Float64Array.from(found.flatMap((values) => [...values])).buffer)
  for (const other of others) expect(bytes(other).equals(bytes(first))).toBe(true)
  return first
}

test('arrays are resident while there is room, and lent ones give theirs back', () => {
  expect(alone.heap.holds(alone.array(10))).toBe(true)
  expect(full.heap.holds(full.array(10))).toBe(false)
  const { vectorOps } = new ComputeContext()
  for (let round = 0; round < 2; round++)
    vectorOps.lend((create) => {
      const values = create(100)
      expect([vectorOps.heap.holds(values), sum(values)]).toEqual([true, 0])
      values.fill(1)
    })
  expect(vectorOps.heap.bytesInUse).toBe(0)
})

test('a pass refuses arrays of different lengths', () => {
  expect(() => alone.dot(new Float64Array(3), new Float64Array(4))).toThrow(RangeError)
})

test('a largest magnitude does not hide NaN', () => {
  expect(alone.maxMagnitude(Float64Array.of(1, NaN, 3))).toBeNaN()
})

describe.each([1, 13, 100_003])('%d values', (length) => {
  const [a, b] = [1, 2].map((seed) => randomVector(length, seed))

  test('are summed as a plain loop does', () => {
    const [sums] = everywhere((vectorOps, vector) => {
      const [x, y] = [vector(length, 1), vector(length, 2)]
      return [[vectorOps.dot(x, y), vectorOps.sumOfMagnitudes(x), vectorOps.maxMagnitude(x)]]
    })
    expectNear(sums, [dotProduct(a, b), sum(a.map(Math.abs)), maxMagnitude(a)], 1e-8)
  })

  test('are changed one by one, and nothing beside them is', () => {
    const mask = Uint8Array.from(a, (value) => Number(value > 0.9))
    const [found] = everywhere((vectorOps, vector) => {
      const around = vectorOps.toShared(Float64Array.from([7, ...a, 7]))
      const [x, y] = [around.subarray(1, -1), vector(length, 2)]
      vectorOps.addScaled(x, 3, y)
      vectorOps.multiply(x, x, y)
      vectorOps.scale(x, 0.5)
      vectorOps.divide(x, y, x)
      vectorOps.fillWhere(x, mask, 2)
      return [around]
    })
    const expected = a.map((x, i) => (mask[i] ? 2 : b[i] / ((x + 3 * b[i]) * b[i] * 0.5)))
    expect([...found]).toEqual([7, ...expected, 7])
  })
})

test('threads copy from one memory to the other', () => {
  const source = shared.vectorOps.toShared(randomVector(500_001, 3))
  shared.heap.borrow((arena) => {
    const [there, back] = [arena.doubles(source.length), shared.vectorOps.array(source.length)]
    for (let round = 0; round < 20; round++) {
      shared.vectorOps.scale(source, -1)
      shared.copy(there, source)
      shared.copy(back, there)
      expect(back.every((value, i) => value === source[i])).toBe(true)
    }
  })
})

test.each([
  ['linear', linear],
  ['cubic', withFloor(simp(3), 1e-3)],
  ['fractional', simp(2.4)],
  ['RAMP', withFloor(ramp(8), 1e-2)],
  ['slanted', withFloor(withFloor(simp(2), 0, 0.1), 0.05)],
])('the kernels follow the %s curve, and its slope', (_, curve) => {
  const density = Float64Array.of(0, 0.01, 0.3, 0.77, 1)
  const [weights, gradient, ones] = [0, 0, 1].map((value) => density.map(() => value))
  alone.each('weighElements', [weights], [ones, density], [1, ...curve.formula])
  alone.each('chainElements', [gradient], [ones, density, ones], [1, ...curve.formula])
  expectNear(weights, density.map(curve.value))
  expectNear(gradient, density.map(curve.derivative))
  const differences = density.subarray(1).map((x) => (curve.value(x + 1e-6) - curve.value(x - 1e-6)) / 2e-6)
  expectNear(gradient.subarray(1), differences, 1e-7)
})

describe.each([6, 2016, 150_006])('blocks of %d', (length) => {
  const plain = series(5, (k) => randomVector(length, k + 1))
  const blockOf = (vector) => series(5, (k) => vector(length, k + 1))

  test('have dot products', () => {
    const rows = everywhere((vectorOps, vector) => {
      const vectors = blockOf(vector)
      return dotPairs(vectorOps, vectors[0], vectors[1], vectors)
    })
    rows.forEach((row, i) =>
      expectNear(
        row,
        plain.map((other) => dotProduct(plain[i], other)),
        1e-8,
      ),
    )
  })

  test('are combined in place', () => {
    const columns = series(3, (j) => series(5, (k) => j - k))
    const found = everywhere((vectorOps, vector) => {
      const vectors = blockOf(vector)
      combine(vectorOps, vectors, columns, vectors)
      return vectors
    })
    const combined = (column) => plain[0].map((_, i) => sum(plain.map((other, k) => column[k] * other[i])))
    found.forEach((values, j) => expectNear(values, j < 3 ? combined(columns[j]) : plain[j]))
  })

  test.each([2, 3])('are multiplied by components, and mapped, in %dD', (dimension) => {
    const matrices = series(2, (k) => [...randomVector(dimension ** 2, k + 9)])
    const [mapped, ...products] = everywhere((vectorOps, vector) => {
      const [first, ...others] = blockOf(vector)
      const found = componentProducts(vectorOps, first, others, dimension)
      addMapped(vectorOps, first, matrices, others.slice(0, 2), dimension)
      return [first, ...found]
    })
    const component = (values, axis) => values.filter((_, i) => i % dimension === axis)
    products.forEach((found, k) => {
      const entry = (at) =>
        dotProduct(component(plain[0], Math.floor(at / dimension)), component(plain[k + 1], at % dimension))
      expectNear(found, series(dimension ** 2, entry), 1e-8)
    })
    const change = (k, i) => {
      const row = i % dimension
      return sum(series(dimension, (j) => matrices[k][dimension * row + j] * plain[k + 1][i - row + j]))
    }
    expectNear(
      mapped,
      plain[0].map((value, i) => value + change(0, i) + change(1, i)),
    )
  })
})
