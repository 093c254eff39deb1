// The exported surface is judged by winding numbers here, and not by the rules' own measures.
import { expect, it } from 'vitest'
import { treeOf } from '../../../solver/geometry/mesh/triangle-tree'
import { box, cantilever, solve } from '../../support/studies'

async function optimized(study, ...manufacturing) {
  const constraints = [{ response: 'volumeFraction', max: 0.4 }]
  const { result, parts } = await solve({
    ...study,
    optimization: { minimize: { response: 'compliance' }, constraints, manufacturing },
  })
  expect(result.status).toBe('converged')
  const tree = treeOf(parts[0].surface)
  return (point) => tree.winding(point) > 0
}

/** The fraction of the points of a lattice in a box at which `differs` holds. */
function fractionWhere([nx, ny, nz], differs) {
  let count = 0
  for (let i = 0; i < nx * ny * nz; i++)
    count += Number(differs([(i % nx) + 0.51, (Math.floor(i / nx) % ny) + 0.52, Math.floor(i / (nx * ny)) + 0.53]))
  return count / (nx * ny * nz)
}

const SIZE = [24, 12, 8]

function block() {
  const study = cantilever(SIZE, 1)
  study.regions.root = box([0, 0, 0], [0, 12, 8])
  return study
}

it('extrudes one section along the direction', async () => {
  // A point counts where the middle section has nothing like it within half an element. A rule allows 1%.
  const near = [
    [0, 0],
    [0.5, 0],
    [-0.5, 0],
    [0, 0.5],
    [0, -0.5],
  ]
  const varies = (isSolid) =>
    fractionWhere(SIZE, ([x, y, z]) => near.every(([dx, dy]) => isSolid([x, y, z]) !== isSolid([x + dx, y + dy, 4.03])))
  expect(varies(await optimized(block(), { type: 'extrusion', direction: [0, 0, 1] }))).toBeLessThan(0.01)
  expect(varies(await optimized(block()))).toBeGreaterThan(0.03)
})

it('leaves only voids that a tool reaches from above or below', async () => {
  const isBlocked = (isSolid, [x, y, z], step) =>
    Array.from({ length: 12 }, (_, i) => y + step * (i + 1)).some((height) => isSolid([x, height, z]))
  const hidden = (isSolid) =>
    fractionWhere(SIZE, (point) => !isSolid(point) && isBlocked(isSolid, point, 1) && isBlocked(isSolid, point, -1))
  const directions = [
    [0, 1, 0],
    [0, -1, 0],
  ]
  expect(hidden(await optimized(block(), { type: 'milling', directions }))).toBeLessThan(0.02)
  expect(hidden(await optimized(block()))).toBeGreaterThan(0.1)
})

it('repeats a wheel about its hub, though it is loaded at one place', async () => {
  const wheel = cantilever([48, 48], 1)
  wheel.parts[0].designSpace = { subtract: [24, 5].map((radius) => ({ circle: { center: [24, 24], radius } })) }
  wheel.regions = { root: { circle: { center: [24, 24], radius: 5.1 } }, tip: box([47, 22], [48, 26]) }
  const turned = ([x, y, z]) => [
    24 - (x - 24) / 2 - ((y - 24) * 3 ** 0.5) / 2,
    24 + ((x - 24) * 3 ** 0.5) / 2 - (y - 24) / 2,
    z,
  ]
  const unmatched = (isSolid) => fractionWhere([48, 48, 1], (point) => isSolid(point) !== isSolid(turned(point)))
  expect(unmatched(await optimized(wheel, { type: 'cyclic', count: 3 }))).toBeLessThan(0.03)
  expect(unmatched(await optimized(wheel))).toBeGreaterThan(0.2)
})
