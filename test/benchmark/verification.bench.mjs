import { jetBracket } from './support/jet-bracket.mjs'
import { report, timeIterations } from './support/measure.mjs'
import { box } from './support/studies.mjs'

export const description =
  'Static analyses with verification and without. With JET_BRACKET set to its STL, that part too'

function block(designSpace, elementSize) {
  return {
    format: 1,
    units: 'mm',
    parts: [{ name: 'part', designSpace, elementSize, material: { youngsModulus: 70000, poissonsRatio: 0.33 } }],
    regions: { wall: box([0, 0, 0], [0, 40, 40]), end: box([80, 0, 0], [80, 40, 40]) },
    supports: [{ region: 'wall', fix: 'xyz' }],
    analyses: [{ name: 'load', type: 'static', loads: [{ region: 'end', force: [0, 200, -1000] }] }],
  }
}

export function run() {
  const solid = box([0, 0, 0], [80, 40, 40])
  const bore = { cylinder: { from: [35, -1, 20], to: [35, 41, 20], radius: 11 } }
  const stiffest = { minimize: { response: 'compliance' }, constraints: [{ response: 'volumeFraction', max: 0.25 }] }
  const studies = {
    block: block(solid, 1),
    'pierced channel': block({ subtract: [solid, box([-1, 3, 3], [81, 37, 41]), bore] }, 1),
    ...(process.env.JET_BRACKET && { 'solid jet bracket': jetBracket(), 'stiffest jet bracket': jetBracket(stiffest) }),
  }
  for (const [name, study] of Object.entries(studies)) {
    const without = timeIterations(name, { ...study, verification: false })
    const { seconds, closingSeconds, result } = timeIterations('  verified', study)
    const { verified, meshes, parts } = result.verification
    // Both loops are the same, and their times differ by noise alone.
    const cost = `${(closingSeconds - without.closingSeconds).toFixed(1)} s more, or ${(seconds / without.seconds).toFixed(1)} times as long`
    report('', cost, `${meshes} meshes up to ${Object.values(parts)[0].unknowns} unknowns`, !verified && 'not settled')
  }
}
