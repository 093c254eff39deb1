import { Matrix } from 'ml-matrix'

/** At a norm of 1/4, the next term is below round-off. */
const TERMS = 12

const largestRowSum = (matrix: Matrix): number => Math.max(...matrix.clone().abs().sum('row'))

/** exp(A), by scaling and squaring a Taylor series. It carries exp(A) − I, so that slow motions keep their digits. */
export function exponential(matrix: Matrix): Matrix {
  const squarings = Math.max(0, Math.ceil(Math.log2(4 * largestRowSum(matrix))))
  const scaled = Matrix.div(matrix, 2 ** squarings)
  const identity = Matrix.eye(matrix.rows)
  let excess = Matrix.div(scaled, TERMS)
  for (let k = TERMS - 1; k >= 1; k--) excess = scaled.mmul(excess.add(identity)).div(k)
  for (let k = 0; k < squarings; k++) excess = excess.mmul(excess).add(excess.mul(2))
  return excess.add(identity)
}

/** ∂f/∂A from ∂f/∂exp(A): a corner of the exponential of a block triangle (Van Loan 1978). */
export function exponentialPullback(matrix: Matrix, sensitivities: Matrix): Matrix {
  const size = matrix.rows
  const scale = largestRowSum(sensitivities) || 1
  const transposed = matrix.transpose()
  const block = Matrix.zeros(2 * size, 2 * size)
    .setSubMatrix(transposed, 0, 0)
    .setSubMatrix(transposed, size, size)
    .setSubMatrix(Matrix.div(sensitivities, scale), 0, size)
  return exponential(block)
    .subMatrix(0, size - 1, size, 2 * size - 1)
    .mul(scale)
}
