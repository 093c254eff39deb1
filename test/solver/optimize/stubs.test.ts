import { describe, expect, it } from 'vitest'
import { elementCenter } from '../../../solver/core/grid'
import { layoutCuts } from '../../../solver/run/layout'
import { createLoop } from '../../../solver/run/optimize'
import { box, cantilever, prepared } from '../../support/studies'

const [WIDTH, HEIGHT] = [48, 32]

/** A bar along the bottom with two posts on it. Gives whether the cut has material half-way up each, and in the bar. */
function cutOfPosts(changes, limits = []) {
  const study = cantilever([WIDTH, HEIGHT], 1, {
    verification: true,
    optimization: {
      minimize: { response: 'compliance' },
      constraints: [{ response: 'volumeFraction', max: 0.6 }, ...limits],
    },
  })
  study.regions = { root: box([0, 0], [0, 8]), tip: box([WIDTH, 0], [WIDTH, 8]), boss: box([30, 27], [36, 32]) }
  Object.assign(study.parts[0], changes)
  return prepared(study, ({ model, goal }) => {
    const loop = createLoop(model, goal)
    const { mesh } = model.structures[0].grid
    const isDrawn = ([x, y]) => y < 8 || Math.abs(x - 15) < 3 || Math.abs(x - 33) < 3
    loop.variables.set(loop.variables.map((_, element) => Number(isDrawn(elementCenter(mesh, element)))))
    loop.state.stage = loop.formulation.stages.length - 1
    loop.evaluate()
    const [{ density }] = layoutCuts(loop)
    return [15 + 22 * WIDTH, 33 + 22 * WIDTH, 24 + 4 * WIDTH].map((cell) => density[cell] >= 0.5)
  })
}

describe('the dead ends of a layout', () => {
  it('are cut off', async () => expect(await cutOfPosts({})).toEqual([false, false, true]))

  it('stay where they hold kept material', async () =>
    expect(await cutOfPosts({ keepSolid: ['boss'] })).toEqual([false, true, true]))

  it('stay where a limit needs their mass', async () =>
    expect(await cutOfPosts({}, [{ response: 'centerOfMass', axis: 'y', min: 10 }])).toEqual([true, true, true]))
})
