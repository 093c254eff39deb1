import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { sum } from '../../../solver/core/arrays'
import { Cancelled } from '../../../solver/core/errors'
import { unravel } from '../../../solver/core/grid'
import { exportShape } from '../../../solver/geometry/export/export-shape'
import { sampleSurface } from '../../../solver/geometry/features/surface-samples'
import { combineMeshes } from '../../../solver/geometry/mesh/booleans'
import { areaVectors, countPieces, meshBounds, meshVolume, normalizeAll } from '../../../solver/geometry/mesh/measure'
import { isosurface } from '../../../solver/geometry/voxel/isosurface'
import { gridAround, voxelize } from '../../../solver/geometry/voxel/voxelize'
import { box, circle, cylinder, genus, place, plate, seeded, solid } from './shapes'

/** `densityAt` takes a cell's centre, in cells from the grid's corner. */
function request(designSpace, dimension, densityAt, options = {}) {
  const grid = gridAround(meshBounds(designSpace), dimension, 1)
  const volumeFraction = voxelize(designSpace, grid)
  const density = volumeFraction.map((_, cell) => densityAt(...unravel(cell, grid.counts).map((index) => index + 0.5)))
  return { designSpace, grid, volumeFraction, density, keepSolid: [], interrupt() {}, ...options }
}

function expectSoundStl({ surface, volume }) {
  const { positions } = surface
  expect(positions.every((value) => value === Math.fround(value))).toBe(true)
  const points = Array.from({ length: positions.length / 3 }, (_, i) => positions.subarray(3 * i, 3 * i + 3).join())
  expect(new Set(points).size).toBe(points.length)
  expect(Math.min(...normalizeAll(areaVectors(surface)))).toBeGreaterThan(1e-6)
  expect(Number.isInteger(genus(surface))).toBe(true)
  expect(countPieces(surface)).toBe(1)
  expect(meshVolume(surface)).toBe(volume)
}

const waves = (phases, sharpness) => (x, y, z) => {
  const [a, b, c] = [x, y, z].map((value, axis) => value / 2 + phases[axis])
  const gyroid = Math.sin(a) * Math.cos(b) + Math.sin(b) * Math.cos(c) + Math.sin(c) * Math.cos(a)
  return 0.5 + Math.tanh(sharpness * (0.7 - Math.abs(gyroid))) / 2
}
const holes = (phases, sharpness) => (x, y) =>
  0.5 + Math.tanh(sharpness * (0.4 - Math.sin(x / 2 + phases[0]) * Math.sin(y / 2 + phases[1]))) / 2
const phases = fc.array(
  fc.integer({ min: 0, max: 62 }).map((tenths) => tenths / 10),
  { minLength: 3, maxLength: 3 },
)

const block = await solid(box([0, 0, 0], [20, 12, 12]))
const lug = await solid({ subtract: [box([0, 0, 0], [20.4, 14, 9.5]), cylinder([7, 7, -1], [7, 7, 11], 3.3)] })
const sheet = await plate({ subtract: [box([-3, 0], [40, 20.5]), circle([10, 10], 4)] })

describe('exportShape', () => {
  test.each([
    [3, lug],
    [3, place(lug, 0.4, 0.7)],
    [2, sheet],
  ])('a full density gives back the design space in %dD', async (dimension, part) => {
    const shape = await exportShape(request(part, dimension, () => 1))
    expectSoundStl(shape)
    expect(shape.volume / meshVolume(part)).toBeCloseTo(1, 6)
    expect(shape.surface.triangles.length).toBeLessThanOrEqual(part.triangles.length)
  })

  test.each([
    [3, lug],
    [3, place(lug, 0.4, 0.7, [900, 0, -40])],
    [2, sheet],
  ])(
    'crisp and grey densities give one sound piece of the volume, inside the design space, in %dD',
    (dimension, part) =>
      fc.assert(
        fc.asyncProperty(phases, fc.constantFrom(0.5, 2, 6), async (shift, sharpness) => {
          const given = request(part, dimension, (dimension === 3 ? waves : holes)(shift, sharpness))
          const volume = (dimension === 3 ? 0.5 : 0.8) * meshVolume(part)
          const shape = await exportShape({ ...given, volume })
          expectSoundStl(shape)
          expect(shape.volume).toBeLessThanOrEqual(volume)
          expect(shape.volume).toBeGreaterThanOrEqual(0.999 * volume)
          expect(meshVolume(await combineMeshes('subtract', [shape.surface, part]))).toBeLessThan(2e-5 * volume)
        }),
        seeded(4),
      ),
  )

  test('noise gives a sound piece', () =>
    fc.assert(
      fc.asyncProperty(
        fc.infiniteStream(fc.noBias(fc.integer({ min: 0, max: 4 }))),
        fc.constantFrom(2, 3),
        async (stream, dimension) => {
          expectSoundStl(
            await exportShape(request(dimension === 3 ? lug : sheet, dimension, () => stream.next().value / 4)),
          )
        },
      ),
      seeded(5),
    ))

  test.each([
    ['along an axis', (x, y, z) => Math.abs(y - 6) < 1 && Math.abs(z - 6) < 1],
    ['aslant', (x, y, z) => Math.abs(y - 1.2 - x / 2) < 1 && Math.abs(z - 6) < 1],
  ])('a strut two cells thick, %s, keeps its section', async (_, isSolid) => {
    const given = request(block, 3, (...point) => +isSolid(...point))
    const shape = await exportShape(given)
    expect(shape.droppedPieces).toBe(0)
    const volumeFractions = voxelize(shape.surface, given.grid)
    for (let i = 0; i < 20; i++) expect(sum(volumeFractions.filter((_, cell) => cell % 20 === i))).toBeGreaterThan(3.8)
  })

  test('a bore in solid cells keeps its whole true surface', async () => {
    const given = request(lug, 3, (x, y) => +(Math.hypot(x - 7, y - 7) < 4.8))
    const { surface } = await exportShape(given)
    const bore = (mesh) => sum(sampleSurface(mesh, [cylinder([7, 7, -1], [7, 7, 11], 3.3)], given.grid).weights)
    expect(bore(surface) / bore(lug)).toBeCloseTo(1, 6)
  })

  test('what is kept solid has its true surface, inside the design space', async () => {
    const boss = await solid(cylinder([6, 6, -5], [6, 6, 20], 3.2))
    const shape = await exportShape(
      request(block, 3, (x, y) => +(Math.hypot(x - 6, y - 6) < 3.2), { keepSolid: [boss] }),
    )
    expectSoundStl(shape)
    expect(shape.volume / meshVolume(boss)).toBeCloseTo(12 / 25, 6)
  })

  test('loose pieces and tiny cavities go, and real cavities stay', async () => {
    const isVoid = (x, y, z) =>
      Math.abs(x - 15) < 2 || Math.hypot(x - 5, y - 6, z - 6) < 3 || Math.hypot(x - 10.5, y - 3.5, z - 3.5) < 0.5
    const shape = await exportShape(request(block, 3, (...point) => +!isVoid(...point)))
    expectSoundStl(shape)
    expect(shape.droppedPieces).toBe(1)
    expect(shape.droppedVolume / (3 * 144)).toBeCloseTo(1, 2)
    expect((13 * 144 - shape.volume) / 136).toBeCloseTo(1, 1)
  })

  test('the level sets where a ramp is cut', async () => {
    const { volume } = await exportShape(request(sheet, 2, (x) => x / 43, { level: 0.7 }))
    expect(volume / (2 * 20.5)).toBeCloseTo(0.3 * 43, 0)
  })

  test.each([
    [3, block],
    [2, sheet],
  ])('an empty density gives no triangles in %dD', async (dimension, part) => {
    expect(await exportShape(request(part, dimension, () => 0, { volume: 100 }))).toMatchObject({
      volume: 0,
      surface: { triangles: { length: 0 } },
    })
  })

  test('it can be cancelled', async () => {
    const interrupt = () => {
      throw new Cancelled()
    }
    await expect(exportShape(request(block, 3, () => 1, { interrupt }))).rejects.toBeInstanceOf(Cancelled)
  })
})

describe('isosurface', () => {
  const grid = gridAround({ min: [1, 2, 3], max: [13, 14, 15] }, 3, 0.5)
  const field = (distance) =>
    Uint8ClampedArray.from(
      { length: 24 ** 3 },
      (_, cell) => 127.5 - 255 * distance(...unravel(cell, grid.counts).map((i) => i - 11.5)),
    )

  test('a torus has its volume and one handle', () => {
    const mesh = isosurface(
      field((x, y, z) => Math.hypot(Math.hypot(x, y) - 7, z) - 4),
      grid,
      127.5,
    )
    expect(genus(mesh)).toBe(1)
    expect(meshVolume(mesh) / (2 * Math.PI ** 2 * 3.5 * 4)).toBeCloseTo(1, 1)
  })

  test('every pattern of a cube, beside any other, gives a closed surface that faces outward', () => {
    const pair = gridAround({ min: [0, 0, 0], max: [2, 2, 3] }, 3, 1)
    for (let pattern = 1; pattern < 4096; pattern++) {
      const mesh = isosurface(
        Array.from({ length: 12 }, (_, bit) => (pattern >> bit) & 1),
        pair,
        0.5,
      )
      expect(genus(mesh) >= 0 && meshVolume(mesh) > 0).toBe(true)
    }
  })

  test('a 2D field is extruded through the thickness', () => {
    const { grid, volumeFraction } = request(sheet, 2, () => 1)
    const mesh = isosurface(volumeFraction, grid, 0.45)
    expect(genus(mesh)).toBe(1)
    expect(new Set(mesh.positions.filter((_, at) => at % 3 === 2))).toEqual(new Set([0, 2]))
    expect(meshVolume(mesh) / meshVolume(sheet)).toBeCloseTo(1, 1)
  })
})
