import fc from 'fast-check'
import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { inspectStudy, parseStudy } from '../../../solver/study/parse'

const load = (name) => JSON.parse(readFileSync(`test/fixtures/studies/${name}.study.json`, 'utf8'))

describe('reading a study', () => {
  it('converts quantities to the units of the study', () => {
    const study = load('bar-static')
    study.parts[0].material.youngsModulus = '70 GPa'
    study.analyses[0].loads[0].force = [0, '0.3 kN', '-1 kN']
    const parsed = parseStudy(study)
    expect(parsed.parts[0].material.youngsModulus).toBe(70000)
    expect(parsed.analyses[0].loads[0].force).toEqual([0, 300, -1000])
  })

  it.each([
    [(s) => (s.suports = []), /^suports: is not a known key. Did you mean "supports"\?$/],
    [(s) => (s.parts[0].material = { youngModulus: 1, poissonsRatio: 0 }), /material.youngModulus: .*"youngsModulus"/],
    [(s) => (s.regions.mirror = [{ bx: {} }]), /regions.mirror\[0\].bx: .*"box"/],
    [(s) => (s.regions.mirror.box.min = [0, 'a']), /regions.mirror.box.min\[1\]: "a" is not a number/],
    [(s) => delete s.parts[0].elementSize, /parts\[0\].elementSize: is missing. Give a number/],
    [(s) => (s.parts[0].elementSize = '1 kg'), /elementSize: "kg" is not a unit of length/],
    [(s) => (s.parts[0].elementSize = 0), /elementSize: is 0, but must be more than zero/],
    [(s) => (s.parts[0].material.poissonsRatio = 0.5), /poissonsRatio: is 0.5, but must be less than 0.5/],
    [(s) => delete s.parts[0].thickness, /Give the part a thickness/],
    [(s) => (s.analyses[0].type = 'statik'), /analyses\[0\].type: cannot be "statik". Did you mean "static"/],
    [(s) => (s.analyses[0].loads[0].force = [0, 1, 0]), /loads\[0\].force: has three coordinates/],
    [(s) => delete s.analyses[0].loads[0].region, /has a force but no region/],
    [(s) => (s.supports[0].region = 'miror'), /supports\[0\].region: there is no region "miror". .*"mirror"/],
    [(s) => (s.supports[0].region = 'constructor'), /there is no region "constructor"/],
    [(s) => (s.optimization.minimize.weights = { pres: 2 }), /weights.pres: there is no analysis/],
    [(s) => delete s.optimization.constraints[0].max, /constraints\[0\]: needs a min or a max/],
    [(s) => s.analyses.push(s.analyses[0]), /analyses\[1\].name: "press" is used twice/],
    [(s) => delete s.units, /units: is missing. Give one of "SI", "mm", "in"/],
    [(s) => (s.format = 99), /newer Loadpath/],
  ])('names the key and the remedy: %#', (spoil, message) => {
    const study = load('mbb-density')
    spoil(study)
    expect(() => parseStudy(study)).toThrow(message)
  })

  it('gives a study or problems, whatever replaces a value', () => {
    const slots = (value) =>
      typeof value === 'object' ? Object.keys(value).flatMap((key) => [[value, key], ...slots(value[key])]) : []
    fc.assert(
      fc.property(fc.nat(), fc.jsonValue({ maxDepth: 2 }), (pick, value) => {
        const study = load('mbb-density')
        const all = slots(study)
        const [owner, key] = all[pick % all.length]
        owner[key] = value
        const { study: parsed, problems } = inspectStudy(study)
        return parsed !== undefined || problems.length > 0
      }),
      { seed: 2, numRuns: 500 },
    )
  })
})
