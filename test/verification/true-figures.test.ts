import { describe, expect, it } from 'vitest'
import { check } from '../../solver'
import { relativeError, sliderCrank } from '../support/mechanisms'
import { box, cantilever, fixture, solve, STEEL, verified } from '../support/studies'

const ROD = { ...STEEL, poissonsRatio: 0, yieldStrength: 200 }

const figureOf = ({ verification }, label) => verification.figures.find((figure) => figure.label === label)

/** A strip 60 × 16, turned about its length. */
function wall(thickness, degrees) {
  const [c, s] = [Math.cos, Math.sin].map((of) => of((Math.PI * degrees) / 180))
  const turned = (x, y, z) => [x, c * y - s * z, s * y + c * z]
  const points = [turned(0, 0, 0), turned(0, 16, 0), turned(0, 16, thickness), turned(0, 0, thickness)]
  return {
    ...cantilever([60, 1, 1], 1),
    parts: [{ name: 'wall', designSpace: { polygon: { points, extrude: [60, 0, 0] } }, elementSize: 1, material: ROD }],
    regions: { root: box([0, -50, -50], [0, 50, 50]), tip: box([60, -50, -50], [60, 50, 50]) },
    probes: { top: { at: turned(30, 8, thickness) } },
    analyses: [
      { name: 'bend', type: 'static', loads: [{ region: 'tip', force: turned(0, 0, -10) }] },
      { name: 'modes', type: 'modal', modes: 1 },
      { name: 'push', type: 'buckling', modes: 1, loads: [{ region: 'tip', force: [-10, 0, 0] }] },
    ],
  }
}

/** Two arms 90 long and 10.2 deep, with a slit between them that is narrower than an element. */
function fork(changes) {
  const study = cantilever([100, 21], 1, changes)
  study.parts[0].designSpace = { subtract: [study.parts[0].designSpace, box([10, 10.2], [101, 10.8])] }
  study.regions.tip = box([100, 10.8], [100, 21])
  return study
}
const ONE_ARM = (100 * 90 ** 3) / (3 * 210000 * ((2 * 10.2 ** 3) / 12))

const lightest = (...constraints) => ({ optimization: { minimize: { response: 'mass' }, constraints } })

describe('verified figures', () => {
  it.each([
    [1, 0],
    [0.6, 37],
    [3, 60],
  ])('follow beam theory in a wall %d elements thick, at %d degrees', async (thickness, degrees) => {
    const { result } = await verified(wall(thickness, degrees))
    const { bend, modes, push } = result.analyses
    const stiffness = (210000 * 16 * thickness ** 3) / 12
    const stressAt = (x) => (6 * 10 * (60 - x)) / (16 * thickness ** 2)
    expect(result.verification.verified).toBe(true)
    expect(relativeError(bend.compliance, (100 * 60 ** 3) / (3 * stiffness))).toBeLessThan(0.01)
    expect(relativeError(bend.probes.top.vonMises, stressAt(30))).toBeLessThan(0.03)
    expect(relativeError(bend.safetyFactor, 200 / stressAt(2.5))).toBeLessThan(0.04)
    expect(bend.maxVonMisesAt[0]).toBeGreaterThan(2)
    expect(bend.singularVonMisesAt[0]).toBeLessThan(2.1)
    expect(
      relativeError(
        modes.frequencies[0],
        (3.516 / (2 * Math.PI * 3600)) * Math.sqrt(stiffness / (7.8e-9 * 16 * thickness)),
      ),
    ).toBeLessThan(0.005)
    expect(relativeError(push.loadFactors[0], (Math.PI ** 2 * stiffness) / 120 ** 2 / 10)).toBeLessThan(0.01)
    expect(bend.reactions[0].moment.reduce((sum, value) => sum + value * value, 0) ** 0.5).toBeCloseTo(600, 1)
    expect(result.warnings.join()).not.toContain('elements thick')
  })

  it('keep a slit open, and name its sharp corner', async () => {
    const [{ bend }, welded] = [(await verified(fork())).result.analyses, (await solve(fork())).result.analyses.bend]
    // The root gives too.
    expect(bend.maxDisplacement / ONE_ARM).toSatisfy((ratio) => ratio > 1.1 && ratio < 1.35)
    expect(welded.maxDisplacement / ONE_ARM).toBeLessThan(0.4)
    expect(bend.cornerVonMisesAt).toEqual([expect.closeTo(10.3, 0), expect.closeTo(10.7, 0)])
  })

  it('count no node outside a shaft in torsion', async () => {
    const study = cantilever([50, 1, 1], 1, {
      analyses: [{ name: 'twist', type: 'static', loads: [{ region: 'tip', moment: [1e4, 0, 0] }] }],
    })
    study.parts[0].designSpace = { cylinder: { from: [0, 0, 0], to: [50, 0, 0], radius: 5 } }
    study.regions = { root: box([0, -6, -6], [0, 6, 6]), tip: box([50, -6, -6], [50, 6, 6]) }
    const { result, views } = await verified(study)
    const twist = (1e4 * 50) / ((210000 / 2.6) * ((Math.PI * 5 ** 4) / 2))
    expect(relativeError(result.analyses.twist.maxDisplacement, 5 * twist)).toBeLessThan(0.01)
    expect(relativeError(result.analyses.twist.maxVonMises, (Math.sqrt(3) * 2e4) / (Math.PI * 125))).toBeLessThan(0.02)
    // The window draws them on the design grid.
    const [{ displacement, fields }] = views[0].frames
    const onGrid = (await solve(study)).views[0].frames[0]
    expect(fields[0].values).toHaveLength(onGrid.fields[0].values.length)
    expect(Math.max(...displacement.map((value, i) => Math.abs(value - onGrid.displacement[i])))).toBeLessThan(
      0.04 * 5 * twist,
    )
  })

  it('leave out the stress at a point load, and say how much that is', async () => {
    const study = cantilever([20, 20], 1, {
      analyses: [{ name: 'poke', type: 'static', loads: [{ region: 'top', force: [0, -100] }] }],
    })
    Object.assign(study.regions, { root: box([0, 0], [20, 0]), top: box([10, 20], [10, 20]) })
    const { result } = await verified(study)
    const { maxVonMises, maxVonMisesAt, singularVonMises, singularVonMisesAt } = result.analyses.poke
    expect(result.verification.verified).toBe(true)
    expect(Math.hypot(maxVonMisesAt[0] - 10, maxVonMisesAt[1] - 20)).toBeGreaterThan(2)
    expect(Math.hypot(singularVonMisesAt[0] - 10, singularVonMisesAt[1] - 20)).toBeLessThan(2)
    expect(singularVonMises).toBeGreaterThan(3 * maxVonMises)
  })

  it('average stress over the radius that the study states', async () => {
    const peak = async (accuracy) =>
      (await verified(cantilever([40, 4], 1, { accuracy }))).result.analyses.bend.maxVonMises
    const stressAt = (x) => (6 * 100 * (40 - x)) / (2 * 16)
    expect(relativeError(await peak({ stressRadius: 0.5, clearance: 10 }), stressAt(10.25))).toBeLessThan(0.01)
    expect(relativeError(await peak({ stressRadius: 8, clearance: 10 }), stressAt(14))).toBeLessThan(0.02)
  })

  it('are the same on any number of threads', async () => {
    const [one, three] = await Promise.all(
      [1, 3].map(async (threads) => (await verified(wall(2, 20), { threads })).result),
    )
    expect(three).toEqual(one)
  })

  it('settle at once where nothing is strained', async () => {
    const connections = [{ name: 'spring', region: 'tip', stiffness: [10, 10], rotationalStiffness: 1e3 }]
    const analyses = [{ name: 'ride', type: 'static', loads: [{ connection: 'spring', force: [10, 0] }] }]
    const { result } = await verified(cantilever([8, 8], 2, { supports: [], connections, analyses }))
    expect(result.verification).toMatchObject({ verified: true, meshes: 1 })
    expect(result.analyses.ride.maxDisplacement).toBeCloseTo(1, 6)
  })

  it('serve large deformation', async () => {
    const study = fixture('elastica')
    const [{ result }, onGrid] = [await verified(study), await solve(study)]
    const [ours, theirs] = [result, onGrid.result].map(
      ({ analyses }) => Object.values(analyses)[0].probes.tip.displacement,
    )
    expect(result.verification.verified).toBe(true)
    ours.forEach((value, axis) => expect(relativeError(value, theirs[axis])).toBeLessThan(0.03))
  })

  it('serve fatigue, whose damage is that of the averaged stress', async () => {
    const study = cantilever([40, 2], 1)
    study.parts[0].material.fatigue = {
      curve: [
        [1e3, 1e4],
        [1e6, 1e3],
      ],
    }
    study.analyses.push({
      name: 'life',
      type: 'fatigue',
      cases: [{ analysis: 'bend', range: [-1, 1] }],
      meanStress: 'none',
      repeats: 1e3,
    })
    const { result } = await verified(study)
    expect(relativeError(result.analyses.life.maxDamage, ((6 * 100 * 37.5) / (2 * 4) / 1e4) ** 3)).toBeLessThan(0.05)
    expect(figureOf(result, 'Fatigue damage').verified).toBe(true)
  })

  it('serve the bodies of a mechanism', async () => {
    const study = (elementSize) => {
      const own = sliderCrank({ elementSize })
      for (const joint of own.mechanism.joints) joint.radius = 0.012
      return own
    }
    const complianceOf = ({ result }) => Object.values(Object.values(result.analyses)[0].bodies)[0].meanCompliance
    const [coarse, fine] = [await verified(study(0.01)), complianceOf(await solve(study(0.00125)))]
    expect(coarse.result.verification.verified).toBe(true)
    expect(relativeError(complianceOf(coarse), fine)).toBeLessThan(0.01)
  })
})

describe('limits', () => {
  it('are out of reach where only a welded slit would meet them', async () => {
    const { result } = await verified(fork(lightest({ response: 'displacement', region: 'tip', max: 0.5 * ONE_ARM })))
    expect(result.status).toBe('infeasible')
    expect(result.optimization.limits[0].value).toBeGreaterThan(ONE_ARM)
  })

  it('are met beside a slit by a design that does not lean on its far side', async () => {
    const { result } = await verified(fork(lightest({ response: 'displacement', region: 'tip', max: 2.2 * ONE_ARM })))
    const [{ value, max, met }] = result.optimization.limits
    expect([result.status, met]).toEqual(['converged', true])
    expect(value).toBeGreaterThan(0.9 * max)
    expect(result.parts.beam.volumeFraction).toBeLessThan(0.45)
  })

  it('hold with their error, and are nearly used up', async () => {
    const { result } = await verified(cantilever([60, 20], 1, lightest({ response: 'maxVonMises', max: 120 })))
    const [{ value, error, met, verified: settled }] = result.optimization.limits
    expect([result.status, met, settled]).toEqual(['converged', true, true])
    expect(value).toBe(result.analyses.bend.maxVonMises)
    expect(value + error).toBeLessThanOrEqual(120)
    expect(value).toBeGreaterThan(0.88 * 120)
  })

  it('are never met by a figure that has not settled', async () => {
    const optimization = {
      minimize: { response: 'compliance' },
      constraints: [
        { response: 'volumeFraction', max: 0.6 },
        { response: 'maxVonMises', max: 1e4 },
      ],
      method: { maxIterations: 15 },
    }
    const { result } = await verified(cantilever([12, 6], 1, { optimization, accuracy: { stressTolerance: 1e-5 } }))
    expect(result.status).toBe('unverified')
    expect(result.optimization.limits).toMatchObject([{ met: true }, { met: false, verified: false }])
    expect(result.warnings.join()).toMatch(
      /Not verified: some figures have not settled.*Limit not verified: Peak stress/,
    )
  })
})

describe('without verification', () => {
  it('the textbook formulation gives the figures of the grid', async () => {
    const optimization = {
      minimize: { response: 'compliance' },
      constraints: [{ response: 'volumeFraction', max: 0.5 }],
      method: { projection: false, maxIterations: 3 },
    }
    expect((await verified(cantilever([20, 10], 1, { optimization }))).result.verification).toBeUndefined()
  })

  it('a thin wall is warned of, even where it lies on the grid', async () => {
    expect((await solve(cantilever([40, 2], 1))).result.warnings.join()).toContain(
      'mostly under three elements thick, down to 2 mm',
    )
    expect((await solve(cantilever([40, 3], 1))).result.warnings).toEqual([])
  })

  it('a run needs less memory', async () => {
    const [on, off] = await Promise.all(
      [true, false].map((verification) => check(cantilever([40, 20, 20], 1, { verification }))),
    )
    expect(on.memoryBytes).toBeGreaterThan(off.memoryBytes + 50e6)
  })

  it('a run whose true shape cannot be solved says what it checked instead', async () => {
    const study = cantilever([40, 6], 1)
    study.parts[0].designSpace = { union: [box([0, 0], [20.4, 6]), box([20.5, 0], [40, 6])] }
    const { result, highlights } = await verified(study)
    expect(result.verification).toMatchObject({ verified: false, meshes: 0 })
    expect(result.warnings.join()).toMatch(/the figures are the design grid's own.*touches no support/)
    expect(highlights.every((figure) => figure.verified === false)).toBe(true)
  })
})
