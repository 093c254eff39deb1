import { CholeskyDecomposition, Matrix } from 'ml-matrix'
import type { Operator } from '../../../algebra/eigen/search-space'
import { lameConstants } from '../../../kernels/element-matrices'
import type { Arena } from '../../../runtime/heap'
import type { CellKernels } from './cell-kernels'
import { PolynomialLoad } from './polynomial-load'

/** The moments of 1, x, y and z. */
const LINEAR = [0, 36, 6, 1]
/** Across a sliver that is thinner than the root of this, in its cell's coordinates, stress is taken as even. */
const THIN = 1e-6

const linearFit = (moments: Float64Array, linear: number[]): CholeskyDecomposition =>
  new CholeskyDecomposition(
    new Matrix(linear.map((a) => linear.map((b) => moments[a + b] + (a && a === b ? THIN * moments[0] : 0)))),
  )

/** The geometric stiffness ∫ σᵢⱼ ∂ᵢu · ∂ⱼv, exactly for the linear stress that best fits each element's own. */
export function stressStiffness(
  kernels: CellKernels,
  displacement: Float64Array,
  modulus: number,
  arena: Arena,
): Operator {
  const { mesh, poissonsRatio, elementCount } = kernels
  const { dimension, element } = mesh
  const { count, powers, lowered, moments: index } = element
  const { lambda, mu } = lameConstants(dimension, poissonsRatio)
  const linear = LINEAR.slice(0, dimension + 1)
  const grams = arena.doubles(elementCount * count ** 2)
  kernels.withPolynomials(displacement, (polynomials) =>
    mesh.pieces.forEach(({ moments }, e) => {
      const loads = linear.map((a) =>
        Array.from({ length: dimension ** 2 }, (_, entry) => {
          const first = count * ((e * (dimension + 1) + 1) * dimension + entry)
          return index.reduce((total, at, p) => total + polynomials[first + p] * moments[a + at], 0)
        }),
      )
      const fit = linearFit(moments, linear)
      if (!fit.isPositiveDefinite()) return
      const factor = modulus * mesh.volumeScale(e) * (2 / (mesh.cells[e].size * mesh.boundary.elementSize)) ** 2
      fit
        .solve(new Matrix(loads))
        .to2DArray()
        .forEach((gradient, term) => {
          const trace = gradient.reduce((total, value, entry) => total + (entry % (dimension + 1) === 0 ? value : 0), 0)
          for (let i = 0; i < dimension; i++)
            for (let j = 0; j < dimension; j++) {
              const stress =
                factor *
                (mu * (gradient[dimension * i + j] + gradient[dimension * j + i]) + (i === j ? lambda * trace : 0))
              for (let p = 0; p < count; p++)
                for (let q = 0; powers[p][i] > 0 && q < count; q++) {
                  const at = linear[term] + index[lowered[count * i + p]] + index[lowered[count * j + q]]
                  grams[(e * count + p) * count + q] += stress * powers[p][i] * powers[q][j] * moments[at]
                }
            }
        })
    }),
  )
  const ones = arena.doubles(elementCount).fill(1)
  return (x, out) => kernels.multiply(grams.byteOffset, ones, x, out)
}

/** ∂(aᵀGb)/∂displacement of `stressStiffness` at modulus 1. */
export function stressStiffnessTransposed(kernels: CellKernels, a: Float64Array, b: Float64Array): Float64Array {
  const { mesh, poissonsRatio } = kernels
  const { dimension, count, moments: index } = mesh.element
  const { lambda, mu } = lameConstants(dimension, poissonsRatio)
  const linear = LINEAR.slice(0, dimension + 1)
  const [ofA, ofB] = [a, b].map((vector) => kernels.withPolynomials(vector, (polynomials) => polynomials.slice()))
  const load = new PolynomialLoad(kernels)
  mesh.pieces.forEach(({ moments }, e) => {
    const fit = linearFit(moments, linear)
    if (!fit.isPositiveDefinite()) return
    const first = count * (e * (dimension + 1) + 1) * dimension
    const byStrain = linear.map((term) => {
      const products = new Array<number>(dimension ** 2).fill(0)
      for (let entry = 0; entry < dimension ** 2; entry++)
        for (let p = 0, i = entry % dimension; p < count; p++) {
          const factor = mesh.volumeScale(e) * ofA[first + count * entry + p]
          for (let j = 0; factor !== 0 && j < dimension; j++)
            for (let q = 0, row = first + count * (entry - i + j); q < count; q++)
              products[dimension * i + j] += factor * ofB[row + q] * moments[term + index[p] + index[q]]
        }
      const trace = products.reduce((total, value, entry) => total + (entry % (dimension + 1) === 0 ? value : 0), 0)
      return products.map((value, entry) => {
        const [i, j] = [Math.floor(entry / dimension), entry % dimension]
        return mu * (value + products[dimension * j + i]) + (i === j ? lambda * trace : 0)
      })
    })
    const fitted = fit.solve(new Matrix(byStrain)).to2DArray()
    linear.forEach((term, k) =>
      load.addOverGradient(
        e,
        Array.from(index, (at) => moments[term + at]),
        fitted[k],
      ),
    )
  })
  return load.onNodes()
}
