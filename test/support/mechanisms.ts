import { box, solve } from './studies'

export const PLASTIC = { youngsModulus: 2e9, poissonsRatio: 0.3, density: 1200 }

export const rigidBody = (name, centerOfMass, mass = 1, inertia: unknown = 0.01) => ({
  name,
  mass,
  inertia,
  centerOfMass,
})
export const hinge = (first, second, at, keys = {}) => ({ type: 'revolute', bodies: [first, second], at, ...keys })

/** A study of one mechanism in SI units, whose analysis is named `motion`. */
export function motionStudy(mechanism, analysis, changes = {}) {
  return {
    format: 1,
    units: 'SI',
    mechanism,
    analyses: [{ name: 'motion', type: 'multibody', ...analysis }],
    ...changes,
  }
}

/** The result of the analysis `motion`, with the run's warnings and a way to read its tables. */
export async function simulate(study) {
  const { result, views } = await solve(study)
  const { tables, motion } = views[0]
  const series = (table, name) =>
    tables.find((each) => each.name === table).columns.find((each) => each.name === name).values
  return { ...result.analyses.motion, warnings: result.warnings, series, tables, motion }
}

/** A bar from x = 0 to `length`, with room around both ends. With a `depth` it is 3D. */
export function bar(name, length, height, elementSize, depth?) {
  const [margin, half] = [height / 2, height / 2]
  const across = depth ? [depth / 2] : []
  const designSpace = box([-margin, -half, ...across.map((z) => -z)], [length + margin, half, ...across])
  return { name, designSpace, elementSize, material: { ...PLASTIC }, ...(!depth && { thickness: 0.02 }) }
}

/** A slider-crank with a flexible rod, in the plane or, with `spatial`, the same in 3D. */
export function sliderCrank({ spatial = false, drive = { speed: 60 } as object, elementSize = 0.01, rod = {} } = {}) {
  const point = (x, y = 0) => (spatial ? [x, y, 0] : [x, y])
  const axis = spatial ? { axis: [0, 0, 1] } : {}
  const pad = { radius: 0.0125, ...axis, ...(spatial && { length: 0.03 }) }
  const mechanism = {
    bodies: [
      rigidBody('crank', point(0.03), 0.3, 4e-4),
      { name: 'rod', part: 'rod', origin: point(0.06), dampingRatio: 0.1, modes: 4, ...rod },
      rigidBody('slider', point(0.26), 0.2, 1e-4),
    ],
    joints: [
      hinge('ground', 'crank', point(0), { ...axis, ...drive }),
      hinge('crank', 'rod', point(0.06), pad),
      hinge('rod', 'slider', point(0.26), pad),
      { type: 'prismatic', bodies: ['ground', 'slider'], at: point(0.26), axis: point(1) },
    ],
  }
  return motionStudy(
    mechanism,
    { duration: 0.1, window: [0.03, 0.1], outputs: 60 },
    {
      parts: [bar('rod', 0.2, 0.04, elementSize, spatial ? 0.02 : undefined)],
      probes: { slider: { body: 'slider', at: point(0.26) } },
    },
  )
}

export const relativeError = (value, exact) => Math.abs(value / exact - 1)
