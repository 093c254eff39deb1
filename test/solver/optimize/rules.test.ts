import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { elementCenter, unravel } from '../../../solver/core/grid'
import { UNPENALIZED } from '../../../solver/fem/materials/interpolation'
import { squaredDistances } from '../../../solver/optimize/rules/voxels'
import { gradientError } from '../../support/gradients'
import { cantilever, prepared } from '../../support/studies'

const ruled = (size, ...manufacturing) =>
  cantilever(size, 1, {
    optimization: {
      minimize: { response: 'compliance' },
      constraints: [{ response: 'volumeFraction', max: 0.5 }],
      manufacturing,
    },
  })

describe.each([
  ['2D', [14, 8]],
  ['3D', [9, 6, 5]],
])('gradients through manufacturing maps in %s', (_, size) => {
  const cut = (...vector) => vector.slice(0, size.length)
  it.each([
    [{ type: 'minMemberSize', size: 3 }],
    [{ type: 'minHoleSize', size: 2.5 }],
    [{ type: 'maxMemberSize', size: 5 }],
    [{ type: 'mirror', normal: cut(0.2, 1, 0) }],
    [{ type: 'cyclic', count: 3 }],
    [{ type: 'extrusion', direction: cut(0, 1, 0) }],
    [{ type: 'casting', direction: cut(0, 1, 0) }],
    [{ type: 'casting', direction: cut(0.3, -1, 0.5), split: true }],
    [{ type: 'milling', directions: [cut(0, 1, 0), cut(-1, 1, 1), cut(1, 0, 0)] }],
    [{ type: 'printing', direction: cut(0, -1, 0) }],
    [{ type: 'printing', direction: cut(1, 2, 0.5) }],
    [{ type: 'printing', direction: cut(1, 0, 0), overhangAngle: '35 deg' }],
  ])('match finite differences for %j', async (rule) => {
    expect(await gradientError(ruled(size, rule), { step: 1e-5 })).toBeLessThan(1e-5)
  })
})

describe('measuring a shape against a rule', () => {
  const violation = (rule, inside) =>
    prepared(ruled([80, 60], rule), ({ model, goal }) => {
      const [structure] = model.structures
      const density = structure.elementVector().map((_, e) => Number(inside(...elementCenter(structure.grid.mesh, e))))
      structure.design.set(density, UNPENALIZED)
      return goal.limits[1].response.value()
    })
  const band = (width) => (x, y) => Math.abs(y - 30 - 0.3 * (x - 40)) * Math.cos(Math.atan(0.3)) < width / 2
  const slot = (width) => (x, y) => !band(width)(x, y)
  const leaning = (degrees) => (x, y) => Math.abs(x - 10 - y / Math.tan((degrees * Math.PI) / 180)) < 6
  const lobes = (count) => (x, y) => Math.hypot(x - 40, y - 30) < 18 + 8 * Math.cos(count * Math.atan2(y - 30, x - 40))
  const up = [0, 1]

  it.each([
    [{ type: 'minMemberSize', size: 8 }, band(8.2), band(5.5)],
    [{ type: 'minHoleSize', size: 8 }, slot(8.2), slot(5.5)],
    [{ type: 'maxMemberSize', size: 10 }, band(10), band(13)],
    [{ type: 'mirror', normal: up }, lobes(3), band(10)],
    [{ type: 'cyclic', count: 5 }, lobes(5), lobes(4)],
    [{ type: 'extrusion', direction: [1, 0.3] }, band(10), lobes(2)],
    [{ type: 'casting', direction: up }, (x, y) => y < 30 + 20 * Math.sin(x / 5), band(10)],
    [{ type: 'casting', direction: up, split: true }, band(10), slot(10)],
    [{ type: 'milling', directions: [[1, 0.3]] }, slot(10), lobes(4)],
    [{ type: 'printing', direction: up }, leaning(46), leaning(33)],
    [{ type: 'printing', direction: up, overhangAngle: '30 deg' }, leaning(33), leaning(20)],
  ])('passes one shape and fails another for %j', async (rule, good, bad) => {
    expect(await violation(rule, good)).toBeLessThan(0.005)
    expect(await violation(rule, bad)).toBeGreaterThan(0.03)
  })
})

it('finds the same distances as a search over all cells', () => {
  const grid = { dimension: 3, counts: [5, 4, 3] }
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(59), { minLength: 1, maxLength: 8 }), (marked) => {
      const mask = new Uint8Array(60).map((_, cell) => Number(marked.includes(cell)))
      const squared = (a, b) =>
        unravel(a, grid.counts).reduce((sum, x, i) => sum + (x - unravel(b, grid.counts)[i]) ** 2, 0)
      const searched = Array.from(mask, (_, cell) => Math.min(...marked.map((other) => squared(cell, other))))
      expect([...squaredDistances(grid, mask)]).toEqual(searched)
    }),
    { seed: 3 },
  )
})
