import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import { addScaled, dotProduct, scaleInPlace } from '../../core/arrays'
import { SolveError } from '../../core/errors'

/** The eigenvalues of a small symmetric matrix, ascending, and its eigenvectors as columns. */
export function symmetricEigen(matrix: Matrix): { values: number[]; vectors: Matrix } {
  if (!Number.isFinite(matrix.sum())) throw new SolveError('An eigenproblem holds numbers that are not finite.')
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true })
  return { values: realEigenvalues, vectors: eigenvectorMatrix }
}

/** Gram-Schmidt, twice over, in place. Vectors that add less than `least` of their length are left out. */
export function orthonormalize(vectors: Float64Array[], least = 1e-8): Float64Array[] {
  const done: Float64Array[] = []
  for (const vector of vectors) {
    const before = Math.sqrt(dotProduct(vector, vector))
    for (let pass = 0; pass < 2; pass++) for (const unit of done) addScaled(vector, -dotProduct(unit, vector), unit)
    const after = Math.sqrt(dotProduct(vector, vector))
    if (!(after > least * before)) continue
    scaleInPlace(vector, 1 / after)
    done.push(vector)
  }
  return done
}
