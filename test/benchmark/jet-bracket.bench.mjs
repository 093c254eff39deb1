import { jetBracket } from './support/jet-bracket.mjs'
import { report, runStudy } from './support/measure.mjs'

export const description = 'The lightest GE jet engine bracket under 903 MPa. Set JET_BRACKET to its STL'
export const long = true

export function run() {
  const optimization = { minimize: { response: 'mass' }, constraints: [{ response: 'maxVonMises', max: 903 }] }
  const { result } = runStudy('least mass', jetBracket(optimization))
  const [{ mass, volumeFraction }, [{ value, error }]] = [result.parts.bracket, result.optimization.limits]
  report(
    '',
    result.status,
    `${(1e6 * mass).toFixed(0)} g (${(100 * volumeFraction).toFixed(1)}%)`,
    `${value.toFixed(0)} ± ${error.toFixed(0)} MPa`,
  )
}
