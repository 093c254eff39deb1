import { describe, expect, it } from 'vitest'
import { box, cantilever, fixture, solve, STEEL } from '../support/studies'

const analyse = async (study) => Object.values((await solve(study)).result.analyses)[0]
const expectNear = (got, wanted, tolerance) => {
  const [a, b] = [[got].flat(), [wanted].flat()]
  expect(Math.hypot(...b.map((x, i) => a[i] - x)) / Math.hypot(...b)).toBeLessThan(tolerance)
}
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
const loaded = (study, ...loads) => ({ ...study, analyses: [{ name: 'case', type: 'static', loads }] })

describe('linear statics', () => {
  it('agrees with a direct solve of assembled matrices in SciPy', async () => {
    const result = await analyse(fixture('bar-static'))
    expectNear(result.compliance, 636.1385, 1e-5)
    expectNear(result.maxVonMises, 84.11168, 1e-5)
    expectNear(result.probes.corner.displacement, [0.03635597, 0.08389213, -0.6109398], 1e-5)
  })

  it('gives the same answer in any unit system', async () => {
    const study = JSON.parse(JSON.stringify(fixture('bar-static')), (key, value) =>
      ['min', 'max', 'at'].includes(key) ? value.map((x) => `${x} mm`) : value,
    )
    Object.assign(study.parts[0], { elementSize: '5 mm', material: { ...STEEL, youngsModulus: '210 GPa' } })
    study.analyses[0].loads[0].force = [0, '300 N', '-1 kN']
    expectNear((await analyse({ ...study, units: 'SI' })).maxVonMises, 84.11168e6, 1e-5)
    expectNear((await analyse({ ...study, units: 'in' })).maxVonMises, 84.11168 * 145.03774, 1e-5)
  })

  it("matches Lamé's thick ring under pressure, on symmetry planes", async () => {
    const [inner, outer, pressure] = [20, 40, 50]
    const circle = (radius) => ({ circle: { center: [0, 0], radius } })
    const quarter = { intersect: [{ subtract: [circle(outer), circle(inner)] }, box([0, 0], [50, 50])] }
    const result = await analyse({
      format: 1,
      units: 'mm',
      parts: [{ name: 'ring', designSpace: quarter, elementSize: 0.5, thickness: 3, material: STEEL }],
      regions: { bore: circle(inner + 0.01), left: box([0, 0], [0, 50]), bottom: box([0, 0], [50, 0]) },
      supports: ['left', 'bottom'].map((region) => ({ region, type: 'symmetry' })),
      probes: { bore: { at: [inner, 0] } },
      analyses: [{ name: 'burst', type: 'static', loads: [{ region: 'bore', pressure }] }],
    })
    const hoop = (pressure * (outer ** 2 + inner ** 2)) / (outer ** 2 - inner ** 2)
    expectNear(result.probes.bore.displacement, [(inner * (hoop + 0.3 * pressure)) / 210000, 0], 0.005)
    expectNear(result.reactions[0].force, [-pressure * inner * 3, 0], 0.002)
  })

  it('holds a slanted symmetry plane as it holds one on the grid', async () => {
    const result = await analyse({
      format: 1,
      units: 'mm',
      parts: [
        {
          name: 'wedge',
          designSpace: {
            polygon: {
              points: [
                [0, 0],
                [40, 0],
                [40, 30],
              ],
            },
          },
          elementSize: 0.5,
          thickness: 1,
          material: STEEL,
        },
      ],
      regions: { base: { face: { at: [20, 0] } }, slant: { face: { at: [20, 15] } }, end: { face: { at: [40, 15] } } },
      supports: ['base', 'slant'].map((region) => ({ region, type: 'symmetry' })),
      probes: { tip: { at: [40, 0] } },
      analyses: [{ name: 'press', type: 'static', loads: [{ region: 'end', pressure: 10 }] }],
    })
    // The exact state is an even pressure in the plane.
    expectNear(result.probes.tip.displacement, [(-40 * 10 * 0.7) / 210000, 0], 0.03)
  })

  it('stretches a hanging and a spinning bar as the closed forms say', async () => {
    const bar = cantilever([100, 4, 4], 2, { probes: { end: { at: [100, 2, 2] } } })
    bar.parts[0].material.poissonsRatio = 0
    const { youngsModulus, density } = STEEL
    const hanging = await analyse(loaded(bar, { gravity: ['1 g', 0, 0] }))
    expectNear(hanging.probes.end.displacement[0], (density * 9806.65 * 100 ** 2) / (2 * youngsModulus), 1e-5)
    expectNear(hanging.reactions[0].force, [-density * 1600 * 9806.65, 0, 0], 1e-5)
    const spinning = await analyse(loaded(bar, { rotation: { speed: 500, center: [0, 2, 2] } }))
    expectNear(spinning.probes.end.displacement[0], (density * 500 ** 2 * 100 ** 3) / (3 * youngsModulus), 1e-3)
  })
})

describe('loads on a surface that cuts the grid', () => {
  const center = [31.3, 10.2, 3.65]
  const bore = (radius) => ({ cylinder: { from: center.with(2, -1), to: center.with(2, 9), radius } })
  const lug = cantilever([41.5, 20, 7.3], 2)
  lug.parts[0].keepEmpty = ['hole']
  Object.assign(lug.regions, { hole: bore(5.2), bore: { face: { at: center.with(0, center[0] + 5.2) } } })
  const force = [120, -340, 50]
  const arm = (point) => [point[0], point[1] - 10, point[2] - 3.65]

  it.each([
    ['a force on a face', { region: 'tip', force }, force, cross(arm([41.5, 10, 3.65]), force)],
    ['a force on a bore', { region: 'bore', force }, force, cross(arm(center), force)],
    ['a bearing load', { region: 'bore', bearing: force }, force, cross(arm(center), force)],
    ['a moment', { region: 'bore', moment: [300, -200, 900] }, [0, 0, 0], [300, -200, 900]],
  ])('balances %s with its reaction', async (_, load, total, moment) => {
    const [reaction] = (await analyse(loaded(lug, load))).reactions
    expectNear(
      [...reaction.force, ...reaction.moment],
      [...total, ...moment].map((x) => -x),
      1e-3,
    )
  })

  it('presses a bearing load on one side of the bore only', async () => {
    const probes = { near: { at: center.with(0, center[0] - 5.2) }, far: { at: center.with(0, center[0] + 5.2) } }
    const opening = async (load) => {
      const { near, far } = (await analyse(loaded({ ...lug, probes }, { region: 'bore', ...load }))).probes
      return far.displacement[0] - near.displacement[0]
    }
    expect(await opening({ bearing: [1000, 0, 0] })).toBeGreaterThan(1.5 * (await opening({ force: [1000, 0, 0] })))
  })
})

describe('a study that cannot be solved', () => {
  it.each([
    [(s) => (s.supports = []), /^supports: "beam" is free to slide and turn in every direction/],
    [(s) => (s.supports[0].fix = 'xz'), /free to slide along y\./],
    [(s) => (s.regions.root = box([0, 0, 0], [0, 4, 0])), /free to turn about y through \(0, .*, 0\)/],
    [
      (s) => (s.regions.tip = box([50, 0, 0], [50, 4, 4])),
      /loads\[0\].region: region "tip" holds none .* to \(20, 4, 4\) mm/,
    ],
    [(s) => (s.analyses[0].loads = []), /analyses\[0\].loads: are missing or zero/],
    [(s) => (s.analyses[0].loads[0].region = 'root'), /act only on supports/],
    [
      (s) => (s.parts[0].designSpace = { subtract: [s.parts[0].designSpace, box([8, -1, -1], [12, 5, 5])] }),
      /2 separate pieces.*touches no support/,
    ],
    [(s) => (s.parts[0].elementSize = 0.002), /elementSize: 0.002 mm gives about .* elements.*Use 0.0\d+ mm or more/],
    [(s) => (s.parts[0].elementSize = '1 m'), /elementSize: is larger than the part/],
    [(s) => (s.probes = { far: { at: [0, 30, 0] } }), /probes.far.at: .*outside the material/],
    [(s) => (s.analyses[0].loads = [{ region: 'tip', bearing: [0, 1, 0] }]), /bearing: needs a bore/],
    [
      (s) => (delete s.parts[0].material.density, s.analyses[0].loads.push({ gravity: [0, 0, 1] })),
      /material.density: is missing/,
    ],
  ])('names the cause: %#', async (spoil, message) => {
    const study = cantilever([20, 4, 4], 2)
    spoil(study)
    await expect(solve(study)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) })
  })

  it('warns of a density in the wrong unit', async () => {
    const study = cantilever([20, 4, 4], 1)
    study.parts[0].material.density = 7850
    expect((await solve(study)).result.warnings).toEqual([expect.stringMatching(/density .* more than any material/)])
  })
})
