import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { sampleHistory } from '../../../solver/analysis/dynamics/history'
import { rainflow } from '../../../solver/analysis/fatigue/rainflow'
import { cantilever, STEEL } from '../../support/studies'
import { analyze, expectNear } from './support'

const ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]

function countsByRange(values, repeating) {
  const counts = {}
  for (const { from, to, count } of rainflow(values, repeating)) {
    const range = Math.abs(values[from] - values[to])
    counts[range] = (counts[range] ?? 0) + count
  }
  return counts
}

describe('rainflow', () => {
  it('counts the example of ASTM E1049, once and as a repeating history', () => {
    expect(countsByRange(ASTM, false)).toEqual({ 3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5 })
    expect(countsByRange(ASTM, true)).toEqual({ 3: 1, 4: 1, 7: 1, 9: 1 })
  })

  it('accounts for the whole path, wherever a repeating history begins', () => {
    const series = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 40 })
    const property = fc.property(series, fc.nat(), (values, shift) => {
      const travelled = values.slice(1).reduce((sum, value, i) => sum + Math.abs(value - values[i]), 0)
      expect(
        Object.entries(countsByRange(values, false)).reduce((sum, [range, count]) => sum + 2 * range * count, 0),
      ).toBe(travelled)
      const turned = values.map((_, i) => values[(i + shift) % values.length])
      expect(countsByRange(turned, true)).toEqual(countsByRange(values, true))
    })
    fc.assert(property, { seed: 3 })
  })
})

it('samples both sides of a jump', () => {
  const history = { times: [1, 2, 2, 4], factors: [1, 3, 7, 5] }
  expect([...sampleHistory(history, [0, 1.5, 2, 2, 3, 9])]).toEqual([1, 2, 3, 7, 6, 5])
})

describe('fatigue', () => {
  const cyclesAt = (stress) => 1e6 * (100 / stress) ** 5
  const fatigue = {
    curve: [
      [1e6 / 32, 200],
      [1e6, 100],
    ],
  }
  /** Free of lateral strain, with 100 MPa of tension in `pull` and of shear in `shear`. */
  function bar(more, material = {}, others = []) {
    const pull = { name: 'pull', type: 'static', loads: [{ region: 'tip', force: [800, 0] }] }
    const study = cantilever([8, 4], 2, { analyses: [pull, ...others, { name: 'life', type: 'fatigue', ...more }] })
    study.parts[0].material = {
      ...STEEL,
      poissonsRatio: 0,
      yieldStrength: 600,
      ultimateStrength: 800,
      fatigue,
      ...material,
    }
    return study
  }
  const pulled = (range, more = {}) => ({ cases: [{ analysis: 'pull', range }], ...more })

  it.each([
    ['goodman', 100 / (1 - 200 / 800)],
    ['gerber', 100 / (1 - (200 / 800) ** 2)],
    ['soderberg', 100 / (1 - 200 / 600)],
    ['none', 100],
  ])('corrects for the mean stress: %s', async (meanStress, reversed) => {
    const { minLife, maxDamage, surfaceLife } = await analyze(bar(pulled([1, 3], { meanStress, repeats: 1000 })))
    expectNear([minLife, surfaceLife, 1000 / maxDamage], new Array(3).fill(cyclesAt(reversed)), 1e-5)
  })

  it('gives no credit for compression, and no damage below the endurance limit', async () => {
    expectNear((await analyze(bar(pulled([-3, -1])))).minLife, 1e6, 1e-5)
    const lasting = await analyze(bar(pulled([-1, 1]), { fatigue: { ...fatigue, enduranceLimit: 101 } }))
    expect([lasting.maxDamage, lasting.minLife]).toEqual([0, undefined])
  })

  it("adds up a history by Miner's rule", async () => {
    const history = ASTM.map((factor, time) => [time, factor])
    const { maxDamage } = await analyze(bar({ cases: [{ analysis: 'pull', history }], meanStress: 'none' }))
    expectNear(
      maxDamage,
      [3, 4, 7, 9].reduce((sum, range) => sum + 1 / cyclesAt(50 * range), 0),
      1e-5,
    )
  })

  it('counts reversed shear, which has no sign of its own, beside a steady pull', async () => {
    const edges = { tip: [0, 800], root: [0, -800], top: [1600, 0], bottom: [-1600, 0] }
    const loads = Object.entries(edges).map(([region, force]) => ({ region, force }))
    const shear = { name: 'shear', type: 'static', supports: [], inertiaRelief: true, loads }
    const study = bar(
      {
        cases: [
          { analysis: 'shear', range: [-1, 1] },
          { analysis: 'pull', range: [2, 2] },
        ],
      },
      {},
      [shear],
    )
    Object.assign(study.regions, {
      top: { box: { min: [0, 4], max: [8, 4] } },
      bottom: { box: { min: [0, 0], max: [8, 0] } },
    })
    expectNear((await analyze(study)).minLife, cyclesAt((100 * Math.sqrt(3)) / 0.75), 1e-5)
  })

  it('takes the history of a transient analysis', async () => {
    const history = [
      [0, 0],
      [1, 1],
      [3, -1],
      [4, 0],
    ]
    const slow = {
      name: 'slow',
      type: 'transient',
      loads: [{ region: 'tip', force: [800, 0] }],
      history,
      duration: 4,
      damping: { ratio: 0.1 },
    }
    expectNear((await analyze(bar({ analysis: 'slow' }, {}, [slow]))).minLife, 1e6, 1e-4)
  })

  it('asks for what it needs, and warns beyond yield', async () => {
    await expect(analyze(bar(pulled([0, 1]), { fatigue: undefined }))).rejects.toThrow(/material.fatigue: is missing/)
    await expect(analyze(bar(pulled([0, 1]), { ultimateStrength: undefined }))).rejects.toThrow(/ultimateStrength/)
    await expect(analyze(bar(pulled([1, 1])))).rejects.toThrow(/no cycle/)
    await expect(analyze(bar({ analysis: 'pull' }))).rejects.toThrow(/has no stress history/)
    expect((await analyze(bar(pulled([-7, 7])))).warnings.join()).toMatch(/reaches 700 MPa/)
  })
})
