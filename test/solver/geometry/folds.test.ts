import { expect, it } from 'vitest'
import { exportShape } from '../../../solver/geometry/export/export-shape'
import { exportSoundShape } from '../../../solver/geometry/export/mend-folds'
import { findFolds } from '../../../solver/geometry/mesh/folds'
import { buildSolid } from '../../../solver/geometry/mesh/solid'
import { box, seeded } from '../../support/studies'

const solid = (shape) => buildSolid(shape, { dimension: 3, thickness: 0, tolerance: 0.01 })

it('finds where two solids pass through each other, and nothing on one', async () => {
  const random = seeded(1)
  const ball = await solid({ sphere: { center: [0, 0, 0], radius: 1 } })
  expect(findFolds(ball)).toEqual([])
  for (let trial = 0; trial < 10; trial++) {
    const shift = [0.5 + random(), random(), 0.3 * random()]
    const folds = findFolds({
      positions: Float64Array.of(...ball.positions, ...ball.positions.map((x, i) => x + shift[i % 3])),
      triangles: Uint32Array.of(
        ...ball.triangles,
        ...ball.triangles.map((vertex) => vertex + ball.positions.length / 3),
      ),
    })
    expect(folds.length).toBeGreaterThan(5)
    for (const at of folds)
      expect([at, at.map((x, axis) => x - shift[axis])].map((each) => Math.hypot(...each))).toEqual([
        expect.closeTo(1, 1),
        expect.closeTo(1, 1),
      ])
  }
})

it('mends a film whose density hovers about the level, and keeps the volume', async () => {
  const grid = { dimension: 3, origin: [0, 0, 0], spacing: [1, 1, 1], counts: [20, 20, 6] }
  const common = { designSpace: await solid(box([0, 0, 0], grid.counts)), grid, keepSolid: [], interrupt() {} }
  const random = seeded(2)
  let before = 0
  for (let trial = 0; trial < 4; trial++) {
    const isRib = (cell) => cell % 20 < 2 || cell % 400 < 40
    const density = new Float32Array(2400).map((_, cell) => (isRib(cell) ? 1 : cell < 400 ? 0.3 + 0.6 * random() : 0))
    const request = { ...common, density, volumeFraction: new Float32Array(2400).fill(1), volume: 620 }
    before += findFolds((await exportShape(request)).surface).length
    const { surface, volume } = await exportSoundShape(request)
    expect(findFolds(surface)).toEqual([])
    expect(volume / 620).toBeCloseTo(1, 2)
  }
  expect(before).toBeGreaterThan(0)
})

it('joins a thin member to a kept region that begins partway through a cell', async () => {
  const grid = { dimension: 3, origin: [0, 0, 0], spacing: [1, 1, 1], counts: [16, 9, 3] }
  const designSpace = await solid(box([0, 0, 0], grid.counts))
  const random = seeded(3)
  let apart = 0
  for (let trial = 0; trial < 4; trial++) {
    // The member ends on the region's corner, whose cell has an empty neighbour too.
    const keepSolid = [await solid(box([10.3 + 0.15 * random(), 0, 0], [16, 5, 3]))]
    const density = new Float32Array(432).map((_, cell) => {
      const [i, j] = [cell % 16, Math.floor(cell / 16) % 9]
      return i >= 10 ? Number(j < 5) : j === 4 ? 0.9 : 0
    })
    const request = {
      designSpace,
      grid,
      keepSolid,
      density,
      volumeFraction: new Float32Array(432).fill(1),
      interrupt() {},
    }
    apart += (await exportShape(request)).droppedPieces
    expect((await exportSoundShape(request)).droppedPieces).toBe(0)
  }
  expect(apart).toBeGreaterThan(0)
})
