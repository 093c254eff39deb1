import { expect, it } from 'vitest'
import { StateRegistry } from '../../../solver/fem/state'

const counter = (length) => () => ({ steps: 0, values: new Float64Array(length) })

it('restores states that exist in place, and others at their first use', () => {
  const registry = new StateRegistry()
  const [early, late] = ['early', 'late'].map((name) => registry.declare(name, counter(2)))
  const { values } = early()
  const saved = { steps: 3, values: Float64Array.of(1, 2) }
  registry.restore({ early: saved, late: saved })
  expect([...values]).toEqual([1, 2])
  expect(registry.save()).toEqual({ early: saved, late: saved })
  expect(late()).toEqual(saved)
})

it('refuses an array of another length, rather than starting it from zeros', () => {
  const registry = new StateRegistry()
  registry.declare('mine', counter(3))()
  expect(() => registry.restore({ mine: counter(2)() })).toThrow(/does not fit this study \(mine, values\)/)
})

it('keeps realizations apart, and refuses a name that is taken', () => {
  const registry = new StateRegistry()
  const state = registry.declarePerRealization('mine', counter(1))
  state().steps++
  registry.realization = 'eroded'
  expect(state().steps).toBe(0)
  expect(() => registry.declarePerRealization('mine', counter(1))).toThrow(/twice/)
})
