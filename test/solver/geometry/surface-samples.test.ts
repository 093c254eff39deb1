import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { sum } from '../../../solver/core/arrays'
import { vec3At } from '../../../solver/core/vector'
import { fitCylinder } from '../../../solver/geometry/features/cylinder-fit'
import { regionPatch, sampleSurface, sampleWholeSurface } from '../../../solver/geometry/features/surface-samples'
import { areaVectors, meshArea, meshBounds } from '../../../solver/geometry/mesh/measure'
import { gridAround } from '../../../solver/geometry/voxel/voxelize'
import { asStl, box, circle, cylinder, place, placePoint, plate, polygon, seeded, solid, sphere } from './shapes'

const sample = (part, shapes, dimension = 3) =>
  sampleSurface(part, [shapes].flat(), gridAround(meshBounds(part), dimension, 1.5))
const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits))
const integrate = (samples, f) =>
  sum(samples.weights.map((weight, i) => weight * f(vec3At(samples.positions, i), vec3At(samples.normals, i))))

const block = await solid({ subtract: [box([0, 0, 0], [20, 10, 6]), cylinder([14, 5, -1], [14, 5, 7], 2)] })
const sheet = await plate({ subtract: [box([0, 0], [20, 10]), circle([14, 5], 2)] })
const boreArea = 6 * 96 * 2 * Math.sin(Math.PI / 48)
const holeArea = 24 * 4 * Math.sin(Math.PI / 24)

describe('in 3D', () => {
  test.each([
    ['an end face', box([0, 0, 0], [0, 10, 6]), 'faces', 60],
    ['an end face, by an oversized box', box([-1, -5, -5], [0, 15, 15]), 'faces', 60],
    ['an end and a band of the sides', box([-1, -5, -5], [1, 15, 15]), 'faces', 92],
    ['a patch', box([1, 2, 6], [4, 4, 6]), 'faces', 6],
    ['overlapping patches, once', [box([1, 2, 6], [4, 4, 6]), box([3, 2, 5], [5, 4, 7])], 'faces', 8],
    ['a sharp edge', box([20, 0, 0], [20, 10, 0]), 'edges', 10],
    ['overlapping lines, once', [box([20, 0, 0], [20, 6, 0]), box([20, 4, 0], [20, 9, 0])], 'edges', 9],
    ['a line across a face', box([3, -1, 6], [3, 11, 6]), 'edges', 10],
    ['the outline of a section', box([3, -1, -1], [3, 11, 7]), 'edges', 32],
    ['a corner', box([20, 10, 6], [20, 10, 6]), 'points', 1],
    ['the middle of a face', box([0, 5, 3], [0, 5, 3]), 'points', 1],
    ['both ends of a line through the part', box([3, 4, -1], [3, 4, 7]), 'points', 2],
    ['a sphere of no size', sphere([3, 4, 6], 0), 'points', 1],
    ['a bore of exactly that radius', cylinder([14, 5, -1], [14, 5, 7], 2), 'faces', boreArea],
    ['half the depth of a bore', cylinder([14.003, 5, 1], [14.003, 5, 4], 2), 'faces', boreArea / 2],
    [
      'a bore and rings of the end faces',
      cylinder([14, 5, -1], [14, 5, 7], 3),
      'faces',
      boreArea + 2 * (9 * Math.PI - holeArea),
    ],
    ['the rim of a bore', cylinder([14, 5, 6], [14, 5, 9], 2), 'edges', boreArea / 6],
    ['a disc', sphere([4, 5, 10], 5), 'faces', 9 * Math.PI],
    ['a flat polygon', polygon([1, 1, 6, 5, 1, 6, 5, 2, 6, 2, 2, 6, 2, 4, 6, 1, 4, 6], null), 'faces', 6],
    ['a prism', polygon([1, 1, 9, 5, 1, 9, 1, 4, 9], [1, 0, -12]), 'faces', 12],
    [
      'a difference',
      { subtract: [box([0, 0, 6], [8, 8, 6]), cylinder([4, 4, 5], [4, 4, 7], 1)] },
      'faces',
      64 - Math.PI,
    ],
    ['an intersection', { intersect: [box([0, 0, 5], [4, 9, 7]), sphere([4, 5, 6], 2)] }, 'faces', 2 * Math.PI],
    [
      'a patch of triangles',
      { patch: { kind: 'faces', positions: Float64Array.of(1, 1, 6, 5, 1, 6, 1, 9, 6) } },
      'faces',
      16,
    ],
    [
      "a patch of the part's own triangles",
      { patch: regionPatch(block, [box([0, 0, 6], [20, 10, 6])], 3) },
      'faces',
      200 - holeArea,
    ],
    [
      'a patch of edges',
      { patch: { kind: 'edges', positions: Float64Array.of(0, 0, 0, 5, 0, 0, 1, 1, 6, 4, 5, 6) } },
      'edges',
      10,
    ],
    ['a patch of points', { patch: { kind: 'points', positions: Float64Array.of(0, 0, 0, 1, 1, 6) } }, 'points', 2],
    ['a picked bore', { face: { at: [14, 5, 3] } }, 'faces', boreArea],
  ])('takes %s', (_, region, kind, measure) => {
    for (const part of [block, asStl(block)]) {
      const samples = sample(part, region)
      expect(samples.kind).toBe(kind)
      expect(sum(samples.weights) / measure).toBeCloseTo(1, 4)
    }
  })

  test('a mesh takes what the same shape does', async () => {
    for (const shape of [box([-1, 2, 1], [3, 20, 6]), cylinder([4, 5, -3], [6, 4, 9], 2)]) {
      const [byMesh, byShape] = [{ mesh: await solid(shape, 1e-4) }, shape].map((region) =>
        sum(sample(block, region).weights),
      )
      expect(byMesh / byShape).toBeCloseTo(1, 3)
    }
  })

  test('a region off the surface is empty', () => {
    expect(sample(block, box([1, 1, 1], [2, 2, 2]))).toBeUndefined()
    expect(sample(block, box([-1, 0, 0], [-0.1, 10, 6]))).toBeUndefined()
  })

  test('a point on the true surface of a faceted curve is found', async () => {
    const [x, y] = [5 * Math.cos(0.2), 5 * Math.sin(0.2)]
    const samples = sample(await solid(cylinder([0, 0, 0], [0, 0, 30], 5)), box([x, y, 4], [x, y, 4]))
    expect([...samples.positions]).toEqual(near([x, y, 4], 1))
  })

  test('the normal of a corner is the mean of its faces', () => {
    expect([...sample(block, box([20, 0, 6], [20, 0, 6])).normals]).toEqual(
      near([1, -1, 1].map((v) => v / Math.sqrt(3))),
    )
  })

  test('a shape function is integrated exactly, however the part lies', async () => {
    const cube = await solid(box([-4, -4, -4], [4, 4, 4]))
    const angle = fc.double({ min: 0, max: 6, noNaN: true })
    fc.assert(
      fc.property(angle, angle, (aboutZ, aboutX) => {
        const part = place(cube, aboutZ, aboutX)
        const [coarse, fine] = [2, 0.4].map((size) =>
          sampleWholeSurface(part, gridAround({ min: [-8, -8, -8], max: [8, 8, 8] }, 3, size)),
        )
        const hat = (point) =>
          point.reduce((value, x, axis) => value * Math.max(0, 1 - Math.abs(x - [4, 2, 0][axis]) / 2), 1)
        expect(integrate(coarse, hat)).toBeCloseTo(integrate(fine, hat), 5)
        expect(sum(coarse.weights)).toBeCloseTo(meshArea(part), 3)
        expect(integrate(coarse, (point, normal) => point[0] * normal[0])).toBeCloseTo(512, 3)
      }),
      seeded(8),
    )
  })
})

describe('in 2D', () => {
  test.each([
    ['a side', box([0, 0], [0, 10]), 'faces', 20],
    ['part of a side', box([3, 10], [7, 10]), 'faces', 8],
    ['only walls', box([-1, -1], [2, 11]), 'faces', 28],
    ['a corner', box([20, 0], [20, 0]), 'points', 1],
    ['the middle of a side', box([0, 5], [0, 5]), 'points', 1],
    ['a hole', circle([14, 5], 2), 'faces', 8 * Math.PI],
    ['a polygon', polygon([-1, 1, 1, 1, -1, 5]), 'faces', 4],
    ['a picked side', { face: { at: [5, 7] } }, 'faces', 40],
  ])('takes %s', (_, region, kind, measure) => {
    const samples = sample(sheet, region, 2)
    expect(samples.kind).toBe(kind)
    expect(sum(samples.weights) / measure).toBeCloseTo(1, 3)
    expect(samples.positions.filter((_, at) => at % 3 === 2).every((z) => z === 0)).toBe(true)
  })

  test('normals point outward', () => {
    const samples = sampleWholeSurface(sheet, gridAround(meshBounds(sheet), 2, 1))
    expect(integrate(samples, (point, normal) => point[0] * normal[0]) / 2).toBeCloseTo(200 - 4 * Math.PI, 1)
  })
})

test('the patch to draw has the area that is sampled, and faces outward', () => {
  for (const [part, dimension, area] of [
    [block, 3, 60],
    [sheet, 2, 20],
  ]) {
    const { positions } = regionPatch(part, [box([0, 0], [0, 10])], dimension)
    const vectors = areaVectors({ positions, triangles: new Uint32Array(positions.length / 3).map((_, i) => i) })
    expect(sum(vectors)).toBeCloseTo(-area, 9)
  }
})

describe('fitCylinder', () => {
  test('finds the pin of two chamfered lugs, however they lie', async () => {
    const lugs = { union: [box([-9, -6, -6], [-5, 6, 6]), box([5, -6, -6], [9, 6, 6])] }
    const chamfers = [-10, -4, 4, 10].map((x) => sphere([x, 0, 0], 3.5))
    const part = await solid({ subtract: [lugs, cylinder([-10, 0, 0], [10, 0, 0], 3), ...chamfers] }, 0.1)
    const angle = fc.double({ min: 0, max: 6, noNaN: true })
    fc.assert(
      fc.property(angle, angle, (aboutZ, aboutX) => {
        const moved = (point) => placePoint(point, aboutZ, aboutX, [100, 50, 20])
        const fit = fitCylinder(
          sample(place(part, aboutZ, aboutX, [100, 50, 20]), cylinder(moved([-11, 0, 0]), moved([11, 0, 0]), 4.5)),
        )
        expect(fit.radius).toBeCloseTo(3, 1)
        expect(fit.center).toEqual(near([100, 50, 20], 1))
        expect(Math.abs(sum(placePoint([1, 0, 0], aboutZ, aboutX).map((v, i) => v * fit.axis[i])))).toBeCloseTo(1, 5)
      }),
      seeded(5),
    )
  })

  test('finds a circle from half of it', () => {
    expect(fitCylinder(sample(sheet, box([14, 2], [17, 8]), 2))).toEqual({
      center: near([14, 5, 0], 3),
      axis: near([0, 0, 1]),
      radius: expect.closeTo(2, 2),
      length: 0,
    })
  })

  test('refuses flat faces, a square hole and two holes side by side', async () => {
    const holes = [box([1, 1], [4, 4]), circle([8, 5], 2), circle([14, 5], 2)]
    const part = await plate({ subtract: [box([0, 0], [20, 10]), ...holes] })
    expect(fitCylinder(sample(block, box([-1, -1, -1], [5, 11, 7])))).toBeUndefined()
    expect(fitCylinder(sample(part, holes[0], 2))).toBeUndefined()
    expect(fitCylinder(sample(part, holes.slice(1), 2))).toBeUndefined()
  })
})
