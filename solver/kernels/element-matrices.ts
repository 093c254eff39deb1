import { cellVolume, cornerCount, type Grid } from '../core/grid'
import type { Dimension, Vec3 } from '../core/vector'

/** The two axes of each shear strain, which follow the normal strains. */
const SHEAR_AXES = [
  [0, 1],
  [1, 2],
  [0, 2],
]

export const stressComponentCount = (dimension: Dimension): number => (dimension === 2 ? 3 : 6)

/** Lamé's constants at Young's modulus 1. In 2D, those of plane stress. */
export function lameConstants(dimension: Dimension, poissonsRatio: number): { lambda: number; mu: number } {
  const lateral = dimension === 2 ? 1 - poissonsRatio : 1 - 2 * poissonsRatio
  return { lambda: poissonsRatio / ((1 + poissonsRatio) * lateral), mu: 0.5 / (1 + poissonsRatio) }
}

/** Stress from engineering strain at Young's modulus 1: [xx, yy, xy] or [xx, yy, zz, xy, yz, zx]. Row-major. */
export function elasticity(dimension: Dimension, poissonsRatio: number): Float64Array {
  const { lambda, mu } = lameConstants(dimension, poissonsRatio)
  const size = stressComponentCount(dimension)
  return Float64Array.from({ length: size * size }, (_, entry) => {
    const [row, column] = [Math.floor(entry / size), entry % size]
    if (row < dimension && column < dimension) return lambda + (row === column ? 2 * mu : 0)
    return row === column ? mu : 0
  })
}

/** Engineering strain from the element's unknowns, at a point of the unit square or cube. Row-major. */
export function strainDisplacement(grid: Grid, local: Vec3): Float64Array {
  const { dimension, spacing } = grid
  const size = dimension * cornerCount(grid)
  const rows = stressComponentCount(dimension)
  const matrix = new Float64Array(rows * size)
  for (let corner = 0; corner < cornerCount(grid); corner++) {
    const derivative = (along: number): number => {
      let value = ((corner >> along) & 1 ? 1 : -1) / spacing[along]
      for (let axis = 0; axis < dimension; axis++)
        if (axis !== along) value *= (corner >> axis) & 1 ? local[axis] : 1 - local[axis]
      return value
    }
    for (let row = 0; row < rows; row++) {
      const [a, b] = row < dimension ? [row, row] : SHEAR_AXES[row - dimension]
      matrix[row * size + corner * dimension + a] = derivative(b)
      matrix[row * size + corner * dimension + b] = derivative(a)
    }
  }
  return matrix
}

/** ∂N/∂X of each corner at a point of the unit cell, three entries a corner. */
export function shapeGradients(grid: Grid, local: Vec3): Float64Array {
  const { dimension } = grid
  const size = dimension * cornerCount(grid)
  const strain = strainDisplacement(grid, local)
  return new Float64Array(3 * cornerCount(grid)).map((_, i) =>
    i % 3 < dimension ? strain[(i % 3) * size + Math.floor(i / 3) * dimension + (i % 3)] : 0,
  )
}

/** k₀, the stiffness at Young's modulus 1, by Gauss quadrature. */
export function elementStiffness(grid: Grid, poissonsRatio: number): Float64Array {
  const corners = cornerCount(grid)
  const size = grid.dimension * corners
  const rows = stressComponentCount(grid.dimension)
  const moduli = elasticity(grid.dimension, poissonsRatio)
  const matrix = new Float64Array(size * size)
  for (let point = 0; point < corners; point++) {
    const at = (axis: number): number => 0.5 + (((point >> axis) & 1) - 0.5) / Math.sqrt(3)
    const strain = strainDisplacement(grid, [at(0), at(1), at(2)])
    moduli.forEach((modulus, entry) => {
      if (modulus === 0) return
      const [left, right] = [Math.floor(entry / rows) * size, (entry % rows) * size]
      const weight = (modulus * cellVolume(grid)) / corners
      for (let i = 0; i < size; i++)
        for (let j = 0; j < size; j++) matrix[i * size + j] += weight * strain[left + i] * strain[right + j]
    })
  }
  return matrix
}

/** m₀, the consistent mass at density 1. */
export function elementMass(grid: Grid): Float64Array {
  const { dimension } = grid
  const corners = cornerCount(grid)
  const size = dimension * corners
  const matrix = new Float64Array(size * size)
  for (let a = 0; a < corners; a++)
    for (let b = 0; b < corners; b++) {
      let value = cellVolume(grid)
      for (let axis = 0; axis < dimension; axis++) value /= ((a ^ b) >> axis) & 1 ? 6 : 3
      for (let c = 0; c < dimension; c++) matrix[(a * dimension + c) * size + b * dimension + c] = value
    }
  return matrix
}
