import fc from 'fast-check'
import { expect, test } from 'vitest'
import { faceNearest, findFaces } from '../../../solver/geometry/features/faces'
import { withBooleans } from '../../../solver/geometry/mesh/booleans'
import { triangleCorners } from '../../../solver/geometry/mesh/measure'
import { asStl, box, cylinder, place, seeded, solid, sphere } from './shapes'

const kinds = (mesh) =>
  findFaces(mesh)
    .faces.map(({ kind }) => kind)
    .sort()
const link = await solid({
  subtract: [
    { union: [box([0, -5, 0], [30, 5, 4]), cylinder([0, 0, 0], [0, 0, 4], 5)] },
    cylinder([0, 0, -1], [0, 0, 5], 2),
  ],
})

test('planes, a bore and a rounded end are recognized on an STL, however it lies', () => {
  const angle = fc.double({ min: 0, max: 6, noNaN: true })
  fc.assert(
    fc.property(angle, angle, (aboutZ, aboutX) => {
      const mesh = asStl(place(link, aboutZ, aboutX, [200, -100, 50]))
      const { faces } = findFaces(mesh)
      expect(kinds(mesh)).toEqual(['bore', 'plane', 'plane', 'plane', 'plane', 'plane', 'shaft'])
      expect(faces.find(({ kind }) => kind === 'bore')).toMatchObject({
        radius: expect.closeTo(2, 3),
        length: expect.closeTo(4, 3),
        arc: expect.closeTo(2 * Math.PI),
      })
      expect(faces.map(({ at }) => faceNearest(mesh, at))).toEqual([...faces.keys()])
    }),
    seeded(15),
  )
})

test('a remeshed and roughened part still has its planes and its bore', async () => {
  const { positions, triangles } = await withBooleans((booleans) =>
    booleans.toMesh(booleans.fromMesh(link).refineToLength(1.2)),
  )
  const mesh = {
    positions: positions.map((value, at) => (at % 45 < 3 ? value + 0.004 * Math.sin(at * at) : value)),
    triangles,
  }
  const faceAt = (point) => findFaces(mesh).faces[faceNearest(mesh, point)]
  expect(faceAt([0, 0, 2])).toMatchObject({
    kind: 'bore',
    radius: expect.closeTo(2, 2),
    area: expect.closeTo(16 * Math.PI, 0),
  })
  expect(faceAt([15, 0, 4])).toMatchObject({ kind: 'plane', area: expect.closeTo(300 + 8.5 * Math.PI, 0) })
})

test('a dome is one face', async () => {
  const mesh = asStl(await solid({ union: [box([-9, -9, -5], [9, 9, 0]), sphere([0, 0, -1], 3)] }))
  expect(kinds(mesh)).toEqual(['other', ...Array(6).fill('plane')])
})

test('the two halves of a CAD bore are one face, and split planes stay apart', async () => {
  const mesh = await solid({ subtract: [box([-5, -5, 0], [5, 5, 4]), cylinder([0, 0, -1], [0, 0, 5], 2)] })
  const faces = mesh.faces.map((face, triangle) => {
    const corners = triangleCorners(mesh, triangle)
    const isOtherHalf = face === 6 ? corners.some(([x]) => x > 0) : face === 0 && triangle === mesh.faces.indexOf(0)
    return isOtherHalf ? 100 + face : face
  })
  expect(kinds({ ...mesh, faces })).toEqual(['bore', ...Array(7).fill('plane')])
})

test('a point beyond an edge picks the face that it is most squarely over', async () => {
  const mesh = await solid(box([0, 0, 0], [10, 10, 1]))
  const normalAt = (point) => findFaces(mesh).faces[faceNearest(mesh, point)].normal.map((value) => value + 0)
  expect(normalAt([12, 5, 1.5])).toEqual([1, 0, 0])
  expect(normalAt([10.5, 5, 3])).toEqual([0, 0, 1])
  expect(normalAt([10, 5, 1])).toEqual([0, 0, 1])
})
