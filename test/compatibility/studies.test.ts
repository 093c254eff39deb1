import { describe, expect, test } from 'vitest'
import { run } from '../../solver'
import { parseStudy } from '../../solver/study/parse'
import { loadpath, PROJECT } from '../support/command-line'
import { expectKept, keysOf, RELEASES } from './releases'
import { studyKeys } from './schema-keys.mjs'

/** The figures of a result that are not round-off, by their paths. */
function figuresOf(value, path = '') {
  if (typeof value === 'number') return Math.abs(value) > 1e-6 && !/balance|At\b/.test(path) ? [[path, value]] : []
  return typeof value === 'object'
    ? Object.entries(value).flatMap(([key, item]) => figuresOf(item, `${path}/${key}`))
    : []
}

describe.each(RELEASES)('the studies of $name', ({ read, folder }) => {
  const [stored, parsed] = [read('studies.json'), read('studies-parsed.json')]

  test('use every key and kind of that release, all of which the schema still has', async () => {
    const schema = JSON.parse((await loadpath(PROJECT, 'schema')).out)
    const keys = read('study-keys.json')
    expectKept(keys, studyKeys(schema))
    expectKept(
      keys,
      Object.values(stored).flatMap((study) => studyKeys(schema, study)),
    )
  })

  test.each(Object.keys(stored))('parse to the same values: %s', (name) => {
    expect(JSON.parse(JSON.stringify(parseStudy(stored[name])))).toEqual(parsed[name])
  })

  // These leave most keys out, so a default that changes shows in the figures.
  test.each(Object.entries(read('results.json')))('give the same keys, files and figures: %s', async (_, released) => {
    const resultOf = async (changes) => {
      const { files } = await run({ ...released.study, ...changes }, { folder, threads: 1 })
      const result = JSON.parse(new TextDecoder().decode(files.get('result.json')))
      expectKept(released.files, [...files.keys()])
      expectKept(keysOf(released.result), keysOf(result))
      return result
    }
    await resultOf({})
    // That release gave the design grid's figures.
    const result = await resultOf({ verification: false })
    const figures = new Map(figuresOf(result))
    const changed = figuresOf(released.result).filter(
      ([path, value]) => !(Math.abs(figures.get(path) / value - 1) < 1e-3),
    )
    expect(changed).toEqual([])
  })
})
