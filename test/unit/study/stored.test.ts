import { readdirSync, readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { check } from '../../../solver'
import { parseStudy } from '../../../solver/study/parse'

const leafPaths = (value, path = '') =>
  typeof value === 'object' ? Object.entries(value).flatMap(([key, item]) => leafPaths(item, `${path}/${key}`)) : [path]

// These were stored by the first release. Never edit them: a change of format needs a migration.
const stored = JSON.parse(readFileSync('test/fixtures/studies/format-1.json', 'utf8'))

it.each(Object.keys(stored))('opens the whole of %s, as stored in format 1', (name) => {
  expect(leafPaths(parseStudy(stored[name]))).toEqual(expect.arrayContaining(leafPaths(stored[name])))
})

it.each(readdirSync('resources/examples').filter((name) => name.endsWith('.study.json')))(
  'finds nothing to mend in the example %s',
  async (name) => {
    const { parts } = await check(`resources/examples/${name}`)
    expect(Math.min(...parts.map(({ elements }) => elements))).toBeGreaterThan(100)
  },
)
