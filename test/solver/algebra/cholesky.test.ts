import { describe, expect, test } from 'vitest'
import { SparseCholesky } from '../../../solver/algebra/direct/cholesky'
import { dissect } from '../../../solver/algebra/direct/dissection'
import { SolveError } from '../../../solver/core/errors'
import { unknownCount } from '../../../solver/core/grid'
import { ComputeContext } from '../../../solver/runtime/compute-context'
import { assembledProduct, boxMesh, randomVector, relativeDifference } from '../kernels/fixtures'
import { fixWhere } from './systems'

const compute = await ComputeContext.start({ threads: 1 })

describe.each([[[33, 20]], [[7, 9, 6]]])('on a %j mesh in two pieces', (size) => {
  const mesh = boxMesh(size, (i, j) => i !== 3 && i !== 4 && (i * j) % 13 !== 5)
  const order = size.length << size.length
  const fixed = fixWhere(mesh, (_, __, unknown) => unknown % 7 === 0)
  const noise = randomVector(mesh.elementCount * order * order, 1)
  const matrices = noise.map((value, entry) => {
    const [row, column] = [Math.floor(entry / order) % order, entry % order]
    return row === column ? 2 * order : value + noise[entry + (column - row) * (order - 1)]
  })
  const cholesky = new SparseCholesky(compute, dissect(mesh), fixed)

  test('solves several loads with any element matrices', () => {
    const expected = Array.from({ length: 11 }, (_, seed) =>
      randomVector(unknownCount(mesh), seed).map((value, i) => (fixed[i] ? 0 : value)),
    )
    const vectors = expected.map((x) =>
      assembledProduct(mesh, (element) => matrices.subarray(element * order * order), x),
    )
    expect(cholesky.factor(matrices)).toBe('factored')
    cholesky.solve(vectors[0], vectors[0])
    cholesky.solveMany(vectors.slice(1), vectors.slice(1))
    vectors.forEach((x, i) => expect(relativeDifference(x, expected[i])).toBeLessThan(1e-14))
  })

  test.each([-1e4, NaN])('reports a diagonal entry of %d, refuses to solve, and recovers', (value) => {
    const x = new Float64Array(unknownCount(mesh))
    expect(cholesky.factor(matrices.slice().fill(value, order + 1, order + 2))).toBe('not positive definite')
    expect(() => cholesky.solve(x, x)).toThrow(SolveError)
    expect(cholesky.factor(matrices)).toBe('factored')
  })
})
