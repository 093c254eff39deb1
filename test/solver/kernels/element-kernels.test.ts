import { describe, expect, test } from 'vitest'
import { dotProduct } from '../../../solver/core/arrays'
import { cellVolume, elementCenter, unknownCount } from '../../../solver/core/grid'
import { createConvolution } from '../../../solver/kernels/convolution'
import { createElementKernels } from '../../../solver/kernels/element-kernels'
import { elasticity, elementMass, elementStiffness, strainDisplacement } from '../../../solver/kernels/element-matrices'
import { ComputeContext } from '../../../solver/runtime/compute-context'
import { assembledProduct, boxMesh, elementUnknowns, randomVector, relativeDifference } from './fixtures'

const compute = await ComputeContext.start({ threads: 1 })
const times = (matrix, x) =>
  Array.from({ length: matrix.length / x.length }, (_, i) => dotProduct(x, matrix.subarray(i * x.length)))

test('the quad has the stiffness of the 88-line code, and the brick its closed-form diagonal', () => {
  const quad = elementStiffness(boxMesh([1, 1]).grid, 0.3)
  expect(quad[0]).toBeCloseTo((0.2 * (1 / 2 - 0.3 / 6)) / 0.91, 14)
  expect(quad[1]).toBeCloseTo((0.2 * (1 / 8 + 0.3 / 8)) / 0.91, 14)
  expect(quad[2]).toBeCloseTo((0.2 * (-1 / 4 - 0.3 / 12)) / 0.91, 14)
  expect(elementStiffness(boxMesh([1, 1, 1]).grid, 0.3)[0]).toBeCloseTo((0.5 * (2 - 3 * 0.3)) / (9 * 1.3 * 0.4), 14)
})

describe.each([[[37, 21]], [[9, 8, 13]]])('on a %j mesh with holes', (size) => {
  const mesh = boxMesh(size, (i, j, k) => (3 * i + 5 * j + k * k) % 7 !== 0)
  const { grid, elementCount } = mesh
  const { dimension } = grid
  const kernels = createElementKernels(compute, mesh, 0.27)
  const components = 3 * (dimension - 1)
  const [a, b] = [1, 2].map((seed) => randomVector(unknownCount(mesh), seed))
  const [weights, stress] = [randomVector(elementCount, 3), randomVector(elementCount * components, 4)]
  const local = (x, element) => elementUnknowns(mesh, element).map((unknown) => x[unknown])
  const perElement = (compute) => Array.from(weights, (_, element) => compute(element)).flat()
  const result = (method, length, ...inputs) => {
    const out = new Float64Array(length).fill(NaN)
    kernels[method](...inputs, out)
    return out
  }

  test.each([
    ['applyStiffness', 'stiffnessProducts', elementStiffness(grid, 0.27)],
    ['applyMass', 'massProducts', elementMass(grid)],
  ])('%s and %s agree with the dense matrix', (apply, products, matrix) => {
    const expected = assembledProduct(mesh, (element) => matrix.map((value) => value * weights[element]), a)
    expect(relativeDifference(result(apply, a.length, weights, a), expected)).toBeLessThan(1e-14)
    for (const other of [a, b]) {
      const energies = perElement((element) => dotProduct(local(a, element), times(matrix, local(other, element))))
      expect(relativeDifference(result(products, elementCount, a, other), energies)).toBeLessThan(1e-14)
    }
  })

  test('center stress and its transpose', () => {
    const strain = strainDisplacement(grid, [0.5, 0.5, 0.5])
    const expected = perElement((element) => times(elasticity(dimension, 0.27), times(strain, local(a, element))))
    expect(relativeDifference(result('centerStress', stress.length, a), expected)).toBeLessThan(1e-14)
    expect(dotProduct(result('centerStressTransposed', a.length, stress), a)).toBeCloseTo(
      dotProduct(stress, expected),
      9,
    )
  })

  test('stress stiffness agrees with quadrature, and its products are its derivative', () => {
    const order = dimension << dimension
    const slot = dimension === 2 ? [0, 2, 2, 1] : [0, 3, 5, 3, 1, 4, 5, 4, 2]
    const derivatives = Array.from({ length: 1 << dimension }, (_, point) =>
      strainDisplacement(grid, [0, 1, 2].map((axis) => 0.5 + (((point >> axis) & 1) - 0.5) / Math.sqrt(3)) as never),
    )
    const matrixOf = (element) =>
      Array.from({ length: order * order }, (_, entry) => {
        const [i, j] = [Math.floor(entry / order), entry % order]
        if (i % dimension !== j % dimension) return 0
        let total = 0
        for (const strain of derivatives)
          slot.forEach((component, pair) => {
            const derivative = (unknown, axis) => strain[axis * order + unknown - (unknown % dimension) + axis]
            total +=
              derivative(i, pair % dimension) *
              stress[element * components + component] *
              derivative(j, Math.floor(pair / dimension))
          })
        return (total * cellVolume(grid)) / derivatives.length
      })
    const expected = assembledProduct(mesh, matrixOf, b)
    expect(relativeDifference(result('applyStressStiffness', b.length, stress, b), expected)).toBeLessThan(1e-14)
    expect(dotProduct(result('stressStiffnessProducts', stress.length, a, b), stress)).toBeCloseTo(
      dotProduct(a, expected),
      10,
    )
  })

  test.each([
    ['cone', 1.3],
    ['mean', 1],
    ['cone', 0.2],
    ['cone', 30],
  ] as const)('a %s convolution of radius %d agrees with the sum over all pairs', (weighting, radius) => {
    const centers = Array.from(weights, (_, element) => elementCenter(mesh, element))
    const expected = centers.map(([x, y, z]) =>
      centers.reduce((total, other, j) => {
        const margin = radius - Math.sqrt((x - other[0]) ** 2 + (y - other[1]) ** 2 + (z - other[2]) ** 2)
        return margin > 0 ? total + weights[j] * (weighting === 'cone' ? margin : 1) : total
      }, 0),
    )
    const out = new Float64Array(elementCount)
    createConvolution(compute, mesh, radius, weighting).apply(weights, out)
    expect(relativeDifference(out, expected)).toBeLessThan(1e-13)
  })
})
