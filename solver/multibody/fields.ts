import type { Dimension } from '../core/grid'

/** Σₙ aₙⁱ bₙʲ over the nodes, row by row. */
export function componentProducts(a: Float64Array, b: Float64Array, dimension: Dimension): number[] {
  let [xx, xy, xz, yx, yy, yz, zx, zy, zz] = [0, 0, 0, 0, 0, 0, 0, 0, 0]
  if (dimension === 2) {
    for (let i = 0; i < a.length; i += 2) {
      xx += a[i] * b[i]
      xy += a[i] * b[i + 1]
      yx += a[i + 1] * b[i]
      yy += a[i + 1] * b[i + 1]
    }
    return [xx, xy, yx, yy]
  }
  for (let i = 0; i < a.length; i += 3) {
    const x = b[i]
    const y = b[i + 1]
    const z = b[i + 2]
    xx += a[i] * x
    xy += a[i] * y
    xz += a[i] * z
    yx += a[i + 1] * x
    yy += a[i + 1] * y
    yz += a[i + 1] * z
    zx += a[i + 2] * x
    zy += a[i + 2] * y
    zz += a[i + 2] * z
  }
  return [xx, xy, xz, yx, yy, yz, zx, zy, zz]
}

/** targetₙ += matrix · sourceₙ at each node. The matrix is given row by row. */
export function addMapped(target: Float64Array, matrix: number[], source: Float64Array, dimension: Dimension): void {
  const [a, b, c, d, e, f, g, h, k] = matrix
  if (dimension === 2) {
    for (let i = 0; i < target.length; i += 2) {
      const x = source[i]
      const y = source[i + 1]
      target[i] += a * x + b * y
      target[i + 1] += c * x + d * y
    }
    return
  }
  for (let i = 0; i < target.length; i += 3) {
    const x = source[i]
    const y = source[i + 1]
    const z = source[i + 2]
    target[i] += a * x + b * y + c * z
    target[i + 1] += d * x + e * y + f * z
    target[i + 2] += g * x + h * y + k * z
  }
}

/** Adds the same vector at each node. */
export function addUniform(target: Float64Array, vector: ArrayLike<number>, dimension: Dimension): void {
  for (let axis = 0; axis < dimension; axis++) {
    const value = vector[axis]
    for (let i = axis; i < target.length; i += dimension) target[i] += value
  }
}

export function componentSums(field: Float64Array, dimension: Dimension): number[] {
  return Array.from({ length: dimension }, (_, axis) => {
    let total = 0
    for (let i = axis; i < field.length; i += dimension) total += field[i]
    return total
  })
}

/** A dimension × dimension matrix, row by row. */
export const square = (dimension: Dimension, entry: (i: number, j: number) => number): number[] =>
  Array.from({ length: dimension * dimension }, (_, at) => entry(Math.floor(at / dimension), at % dimension))
