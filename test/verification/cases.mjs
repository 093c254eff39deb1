// Each case takes `analyze`, which runs a study and gives its analysis's result with the text of its files.
// A quantity is its name, its reference, and the label of the figure whose estimated error goes with it.
import { bar, ellipticMembrane, plateWithHole, taperedMembrane, thickPlate, thickRing } from './studies.mjs'

const [MODULUS, DENSITY] = [210000, 7.8e-9]
const WAVE_SPEED = Math.sqrt(MODULUS / DENSITY)
const ROD = { poissonsRatio: 0 }
const pull = [{ region: 'tip', force: [1000, 0] }]
/** Of the 100 × 4 × 1 rod under `pull`. */
const STRETCH = (1000 * 100) / (MODULUS * 4)
const ROD_FREQUENCY = WAVE_SPEED / 400

const PROBE = 'Von Mises stress at D'
const SURFACE = 'Peak stress on the surface'

export const CLOSELY = { accuracy: { stressTolerance: 0.01, tolerance: 0.002 } }
/** Verified so, a case must be within this at the first of its `sizes`. */
export const VERIFIED = 0.01

/** On the design grid, the error must be `within` its share at the last of `sizes`. */
export const CASES = [
  {
    name: 'NAFEMS LE1, elliptic membrane',
    quantities: [['σyy at D, MPa', 92.7, PROBE]],
    sizes: [100, 50, 25],
    within: 0.05,
    measure: async (analyze, size) => [(await analyze(ellipticMembrane(size))).probes.D.stress[1]],
  },
  {
    name: 'NAFEMS LE10, thick plate',
    quantities: [['σyy at D, MPa', -5.38, PROBE]],
    sizes: [100, 50],
    within: 0.05,
    measure: async (analyze, size) => [(await analyze(thickPlate(size))).probes.D.stress[1]],
  },
  {
    name: 'NAFEMS FV32, tapered membrane',
    quantities: [44.623, 130.03, 162.7].map((value, i) => [`frequency ${i + 1}, Hz`, value, `Frequency ${i + 1}`]),
    sizes: [125],
    within: 0.005,
    measure: async (analyze, size) => (await analyze(taperedMembrane(size))).frequencies,
  },
  {
    name: 'Plate with a hole of radius 10 (Kirsch)',
    quantities: [['σxx at the hole, MPa', 300, PROBE]],
    sizes: [2, 1],
    within: 0.05,
    measure: async (analyze, size) => [(await analyze(plateWithHole(size))).probes.D.stress[0]],
  },
  {
    name: 'Thick ring of bore radius 20 (Lamé)',
    quantities: [['surfaceVonMises, MPa', 700 / 3, SURFACE]],
    sizes: [2, 1],
    within: 0.05,
    measure: async (analyze, size) => [(await analyze(thickRing(size))).surfaceVonMises],
  },
  {
    name: 'Euler column, 240 × 6 × 6, one end clamped',
    quantities: [1, 2].map((mode) => [
      `critical load ${mode}, N`,
      (Math.PI ** 2 * MODULUS * 108) / 480 ** 2,
      mode === 1 ? 'Buckling factor' : 'Buckling factor 2',
    ]),
    sizes: [1],
    within: 0.02,
    measure: async (analyze, size) => {
      const loads = [{ region: 'tip', force: [-1, 0, 0] }]
      return (await analyze(bar([240, 6, 6], size, { type: 'buckling', modes: 2, loads }))).loadFactors
    },
  },
  {
    name: 'Free beam, 400 × 5 (Euler–Bernoulli)',
    quantities: [
      ['frequency 1, Hz', (22.3733 * WAVE_SPEED * 5) / (Math.sqrt(12) * 2 * Math.PI * 400 ** 2), 'Frequency 1'],
    ],
    sizes: [0.5],
    within: 0.005,
    measure: async (analyze, size) =>
      (await analyze(bar([400, 5], size, { type: 'modal', modes: 1 }, { supports: [] }))).frequencies,
  },
  {
    name: 'Free beam pushed sideways at one end (inertia relief)',
    quantities: [['surfaceVonMises, MPa', (((4 * 10 * 200) / 27) * 6) / 25, SURFACE]],
    sizes: [0.5],
    within: 0.01,
    measure: async (analyze, size) => {
      const flight = { type: 'static', inertiaRelief: true, loads: [{ region: 'tip', force: [0, 10] }] }
      return [(await analyze(bar([200, 5], size, flight, { supports: [] }))).surfaceVonMises]
    },
  },
  {
    name: 'Rod, 100 × 4, shaken at 1.5 times its first axial frequency',
    quantities: [['tip amplitude, mm', STRETCH / (0.75 * Math.PI), 'Peak amplitude of tip']],
    sizes: [1],
    within: 0.005,
    measure: async (analyze, size) => {
      const shake = { type: 'harmonic', loads: pull, frequencies: [1.5 * ROD_FREQUENCY] }
      return (await analyze(bar([100, 4], size, shake, ROD))).probes.tip.amplitudes
    },
  },
  {
    name: 'The same rod, loaded over half a period',
    quantities: ['by modes', 'by Newmark'].map((method) => [
      `peak tip displacement ${method}, mm`,
      1.5 * STRETCH,
      'Peak displacement of tip',
    ]),
    sizes: [1],
    within: 0.005,
    measure: async (analyze, size) => {
      const history = [
        [0, 0],
        [0.5 / ROD_FREQUENCY, 1],
      ]
      const ramp = { type: 'transient', loads: pull, history, duration: 1 / ROD_FREQUENCY }
      const peak = async (method) =>
        (await analyze(bar([100, 4], size, { ...ramp, method }, ROD))).probes.tip.peakDisplacement
      return [await peak('modal'), await peak('direct')]
    },
  },
]

export const RAINFLOW = {
  history: [-2, 1, -3, 5, -1, 3, -4, 4, -2],
  /** Cycles by range. */
  reference: { 3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5 },
  async measure(analyze) {
    const fatigue = {
      curve: [
        [1e3, 10],
        [1e6, 1],
      ],
    }
    const study = bar([4, 4], 2, { type: 'static', loads: [{ region: 'tip', pressure: -1 }] }, { ...ROD, fatigue })
    const cases = [{ analysis: 'case', history: this.history.map((factor, time) => [time, factor]) }]
    study.analyses.push({ name: 'life', type: 'fatigue', cases, counting: 'once', meanStress: 'none' })
    const counts = {}
    for (const row of (await analyze(study)).text('life-cycles.csv').trim().split('\n').slice(1)) {
      const [amplitude, , cycles] = row.split(',').map(Number)
      const range = Number((2 * amplitude).toPrecision(6))
      counts[range] = (counts[range] ?? 0) + cycles
    }
    return counts
  },
}

function slidingBar(size, modes) {
  const supports = [
    { region: 'root', fix: 'x' },
    { region: 'all', fix: 'y' },
  ]
  // A narrow bar has no shear mode among the axial ones.
  const study = bar([100, modes > 1 ? 4 : 20], size, { type: 'modal', modes }, { ...ROD, supports })
  study.regions.all = { box: { min: [0, 0], max: [100, 20] } }
  delete study.probes
  return study
}

/** The error falls as the element size to a power of at least `order`. */
export const REFINEMENTS = [
  {
    name: 'Design grid: first axial frequency of a bar',
    reference: ROD_FREQUENCY,
    sizes: [20, 10, 5, 2.5],
    order: 1.95,
    measure: async (analyze, size) => (await analyze(slidingBar(size, 1))).frequencies[0],
  },
  {
    name: 'Design grid: compliance of the thick ring',
    reference: (100 * 10 * Math.PI * (100 * 20 * (5 / 3 + 0.3))) / MODULUS,
    sizes: [4, 2, 1, 0.5],
    order: 0.9,
    measure: async (analyze, size) => (await analyze(thickRing(size))).compliance,
  },
]

/** The same for finite cells of one size. `solve` takes a study and that size. */
export const CELL_REFINEMENTS = [
  {
    // A lower mode's error is smaller than that of the support's springs, about 10⁻⁶.
    name: 'Finite cells: 16th axial frequency of a bar',
    reference: 31 * ROD_FREQUENCY,
    sizes: [2, 1, 0.5],
    order: 3.8,
    measure: async (solve, size) => (await solve(slidingBar(1, 16), size)).frequencies[15],
  },
  {
    name: 'Finite cells: compliance of a ring of radii 20 and 200',
    reference: (100 * 10 * Math.PI * (100 * 20 * (101 / 99 + 0.3))) / MODULUS,
    sizes: [16, 8, 4],
    order: 3,
    measure: async (solve, size) => (await solve(thickRing(1, 200), size)).compliance,
  },
  {
    name: 'Finite cells: von Mises stress at its bore',
    reference: 100 * Math.sqrt((101 / 99) ** 2 + 101 / 99 + 1),
    sizes: [8, 4, 2],
    order: 1.6,
    measure: async (solve, size) => (await solve(thickRing(1, 200), size)).surfaceVonMises,
  },
]

/** The slope of the line that fits the errors best on logarithmic axes. */
export function observedOrder(sizes, errors) {
  const centered = (values) => {
    const logarithms = values.map((value) => Math.log(Math.abs(value)))
    return logarithms.map((value) => value - logarithms.reduce((a, b) => a + b) / values.length)
  }
  const [x, y] = [centered(sizes), centered(errors)]
  return x.reduce((sum, value, i) => sum + value * y[i], 0) / x.reduce((sum, value) => sum + value * value, 0)
}

/** Wraps a function with the library's `run` signature. `changes` go into each study, and `onResult` sees each result. */
export const analyzer = (run, changes, onResult) => async (study) => {
  const { result, files } = await run({ ...study, ...changes })
  onResult?.(result)
  return { ...result.analyses.case, text: (name) => new TextDecoder().decode(files.get(name)) }
}
