import { expect } from 'vitest'
import { buildSolid } from '../../../solver/geometry/mesh/solid'
import { edgeTwins, labelShells } from '../../../solver/geometry/mesh/topology'

export const box = (min, max) => ({ box: { min, max } })
export const cylinder = (from, to, radius) => ({ cylinder: { from, to, radius } })
export const sphere = (center, radius) => ({ sphere: { center, radius } })
export const circle = (center, radius) => ({ circle: { center, radius } })
export const polygon = (coordinates, extrude?) => {
  const size = extrude === undefined ? 2 : 3
  const points = Array.from({ length: coordinates.length / size }, (_, i) =>
    coordinates.slice(size * i, size * (i + 1)),
  )
  return { polygon: { points, extrude: extrude ?? undefined } }
}

export const solid = (shape, tolerance = 0.01) => buildSolid(shape, { dimension: 3, thickness: 0, tolerance })
export const plate = (shape, thickness = 2) => buildSolid(shape, { dimension: 2, thickness, tolerance: 0.001 })

export const seeded = (numRuns) => ({ seed: 20, numRuns })

/** The number of handles, over all shells, of a mesh that must be watertight. */
export function genus(mesh) {
  expect(edgeTwins(mesh.triangles).includes(-1), 'open or branching edges').toBe(false)
  const euler = new Set(mesh.triangles).size - mesh.triangles.length / 6
  return labelShells(mesh).count - euler / 2
}

/** Turns about z and then about x, and moves. */
export function place(mesh, aboutZ, aboutX, offset = [0, 0, 0]) {
  const positions = mesh.positions.slice()
  for (let at = 0; at < positions.length; at += 3) {
    positions.set(placePoint(positions.subarray(at, at + 3), aboutZ, aboutX, offset), at)
  }
  return { ...mesh, positions }
}

export function placePoint([x, y, z], aboutZ, aboutX, offset = [0, 0, 0]) {
  const [u, v] = [x * Math.cos(aboutZ) - y * Math.sin(aboutZ), x * Math.sin(aboutZ) + y * Math.cos(aboutZ)]
  const turned = [u, v * Math.cos(aboutX) - z * Math.sin(aboutX), v * Math.sin(aboutX) + z * Math.cos(aboutX)]
  return turned.map((value, axis) => value + offset[axis])
}

/** As an STL holds it: float32 and no faces. */
export const asStl = ({ positions, triangles }) => ({ positions: positions.map(Math.fround), triangles })
