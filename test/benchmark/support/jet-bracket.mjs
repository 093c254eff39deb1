import { resolve } from 'node:path'

const bolt = (x, y) => ({ cylinder: { from: [x, y, -1], to: [x, y, 8], radius: 5.5 } })
const loadCase = (name, load) => ({ name, type: 'static', loads: [{ region: 'pin', ...load }] })

/** The part is not ours to ship. This is the challenge's design space in millimetres, with its four load cases. */
export function jetBracket(optimization) {
  const file = process.env.JET_BRACKET
  if (!file) throw new Error('Set JET_BRACKET to the path of the STL.')
  const material = { youngsModulus: '113.8 GPa', poissonsRatio: 0.342, density: '4430 kg/m^3' }
  return {
    format: 1,
    units: 'mm',
    parts: [{ name: 'bracket', designSpace: { file: resolve(file) }, elementSize: 1.25, material }],
    regions: {
      bolts: [bolt(15.24, 92.99), bolt(15.24, 40.93), bolt(163.26, 74.53), bolt(163.26, 36.44)],
      pin: { cylinder: { from: [70, 17.76, 44.81], to: [109, 17.76, 44.81], radius: 9.7 } },
    },
    supports: [{ region: 'bolts', fix: 'xyz' }],
    analyses: [
      loadCase('vertical', { force: [0, 0, 35600] }),
      loadCase('horizontal', { force: [0, -37800, 0] }),
      loadCase('diagonal', { force: [0, -28300, 31440] }),
      loadCase('torsion', { moment: [0, 0, 565000] }),
    ],
    optimization,
  }
}
