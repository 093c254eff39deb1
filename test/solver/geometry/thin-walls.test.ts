import { expect, test } from 'vitest'
import { findThinWalls } from '../../../solver/geometry/features/thin-walls'
import { meshBounds } from '../../../solver/geometry/mesh/measure'
import { gridAround } from '../../../solver/geometry/voxel/voxelize'
import { box, place, plate, solid } from './shapes'

const find = (mesh, dimension, size) => findThinWalls(mesh, gridAround(meshBounds(mesh), dimension, size))

test('a fin is thin only on a grid that is coarser than it', async () => {
  const part = place(await solid({ union: [box([0, 0, 0], [10, 10, 10]), box([10, 0, 4], [20, 10, 4.5])] }), 0.4, 0.9)
  const walls = find(part, 3, 1)
  expect(walls.thinnest).toBeCloseTo(0.5, 9)
  expect(walls.areaFraction).toBeCloseTo(200 / 810, 2)
  expect(find(part, 3, 0.5)).toBeUndefined()
})

test("a 2D part's own thickness does not count, and a narrow neck does", async () => {
  expect(find(await plate(box([0, 0], [10, 10]), 0.1), 2, 1)).toBeUndefined()
  const { at, thinnest } = find(await plate({ subtract: [box([0, 0], [10, 10]), box([4, 0.3], [6, 11])] }, 0.1), 2, 1)
  expect([thinnest, at[0]]).toEqual([expect.closeTo(0.3, 9), expect.closeTo(5, -0.31)])
})
