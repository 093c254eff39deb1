import type { SystemMatrix } from '../../../solver/algebra/types'
import { addScaled, dotProduct, scaleInPlace } from '../../../solver/core/arrays'
import { nodePosition, unknownCount, type GridMesh } from '../../../solver/core/grid'
import { elementMass, elementStiffness } from '../../../solver/kernels/element-matrices'
import { assembledProduct } from '../kernels/fixtures'

export const POISSONS_RATIO = 0.3

export function fixWhere(mesh: GridMesh, isFixed: (position: number[], component: number, unknown: number) => boolean) {
  const { dimension } = mesh.grid
  return Uint8Array.from({ length: unknownCount(mesh) }, (_, unknown) =>
    Number(isFixed(nodePosition(mesh, Math.floor(unknown / dimension)), unknown % dimension, unknown)),
  )
}

/** The system's product from dense element matrices, sharing no code with the kernels. */
export function referenceProduct(mesh: GridMesh, matrix: SystemMatrix, fixed: Uint8Array, given: Float64Array) {
  const { dimension } = mesh.grid
  const x = given.map((value, i) => (fixed[i] ? 0 : value))
  const [stiffness, mass] = [elementStiffness(mesh.grid, POISSONS_RATIO), elementMass(mesh.grid)]
  const dense = new Float64Array(mass.length)
  const matrixOf = (element) => {
    for (let i = 0; i < dense.length; i++)
      dense[i] = stiffness[i] * matrix.stiffness[element] + mass[i] * (matrix.mass?.[element] ?? 0)
    return dense
  }
  const out = assembledProduct(mesh, matrixOf, x)
  matrix.springs?.nodes.forEach((node, i) => {
    for (let a = 0; a < dimension; a++)
      for (let b = 0; b < dimension; b++)
        out[node * dimension + a] +=
          matrix.springs!.blocks[(i * dimension + a) * dimension + b] * x[node * dimension + b]
  })
  for (const { vectors, core } of matrix.lowRank ?? [])
    vectors.forEach((left, a) =>
      vectors.forEach((right, b) => {
        const amount =
          core[a * vectors.length + b] *
          dotProduct(
            right.values,
            Array.from(right.indices, (i) => x[i]),
          )
        left.indices.forEach((unknown, i) => (out[unknown] += amount * left.values[i]))
      }),
    )
  return out.map((value, i) => (fixed[i] ? 0 : value))
}

/** Orthonormal rigid motions of some nodes, with values for those nodes alone. */
export function rigidModes(mesh: GridMesh, nodes: number[]) {
  const axes = [0, 1, 2].slice(0, mesh.grid.dimension)
  const field = (move) => Float64Array.from(nodes.flatMap((node) => axes.map((c) => move(nodePosition(mesh, node), c))))
  const modes = axes.flatMap((a) => [
    field((_, c) => Number(c === a)),
    ...axes.slice(0, a).map((b) => field((at, c) => (c === a ? at[b] : c === b ? -at[a] : 0))),
  ])
  modes.forEach((mode, i) => {
    for (const earlier of modes.slice(0, i)) addScaled(mode, -dotProduct(mode, earlier), earlier)
    scaleInPlace(mode, 1 / Math.sqrt(dotProduct(mode, mode)))
  })
  return modes
}

/** Springs on some nodes, less what lets those nodes move rigidly. */
export function rigidTie(mesh: GridMesh, nodes: number[], penalty: number): Pick<SystemMatrix, 'springs' | 'lowRank'> {
  const { dimension } = mesh.grid
  const diagonal = (size, value) => Array.from({ length: size * size }, (_, i) => (i % (size + 1) ? 0 : value))
  const indices = Int32Array.from(
    nodes.flatMap((node) => [0, 1, 2].slice(0, dimension).map((c) => node * dimension + c)),
  )
  const vectors = rigidModes(mesh, nodes).map((values) => ({ indices, values }))
  return {
    springs: {
      nodes: Int32Array.from(nodes),
      blocks: Float64Array.from(nodes.flatMap(() => diagonal(dimension, penalty))),
    },
    lowRank: [{ vectors, core: Float64Array.from(diagonal(vectors.length, -penalty)) }],
  }
}
