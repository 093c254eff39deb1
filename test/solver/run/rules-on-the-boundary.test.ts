import { expect, it } from 'vitest'
import { areaVectors, normalizeAll, triangleCorners } from '../../../solver/geometry/mesh/measure'
import { outlineLoops } from '../../../solver/geometry/mesh/outline'
import { box, cantilever, solve, verified } from '../../support/studies'

const DEGREE = Math.PI / 180

const stiffest = (size, max, manufacturing, method = {}) =>
  cantilever(size, 1, {
    optimization: {
      minimize: { response: 'compliance' },
      constraints: [{ response: 'volumeFraction', max }],
      manufacturing,
      method,
    },
  })

/** The share of the free surface, which lies on no side of the design space, whose normal `fails`. */
function failingShare(surface, size, fails) {
  const normals = areaVectors(surface)
  let [failing, free] = [0, 0]
  normalizeAll(normals).forEach((area, t) => {
    const corners = triangleCorners(surface, t)
    const isOnSide = [0, 1, 2].some((axis) =>
      [0, size[axis] ?? 2].some((side) => corners.every((at) => Math.abs(at[axis] - side) < 1e-4)),
    )
    if (isOnSide) return
    free += area
    if (fails(normals.subarray(3 * t, 3 * t + 3))) failing += area
  })
  return failing / free
}

it('a casting tapers by its draft angle', async () => {
  const size = [16, 8, 6]
  const casting = { type: 'casting', direction: [0, 0, 1], draftAngle: '6 deg' }
  const { parts, result } = await verified(stiffest(size, 0.6, [casting], { shapeSteps: 3 }))
  const steeperThan = (degrees) =>
    failingShare(parts[0].surface, size, (normal) => normal[2] < Math.sin(degrees * DEGREE))
  expect(result.status).toBe('converged')
  expect(steeperThan(8)).toBeGreaterThan(0.3)
  expect(steeperThan(4)).toBeLessThan(0.05)
})

it('a draft angle is refused where nothing could keep it, or if it is no angle of draft', async () => {
  const drafted = (draftAngle) => stiffest([8, 4], 0.5, [{ type: 'casting', direction: [0, 1], draftAngle }])
  await expect(solve(drafted('2 deg'))).rejects.toThrow(/draftAngle.*only under verification/)
  await expect(verified(drafted(2))).rejects.toThrow(/draftAngle.*"2 deg"/)
})

it('no inner corner is tighter than the tool', async () => {
  const tightest = async (keys) => {
    const { parts } = await verified(
      stiffest(
        [60, 30],
        0.5,
        [
          {
            type: 'milling',
            directions: [
              [0, 1],
              [0, -1],
              [1, 0],
            ],
            ...keys,
          },
        ],
        { shapeSteps: 3 },
      ),
    )
    // The circle through three points a little apart, wherever the outline turns away from the material.
    return Math.min(
      ...outlineLoops(parts[0].surface).flatMap((loop) =>
        loop.map((b, i) => {
          const away = (step) => {
            for (let k = step; ; k += step) {
              const at = loop.at((i + k) % loop.length)
              if (Math.hypot(at[0] - b[0], at[1] - b[1]) > 1) return at
            }
          }
          const [a, c] = [away(-1), away(1)]
          const turn = (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0])
          const sides = [
            [a, b],
            [b, c],
            [c, a],
          ].map(([p, q]) => Math.hypot(p[0] - q[0], p[1] - q[1]))
          return turn < 0 ? (sides[0] * sides[1] * sides[2]) / (-2 * turn) : Infinity
        }),
      ),
    )
  }
  expect(await tightest({})).toBeLessThan(2.5)
  expect(await tightest({ toolRadius: 3 })).toBeGreaterThan(2.7)
})

it('a part prints in a direction along no axis', async () => {
  const [size, up] = [
    [48, 32],
    [0.8, 0.6],
  ]
  const overhanging = async (manufacturing) => {
    const { parts, result } = await verified(stiffest(size, 0.5, manufacturing, { shapeSteps: 5 }))
    expect(result.status).toBe('converged')
    return failingShare(parts[0].surface, size, ([x, y]) => -(x * up[0] + y * up[1]) > Math.cos(35 * DEGREE))
  }
  expect(await overhanging([])).toBeGreaterThan(0.15)
  expect(await overhanging([{ type: 'printing', direction: up }])).toBeLessThan(0.05)
})

it('closed cavities are counted, and can be forbidden', async () => {
  const twisted = (manufacturing) => {
    const study = stiffest([20, 12, 12], 0.65, manufacturing)
    study.regions.tip = box([20, 0, 0], [20, 12, 12])
    study.analyses[0].loads = [{ region: 'tip', moment: [1000, 0, 0] }]
    return verified(study)
  }
  const [free, drained] = [(await twisted([])).result, (await twisted([{ type: 'noCavities' }])).result]
  expect(free.parts.beam.cavities).toBe(1)
  expect(free.warnings).toContainEqual(expect.stringMatching(/1 closed cavity/))
  expect([drained.status, drained.parts.beam.cavities]).toEqual(['converged', 0])
  expect(drained.analyses.bend.compliance / free.analyses.bend.compliance).toBeLessThan(1.1)
})
