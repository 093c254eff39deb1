import { expect, it } from 'vitest'
import { SparseCholesky } from '../../../solver/algebra/direct/cholesky'
import { dissect } from '../../../solver/algebra/direct/dissection'
import { interpolate, unknownsOf } from '../../../solver/fem/discretizations/discretization'
import { GridDiscretization } from '../../../solver/fem/discretizations/grid/grid-discretization'
import { cantilever, prepared } from '../../support/studies'

it('conducts heat along a strip, with one unknown a node', () =>
  prepared(cantilever([20, 4], 1), ({ model }) => {
    const [{ part, compute }] = model.structures
    const grid = new GridDiscretization(compute, part.grid, part.designSpace, { unknownsPerNode: 1 })
    // The conductance of a bilinear square, by how many of its axes lie between two corners.
    const square = Array.from({ length: 16 }, (_, i) => [4, -1, -1, -2][(i >> 2) ^ (i & 3)] / 6)
    const matrices = new Float64Array(16 * grid.elementCount).map((_, i) => square[i % 16])
    const fixed = new Uint8Array(unknownsOf(grid))
    for (const node of grid.integrals.supportNodes(grid.integrals.place(part.samples('root', [])))) fixed[node] = 1
    const heat = new Float64Array(unknownsOf(grid))
    const { indices, values } = grid.integrals.meanWeights(grid.integrals.place(part.samples('tip', [])))
    indices.forEach((node, i) => (heat[node] = 8 * values[i]))
    const cholesky = new SparseCholesky(compute, dissect(grid.mesh, 1), fixed)
    expect(cholesky.factor(matrices)).toBe('factored')
    cholesky.solve(heat, heat)
    expect(interpolate(grid, grid.integrals.pointWeights([12.5, 1.3, 0]), heat)).toEqual([
      expect.closeTo((8 * 12.5) / 4, 9),
    ])
  }))
