import fc from 'fast-check'
import { expect, test } from 'vitest'
import { sum } from '../../../solver/core/arrays'
import { cellVolume, unravel } from '../../../solver/core/grid'
import { combineMeshes } from '../../../solver/geometry/mesh/booleans'
import { meshBounds, meshVolume } from '../../../solver/geometry/mesh/measure'
import { gridAround, voxelize } from '../../../solver/geometry/voxel/voxelize'
import { asStl, box, circle, cylinder, place, plate, seeded, solid } from './shapes'

test('round-off adds no cells and cuts none', async () => {
  const exact = await plate(box([-0.012, -0.016], [0.312, 0.016]), 0.01)
  for (const mesh of [exact, asStl(exact)]) {
    const grid = gridAround(meshBounds(mesh), 2, 0.001)
    expect(grid.counts).toEqual([324, 32, 1])
    expect(new Set(voxelize(mesh, grid))).toEqual(new Set([1]))
  }
})

test('a real overhang gets its own cells, also far from the origin', async () => {
  const mesh = await solid(box([1e6, 0, 0], [1e6 + 2.01, 1, 1]))
  expect([...voxelize(mesh, gridAround(meshBounds(mesh), 3, 1))]).toEqual([1, 1, expect.closeTo(0.01, 7)])
})

test('the shares of a 2D part add up to its volume', async () => {
  const mesh = await plate({ subtract: [box([0, 0], [10.3, 8]), circle([5, 4], 2.2)] })
  const grid = gridAround(meshBounds(mesh), 2, 0.7)
  expect(sum(voxelize(mesh, grid)) * cellVolume(grid)).toBeCloseTo(meshVolume(mesh), 5)
})

test('every share equals the boolean intersection with its cell, where the mesh overhangs the grid too', async () => {
  const part = await solid({ subtract: [box([-2, -1, -1.5], [2, 1.3, 2]), cylinder([0, 0, -3], [0, 0, 3], 0.7)] })
  const grid = gridAround({ min: [-1.5, -1.5, -1.5], max: [1.5, 1.5, 1.5] }, 3, 1)
  const angle = fc.integer({ min: 0, max: 24 }).map((step) => (step * Math.PI) / 12)
  await fc.assert(
    fc.asyncProperty(angle, angle, async (aboutZ, aboutX) => {
      const mesh = place(part, aboutZ, aboutX)
      for (const [cell, volumeFraction] of voxelize(mesh, grid).entries()) {
        const low = unravel(cell, grid.counts).map((index) => index - 1.5)
        const cube = await solid(
          box(
            low,
            low.map((value) => value + 1),
          ),
        )
        expect(volumeFraction).toBeCloseTo(meshVolume(await combineMeshes('intersect', [mesh, cube])), 6)
      }
    }),
    seeded(6),
  )
})
