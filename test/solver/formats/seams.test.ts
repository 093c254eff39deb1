import { expect, test } from 'vitest'
import { closeSeams } from '../../../solver/formats/cad/seams'
import { MeshBuilder } from '../../../solver/formats/mesh/mesh-builder'
import { meshVolume } from '../../../solver/geometry/mesh/measure'
import { edgeTwins } from '../../../solver/geometry/mesh/topology'

test('a bore stays open when its wall and its end faces divide the rims differently', () => {
  const builder = new MeshBuilder('tube')
  // The four faces of a tube, each from one radius and height to the next, with its own count of sides.
  const profile = [
    [10, 0],
    [10, 5],
    [4, 5],
    [4, 0],
  ]
  profile.forEach((from, face) => {
    const [to, sides] = [profile[(face + 1) % 4], 63 + 2 * face]
    const point = ([radius, z], i) => {
      const angle = (2 * Math.PI * (i % sides)) / sides + face
      return builder.addPoint(radius * Math.cos(angle), radius * Math.sin(angle), z)
    }
    for (let i = 0; i < sides; i++) {
      builder.addTriangle(point(from, i), point(from, i + 1), point(to, i + 1), face)
      builder.addTriangle(point(from, i), point(to, i + 1), point(to, i), face)
    }
  })
  const closed = closeSeams(builder.build(), 5e-4)
  expect(edgeTwins(closed.triangles)).not.toContain(-1)
  expect(meshVolume(closed) / (Math.PI * (100 - 16) * 5)).toBeCloseTo(1, 2)
})
