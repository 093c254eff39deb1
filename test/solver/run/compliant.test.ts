import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { solve } from '../../support/studies'

function coarse(name, elementSize) {
  const study = JSON.parse(readFileSync(`resources/examples/${name}.study.json`, 'utf8'))
  study.parts[0].elementSize = elementSize
  return study
}

it('designs an inverter whose output moves against its input, which the solid block does not', async () => {
  const study = coarse('inverter', 2.5)
  study.probes = { input: { at: [0, 0] }, output: { at: [100, 0] } }
  const moves = async (given) => {
    const { probes } = (await solve(given)).result.analyses.push
    return [probes.input, probes.output].map(({ displacement }) => Math.sign(displacement[0]))
  }
  expect(await moves({ ...study, optimization: undefined })).toEqual([1, 1])
  expect(await moves(study)).toEqual([1, -1])
})

it.each(['mma', 'beso'])(
  'stiffens a far-bent cantilever by %s beyond a thinner plate of the same mass',
  async (optimizer) => {
    const study = coarse('bent-cantilever', 2)
    study.analyses[0].loads[0].force = [0, -2500]
    study.optimization = {
      minimize: { response: 'complementaryWork' },
      constraints: [{ response: 'volumeFraction', max: 0.6 }],
      method: { optimizer, maxIterations: 50 },
    }
    const optimized = (await solve(study)).result.analyses.bend
    study.parts[0].thickness *= 0.6
    const thinned = (await solve({ ...study, optimization: undefined })).result.analyses.bend
    expect(optimized.complementaryWork).toBeLessThan(0.9 * thinned.complementaryWork)
  },
)
