import fc from 'fast-check'
import { expect, test } from 'vitest'
import { elementCenter, elementNodes, nodePosition } from '../../../solver/core/grid'
import { add, dot, norm, scale, subtract } from '../../../solver/core/vector'
import { findPieces, forEachNeighbor } from '../../../solver/fem/discretizations/grid/pieces'
import { nearestOnTriangle } from '../../../solver/geometry/mesh/triangle-tree'
import { boxMesh, randomSource } from '../kernels/fixtures'

const size = fc.integer({ min: 1, max: 6 })
const meshes = fc
  .tuple(fc.array(size, { minLength: 2, maxLength: 3 }), fc.nat(), fc.constantFrom(0.2, 0.5, 0.9))
  .map(([counts, seed, volumeFraction]) => {
    const random = randomSource(seed)
    return boxMesh(counts, () => random() < volumeFraction)
  })

test('the pieces of any cells are those that a flood fill finds', () => {
  fc.assert(
    fc.property(meshes, ({ grid, cells, elementAt }) => {
      const labels = new Int32Array(cells.length).fill(-1)
      let count = 0
      const flood = (cell) => {
        if (labels[elementAt[cell]] !== -1) return
        labels[elementAt[cell]] = count - 1
        forEachNeighbor(grid, cell, flood)
      }
      cells.forEach((cell, element) => labels[element] < 0 && (count++, flood(cell)))
      expect(findPieces(grid, cells)).toEqual({ count, labels })
    }),
    { seed: 1, numRuns: 300 },
  )
})

test('the nodes of every element lie at its corners, and no other node exists', () => {
  fc.assert(
    fc.property(meshes, (mesh) => {
      const used = new Set()
      mesh.cells.forEach((_, element) =>
        elementNodes(mesh, element).forEach((node, corner) => {
          const offset = subtract(nodePosition(mesh, node), elementCenter(mesh, element))
          const sides = [0, 1, 2].map((axis) => (axis < mesh.grid.dimension ? ((corner >> axis) & 1) / 2 - 0.25 : 0))
          expect(offset).toEqual(sides)
          used.add(node)
        }),
      )
      expect(used.size).toBe(mesh.nodeCount)
    }),
    { seed: 2, numRuns: 40 },
  )
})

test('no point of a triangle is nearer than its nearest, also when it is a line or a point', () => {
  const coordinate = fc.integer({ min: -2, max: 2 })
  const point = fc.tuple(coordinate, coordinate, coordinate)
  fc.assert(
    fc.property(point, point, point, point, (a, b, c, near) => {
      const from = scale(near, 0.7)
      const mesh = { positions: Float64Array.from([...a, ...b, ...c]), triangles: Uint32Array.of(0, 1, 2) }
      const nearest = nearestOnTriangle(from, mesh, 0)
      // Every corner lies behind the plane through it, so nothing between them is nearer.
      for (const corner of [a, b, c])
        expect(dot(subtract(from, nearest), subtract(corner, nearest))).toBeLessThan(1e-12)
      let gap = Infinity
      for (let s = 0; s <= 40; s++)
        for (let t = 0; s + t <= 40; t++) {
          const sample = add(a, add(scale(subtract(b, a), s / 40), scale(subtract(c, a), t / 40)))
          gap = Math.min(gap, norm(subtract(sample, nearest)))
        }
      expect(gap).toBeLessThan(0.15)
    }),
    { seed: 3, numRuns: 400 },
  )
})
