import { gradientError } from '../../support/gradients'
import { minimizing } from '../../support/motion-gradients'
import { exampleStudy } from './examples.mjs'

const CASES = {
  meanCompliance: [{ response: 'meanCompliance' }],
  peakDeflection: [{ response: 'peakDeflection' }],
  maxVonMises: [{ response: 'maxVonMises' }],
  pathDeviation: [{ response: 'pathDeviation', probe: 'knee', measure: 'rms' }],
  'fixed loads': [{ response: 'meanCompliance' }, { preset: 'thesis', scheme: 'simp', filter: 'density' }],
}

async function main() {
  const study = exampleStudy('squeezer')
  // With steps this short, the error control leaves them alone, and a difference holds no change of step.
  Object.assign(study.analyses[0], { outputs: 1000, tolerance: 1e-4 })
  for (const [label, [objective, method]] of Object.entries(CASES)) {
    const error = await gradientError(minimizing(study, objective, method), { step: 3e-3 })
    console.log(`  ${label}: ${(100 * error).toPrecision(2)}%`)
  }
}

void main()
