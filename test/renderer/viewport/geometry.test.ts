import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import {
  cameraAxes,
  frame,
  pointAlong,
  project,
  rayThrough,
  STANDARD_VIEWS,
  zoom,
} from '../../../renderer/viewport/drawing/camera'
import { placeLabels } from '../../../renderer/viewport/drawing/labels'
import { pick } from '../../../renderer/viewport/drawing/picking'
import { dice } from '../../../renderer/viewport/geometry/dice'
import { toDisplayMesh } from '../../../renderer/viewport/geometry/display-mesh'
import { poseBetween, toLocal, toWorld, turnAbout } from '../../../renderer/viewport/geometry/pose'
import { capOf } from '../../../renderer/viewport/geometry/section-cap'
import { handlesOf } from '../../../renderer/viewport/setup/handles'
import { traceTrajectory } from '../../../renderer/viewport/setup/trajectory'
import { cutPreview, keepingLevel } from '../../../renderer/viewport/worker/design-surface'
import { previewMesh } from '../../../renderer/viewport/worker/mesh-preview'
import { findPatch } from '../../../renderer/viewport/worker/patch'
import { unravel } from '../../../solver/core/grid'
import { norm, subtract, vec3At } from '../../../solver/core/vector'
import { meshArea, meshBounds, meshVolume } from '../../../solver/geometry/mesh/measure'
import { boxMesh, cylinderMesh, sphereMesh } from '../../../solver/geometry/mesh/primitives'
import { buildSolid } from '../../../solver/geometry/mesh/solid'
import { gridAround } from '../../../solver/geometry/voxel/voxelize'

const SEEDED = { seed: 7, numRuns: 40 }
const SIZE = { width: 700, height: 500 }
const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000)
const points = (reach) => fc.tuple(between(-reach, reach), between(-reach, reach), between(-reach, reach))
const directions = fc.record({ azimuth: between(-4, 4), elevation: between(-Math.PI / 2, Math.PI / 2) })
const expectNear = (found, wanted, digits = 6) =>
  wanted.forEach((value, i) => expect(found[i]).toBeCloseTo(value, digits))
const plate = () =>
  buildSolid(
    {
      subtract: [
        { box: { min: [0, 0, 0], max: [40, 20, 4] } },
        { cylinder: { from: [10, 10, -1], to: [10, 10, 5], radius: 3 } },
      ],
    },
    { dimension: 3, thickness: 0, tolerance: 0.001 },
  )

describe('the camera', () => {
  test('sees x to the right and z up from the front, and y up from the top', () => {
    expectNear(Object.values(cameraAxes(STANDARD_VIEWS.front)).flat(), [1, 0, 0, 0, 0, 1, 0, -1, 0])
    expectNear(Object.values(cameraAxes(STANDARD_VIEWS.top)).flat(), [1, 0, 0, 0, 1, 0, 0, 0, 1])
  })

  test('keeps what is under the pointer there while it zooms', () => {
    const property = fc.property(
      directions,
      points(50),
      between(0, 700),
      between(0.2, 5),
      (direction, target, x, factor) => {
        const camera = { ...direction, target, span: 80 }
        const point = pointAlong(rayThrough(camera, SIZE, [x, 100]), 13)
        expectNear(project(zoom(camera, SIZE, [x, 100], factor), SIZE, point), [x, 100])
      },
    )
    fc.assert(property, SEEDED)
  })

  test('frames points within the margins, and up to them one way', () => {
    const property = fc.property(directions, fc.array(points(50), { maxLength: 8 }), (direction, more) => {
      const all = [[0, 0, 0], [9, 0, 1], [0, 7, 3], ...more]
      const camera = frame(all, direction, SIZE, { left: 110, right: 70, top: 60, bottom: 20 })
      const pixels = all.map((point) => project(camera, SIZE, point))
      expect(Math.min(...pixels.flatMap(([x, y]) => [x - 110, 630 - x, y - 60, 480 - y]))).toBeCloseTo(0, 6)
    })
    fc.assert(property, SEEDED)
  })
})

test('the move between two poses takes a body’s points along', () => {
  const poses = fc
    .tuple(points(9), points(1), between(-3, 3))
    .map(([position, [x, y, z], angle]) => ({ position, rotation: turnAbout([x, y, z + 2], angle) }))
  const property = fc.property(poses, poses, points(9), (from, to, point) => {
    expectNear(toWorld(poseBetween(from, to), toWorld(from, point)), toWorld(to, point))
    expectNear(toLocal(from, toWorld(from, point)), point)
  })
  fc.assert(property, SEEDED)
})

describe('meshes for drawing', () => {
  const edgeLength = ({ positions, edges }) =>
    edges.reduce(
      (sum, vertex, i) =>
        sum + (i % 2 ? norm(subtract(vec3At(positions, vertex), vec3At(positions, edges[i - 1]))) : 0),
      0,
    )

  test('a box has twelve edges, a cylinder two rims, and a ball none', () => {
    expect(edgeLength(toDisplayMesh(boxMesh([0, 0, 0], [1, 2, 3])))).toBeCloseTo(24)
    expect(edgeLength(toDisplayMesh(cylinderMesh([0, 0, 0], [0, 0, 9], 1, 1e-4)))).toBeCloseTo(4 * Math.PI, 2)
    const ball = toDisplayMesh(sphereMesh([0, 0, 0], 1, 0.005))
    expect(ball.edges).toHaveLength(0)
    expect(Math.max(...ball.normals.map((value, i) => Math.abs(value - ball.positions[i])))).toBeLessThan(0.05)
  })

  test('dicing keeps the shape and its edges, and leaves no triangle larger than a step', () => {
    const property = fc.property(points(3), between(1, 3), between(0.5, 2), ([x, y, z], radius, size) => {
      const solid = cylinderMesh([0, 0, 0], [x, y, z + 8], radius, 0.05)
      const whole = toDisplayMesh(solid)
      const diced = dice(whole, gridAround(meshBounds(solid), 3, size))
      expect(meshVolume(diced) / meshVolume(solid)).toBeCloseTo(1, 4)
      expect(meshArea(diced) / meshArea(solid)).toBeCloseTo(1, 4)
      expect(edgeLength(diced) / edgeLength(whole)).toBeCloseTo(1, 4)
      const corner = (i) => vec3At(diced.positions, diced.triangles[i])
      const spans = [...diced.triangles].flatMap((_, i) => subtract(corner(i), corner(i - (i % 3))).map(Math.abs))
      expect(spans.reduce((a, b) => Math.max(a, b))).toBeLessThan(size * 1.0001)
    })
    fc.assert(property, { ...SEEDED, numRuns: 12 })
  })

  test('a cap has the area of the section, less its holes', async () => {
    const mesh = toDisplayMesh(await plate())
    expect(meshArea(capOf(mesh, { axis: 2, offset: 1.3, flipped: false }))).toBeCloseTo(800 - 9 * Math.PI, 1)
    expect(meshArea(capOf(mesh, { axis: 1, offset: 10, flipped: true }))).toBeCloseTo(4 * 34, 1)
    const ball = toDisplayMesh(sphereMesh([0, 0, 0], 1, 0.001))
    const property = fc.property(
      fc.integer({ min: 0, max: 2 }),
      between(-0.9, 0.9),
      fc.boolean(),
      (axis, offset, flipped) => {
        expect(Math.abs(meshArea(capOf(ball, { axis, offset, flipped })) - Math.PI * (1 - offset ** 2))).toBeLessThan(
          0.02,
        )
      },
    )
    fc.assert(property, SEEDED)
  })
})

describe('picking', () => {
  const mesh = toDisplayMesh(boxMesh([0, 0, 0], [4, 2, 1]))
  const fromAbove = (item, x, y) =>
    pick([{ mesh, ...item }], { origin: [x, y, 0], direction: [0, 0, -1] }, STANDARD_VIEWS.top)

  test('finds the nearest surface, and nothing beside it', () => {
    expectNear(fromAbove({}, 3, 0.5).point, [3, 0.5, 1])
    expect(fromAbove({}, 4.1, 0.5)).toBeUndefined()
  })

  test('tells the undeformed place on a moved and deformed body', () => {
    const displacement = mesh.positions.map((value, i) => (i % 3 === 0 ? 0.1 * value : 0))
    const pose = { position: [10, 0, 0], rotation: turnAbout([0, 0, 1], Math.PI / 2) }
    expectNear(fromAbove({ pose, displacement, exaggeration: 10 }, 9.5, 6).rest, [3, 0.5, 1], 5)
  })

  test('passes through what a section hides', () => {
    expect(fromAbove({ section: { axis: 0, offset: 2, flipped: false } }, 3, 1)).toBeUndefined()
    expect(fromAbove({ section: { axis: 0, offset: 2, flipped: true } }, 3, 1)).toBeDefined()
  })

  test('a value that the part hides says so, and labels do not cover each other', () => {
    const labels = [0.9, 0.1].map((z) => ({ position: [1, 1, z], text: 'Max', depth: 0.3, pinned: true }))
    const placed = placeLabels(
      { items: [{ mesh, look: 'solid' }], labels },
      { ...STANDARD_VIEWS.top, target: [2, 1, 0], span: 9 },
      SIZE,
    )
    expect(placed.map(({ label }) => label.text)).toEqual(['Max', 'Max, behind'])
    expect(Math.abs(placed[0].box.top - placed[1].box.top)).toBeGreaterThan(placed[0].box.height)
  })
})

describe('the worker’s geometry', () => {
  test('a patch is the true surface, and knows a bore', async () => {
    const solid = await plate()
    const bore = findPatch(solid, [{ face: { at: [13, 10, 2] } }], 3)
    expect(meshArea(bore.mesh)).toBeCloseTo(24 * Math.PI, 1)
    expectNear([...bore.islands[0].position, bore.islands[0].bore.radius], [10, 10, 2, 3], 2)
    const pads = findPatch(
      solid,
      [20, 30].map((x) => ({ box: { min: [x, 0, 4], max: [x + 5, 6, 5] } })),
      3,
    )
    expect(meshArea(pads.mesh)).toBeCloseTo(60)
    expect(pads.islands.map(({ position }) => position[0].toFixed(3)).sort()).toEqual(['22.500', '32.500'])
  })

  test('in 2D, a patch lies along the side that it takes', () => {
    const { islands } = findPatch(boxMesh([0, 0, 0], [40, 20, 2]), [{ box: { min: [40, 5], max: [40, 20] } }], 2)
    expect(islands).toHaveLength(1)
    expectNear([...islands[0].position, ...islands[0].normal], [40, 12.5, 2, 1, 0, 0])
  })

  test('the mesh preview counts every element, draws the half full ones, and finds thin walls', () => {
    const solid = boxMesh([0, 0, 0], [10, 6.2, 3])
    const { elements, counts, blocks, thinWalls } = previewMesh(solid, 3, 1)
    expect({ elements, counts, thinWalls }).toEqual({ elements: 210, counts: [10, 7, 3], thinWalls: undefined })
    expect([meshVolume(blocks), meshArea(blocks)].map(Math.round)).toEqual([180, 216])
    expect(previewMesh(solid, 3, 4).thinWalls.thinnest).toBeCloseTo(3)
    expect(previewMesh(solid, 3, 0.001)).toMatchObject({ elements: 186e9 })
  })

  test('a gray design is drawn with more cells than it has material for, and a crisp one at a half', () => {
    const ramp = Uint8Array.from({ length: 100 }, (_, i) => i)
    const drawn = ramp.filter((value) => value > keepingLevel(ramp)).length / (4950 / 255)
    expect(drawn).toBeGreaterThan(1.5)
    expect(drawn).toBeLessThan(2)
    expect(keepingLevel(new Uint8Array(50).fill(60))).toBeLessThan(60)
    expect(keepingLevel(Uint8Array.of(0, 0, 255, 255))).toBe(127.5)
  })

  test('a higher threshold loses the volume between the two levels', () => {
    const space = boxMesh([0, 0, 0], [40, 5, 5])
    const grid = gridAround(meshBounds(space), 3, 1)
    const density = Float32Array.from({ length: 1000 }, (_, cell) => (unravel(cell, grid.counts)[0] + 0.5) / 40)
    const { gain, surface } = cutPreview(space, grid, { density, level: 0.5 }, 0.75)
    expect(Math.abs(gain + 250)).toBeLessThan(5)
    expectNear([meshBounds(surface).min[0], meshBounds(surface).max[0]], [30, 40], 0)
  })
})

test('handles move a whole shape, and never turn it inside out', () => {
  const handle = (shape, name) => handlesOf(shape).find(({ label }) => label === name)
  const box = { box: { min: [0, 0, 0], max: [4, 2, 1] } }
  expect(handle(box, 'Move along y').changes([3])).toEqual([
    [['box', 'min', 1], 3],
    [['box', 'max', 1], 5],
  ])
  expect(handle(box, 'High x side').changes([-9])).toEqual([[['box', 'max', 0], 0]])
  expect(handle({ circle: { center: [0, 0], radius: 2 } }, 'Radius').changes([-2])).toEqual([])
  expect(handlesOf({ file: 'part.stl' })).toEqual([])
})

test('a rail is traced along its equation', () => {
  const rail = traceTrajectory('x^2 + y^2 = 4', [2.01, 0, 0], 0.1, 20)
  expect(rail).toHaveLength(41)
  for (const point of rail) expect(norm(point)).toBeCloseTo(2, 6)
  expect(Math.abs(rail[0][1] - rail[40][1])).toBeCloseTo(4 * Math.sin(1), 1)
})
