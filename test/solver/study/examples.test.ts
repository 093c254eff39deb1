import { readdirSync } from 'node:fs'
import { expect, it } from 'vitest'
import { check } from '../../../solver'

it.each(readdirSync('resources/examples').filter((name) => name.endsWith('.study.json')))(
  'finds nothing to mend in the example %s',
  async (name) => {
    const { parts } = await check(`resources/examples/${name}`)
    expect(Math.min(...parts.map(({ elements }) => elements))).toBeGreaterThan(100)
  },
)
