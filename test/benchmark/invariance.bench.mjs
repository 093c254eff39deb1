import { optimizationOf } from './designs/build.mjs'
import { loosened, mirrored, shifted } from './designs/restate.mjs'
import { onAllCores, solve, solveSketch } from './designs/solve.mjs'
import { DESIGNS } from './designs/studies.mjs'
import { report } from './support/measure.mjs'

export const description = 'How the objective changes when a study is mirrored, shifted, or has its limits eased by 5%'
export const long = true

const NAMES = [
  'arm-stiff',
  'arm-stress',
  'elbow-stress',
  'sled-stress',
  'tower-buckling',
  'knee-stiff',
  'hanger-stress',
  'vice-stress',
]
const VARIANTS = { mirrored, shifted, eased: (study) => loosened(study, 0.05) }

async function objectiveOf(name, study) {
  const { status, optimization } = await solve(name, study)
  return status === 'converged' ? optimization.checked.value : NaN
}

export async function run() {
  await onAllCores(
    DESIGNS.filter(({ name }) => NAMES.includes(name)),
    async (design) => {
      const study = optimizationOf(design, await solveSketch(design))
      const [own, changes] = [await objectiveOf(design.name, study), []]
      for (const [variant, restate] of Object.entries(VARIANTS)) {
        const value = await objectiveOf(`${design.name}-${variant}`, restate(study))
        changes.push(`${variant} ${(100 * (value / own - 1)).toFixed(1)}%`)
      }
      report(design.name, ...changes)
    },
  )
}
