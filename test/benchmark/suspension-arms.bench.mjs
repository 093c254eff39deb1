import { exampleStudy } from './support/examples.mjs'
import { report, runStudy } from './support/measure.mjs'

export const description =
  'The suspension arm optimized in motion and from recorded forces, each then run over the bump'
export const long = true

export function run() {
  const moving = exampleStudy('suspension')
  const [recorded] = exampleStudy('suspension-recorded').analyses
  const from = (history) => ({
    ...moving,
    analyses: [...moving.analyses, history],
    optimization: { ...moving.optimization, minimize: { response: 'meanCompliance', analysis: history.name } },
  })
  const studies = {
    'in motion': moving,
    'whole history': from(recorded),
  }
  for (const [label, study] of Object.entries(studies)) {
    const { parts, analyses } = runStudy(label, study).result
    const { meanCompliance, peakDeflection, maxVonMises } = analyses.bump.bodies['lower arm']
    report(
      '',
      `${(1000 * parts['lower arm'].mass).toFixed(3)} kg`,
      `mean compliance ${meanCompliance.toFixed(1)} N·mm`,
      `deflection ${peakDeflection.toFixed(4)} mm`,
      `stress ${maxVonMises.toFixed(2)} MPa`,
    )
  }
}
