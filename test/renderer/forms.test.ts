import { readdirSync, readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { withChoice } from '../../renderer/forms/choice'
import { controlKind } from '../../renderer/forms/control-kind'
import { startingEntry, switchedVariant } from '../../renderer/forms/defaults'
import { kindsOf } from '../../renderer/forms/options'
import { mapStudy, nodeAt, resembles, STUDY_NODE, variantOf } from '../../renderer/forms/schema'
import { numericSettings } from '../../renderer/forms/settings'
import { sentence } from '../../renderer/forms/wording'
import { valueAt } from '../../renderer/study/json'

const around = { json: {}, units: 'mm', dimension: 3, bounds: { min: [0, 0, 0], max: [120, 40, 60] } }

function everyNode(node = STUDY_NODE, where = 'study', found = new Map()) {
  if (found.has(node)) return found
  found.set(node, where)
  for (const [key, child] of Object.entries(node.properties ?? {})) everyNode(child, `${where}.${key}`, found)
  const inner = [node.items, node.additionalProperties, ...(node.prefixItems ?? []), ...(node.variants ?? [])]
  inner.forEach((child, i) => child && everyNode(child, `${where}<${i}>`, found))
  return found
}

function* everyPath(value, path = []) {
  yield path
  if (typeof value !== 'object') return
  for (const [key, child] of Object.entries(value))
    yield* everyPath(child, [...path, Array.isArray(value) ? +key : key])
}

const examples = readdirSync('resources/examples')
  .filter((name) => name.endsWith('.study.json'))
  .map((name) => [name, JSON.parse(readFileSync(`resources/examples/${name}`, 'utf8'))])

describe('the forms', () => {
  const nodes = [...everyNode()]

  test('have a control for every key of the schema', () => {
    expect(nodes.length).toBeGreaterThan(500)
    expect(nodes.filter(([node]) => controlKind(node) === undefined).map(([, where]) => where)).toEqual([])
    expect(controlKind({ type: 'object' })).toBeUndefined()
  })

  test('can start a value of the right form for every key', () => {
    const wrong = nodes.filter(([node]) => !resembles(node, startingEntry(node, around)))
    expect(wrong.map(([, where]) => where)).toEqual([])
  })

  test('tell every kind of a union from the others', () => {
    for (const [node] of nodes.filter(([each]) => each.variants)) {
      for (const kind of kindsOf(node)) {
        expect(variantOf(node, { ...startingEntry(kind.node, around), ...kind.mark })).toBe(kind.node)
      }
    }
  })

  test.each(examples)('reach every value of %s', (_, json) => {
    const lost = [...everyPath(json)].filter(
      (path) => !variantOf(nodeAt(json, path) ?? { variants: [] }, valueAt(json, path)),
    )
    expect(lost).toEqual([])
    expect(mapStudy(json, (value) => value)).toEqual(json)
  })

  test('keep a force when it becomes a bearing load, but not when it becomes a pressure', () => {
    const node = nodeAt({ analyses: [{ type: 'static' }] }, ['analyses', 0, 'loads', 0])
    const load = { region: 'pin', force: [0, 0, '5 kN'] }
    expect(withChoice(load, node, 'bearing', around)).toEqual({ region: 'pin', bearing: [0, 0, '5 kN'] })
    expect(withChoice(load, node, 'pressure', around)).toEqual({ region: 'pin', pressure: 0 })
  })

  test("drop a limit's bound when its quantity changes", () => {
    const limits = nodeAt({}, ['optimization', 'constraints', 0])
    const old = { response: 'volumeFraction', part: 'arm', max: 0.3 }
    const next = switchedVariant(old, variantOf(limits, old), variantOf(limits, { response: 'safetyFactor' }), around)
    expect(next).toEqual({ response: 'safetyFactor', part: 'arm' })
  })

  test('list the numbers of a study by name, with its limits first', () => {
    const json = {
      format: 1,
      analyses: [{ name: 'pull', type: 'static', loads: [{ region: 'pin', force: [0, '2 kN'] }] }],
      optimization: { constraints: [{ response: 'mass', max: '1 kg' }] },
    }
    expect(numericSettings(json).map(({ parameter, label, quantity }) => [parameter, label, quantity])).toEqual([
      ['optimization.constraints[0].max', 'Goal › Mass › At most', 'mass'],
      ['analyses[0].loads[0].force[0]', 'pull › pin › Force › X', 'force'],
      ['analyses[0].loads[0].force[1]', 'pull › pin › Force › Y', 'force'],
    ])
  })

  test('make a sentence of a reason', () => {
    expect(sentence('Radius', { reason: 'is -1, but must be more than zero.' })).toMatch(/^Radius is -1/)
    expect(sentence('Region', { reason: 'there is no region "x".' })).toBe('There is no region "x".')
  })
})
