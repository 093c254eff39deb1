import type { Dimension } from '../../core/vector'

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
