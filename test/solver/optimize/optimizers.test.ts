import { describe, expect, it } from 'vitest'
import { StateRegistry } from '../../../solver/fem/state'
import { Gcmma } from '../../../solver/optimize/optimizers/gcmma'
import { Mma } from '../../../solver/optimize/optimizers/mma'
import { OptimalityCriteria } from '../../../solver/optimize/optimizers/optimality-criteria'
import { ComputeContext } from '../../../solver/runtime/compute-context'

const create = (Optimizer) => new Optimizer(new StateRegistry(), new ComputeContext().vectorOps)

function minimize(optimizer, start, objectives, constraints, iterations = 80) {
  const linearize = (f, x) => ({
    value: f(x),
    gradient: x.map((_, j) => (f(x.with(j, x[j] + 1e-7)) - f(x.with(j, x[j] - 1e-7))) / 2e-7),
  })
  const path = [Float64Array.from(start)]
  for (let i = 0; i < iterations; i++) {
    const x = path.at(-1)
    const worst = Math.max(...objectives.map((f) => f(x)))
    const shifted = objectives.map((f) => (y) => f(y) - worst)
    const problem = {
      objectives: shifted.map((f) => linearize(f, x)),
      constraints: constraints.map((g) => linearize(g, x)),
      valuesAt: (y) => [...shifted, ...constraints].map((f) => f(y)),
    }
    path.push(optimizer.step(x, problem, 0.2))
  }
  return path
}

const total = (x) => x.reduce((a, b) => a + b)
const expectClose = (x, expected, digits) => expected.forEach((value, j) => expect(x[j]).toBeCloseTo(value, digits))

describe.each([
  ['MMA', Mma],
  ['GCMMA', Gcmma],
])('%s', (_, Optimizer) => {
  it("solves Svanberg's cantilever, whose optimum is known in closed form", () => {
    const loads = [61, 37, 19, 7, 1]
    const deflection = (x) => total(loads.map((load, j) => load / (10 * x[j]) ** 3)) - 1
    const x = minimize(create(Optimizer), Array(5).fill(0.5), [total], [deflection]).at(-1)
    const factor = Math.cbrt(total(loads.map((load) => load ** 0.25))) / 10
    expectClose(
      x,
      loads.map((load) => factor * load ** 0.25),
      3,
    )
  })

  it('holds forty constraints at once', () => {
    const floors = Array.from({ length: 40 }, (_, j) => 0.1 + j / 50)
    const constraints = floors.map((floor, j) => (x) => floor / x[j] - 1)
    expectClose(minimize(create(Optimizer), Array(40).fill(0.5), [total], constraints, 30).at(-1), floors, 4)
  })

  it('evens out the worst of several objectives', () => {
    const objectives = [(x) => 0.1 / x[0], (x) => 0.3 / x[1]]
    const x = minimize(create(Optimizer), [0.5, 0.5], objectives, [(x) => total(x) - 1]).at(-1)
    expectClose(x, [0.25, 0.75], 3)
  })

  it('comes as near as it can to a limit that cannot be met', () => {
    expectClose(minimize(create(Optimizer), [0.3, 0.3], [total], [(x) => 3 - total(x)], 20).at(-1), [1, 1], 6)
  })
})

it('GCMMA descends at every step on a function that makes MMA overshoot', () => {
  const valley = (x) => 100 * (x[1] - x[0] ** 2) ** 2 + (0.8 - x[0]) ** 2
  const rises = (Optimizer) => {
    const values = minimize(create(Optimizer), [0.2, 0.9], [valley], [], 30).map(valley)
    return values.filter((value, i) => value > values[i - 1] + 1e-4).length
  }
  expect(rises(Mma)).toBeGreaterThan(0)
  expect(rises(Gcmma)).toBe(0)
})

it('optimality criteria share material among springs in series by the root of their load', () => {
  const compliance = (x) => 1 / x[0] + 4 / x[1] + 9 / x[2]
  const x = minimize(new OptimalityCriteria(), [0.4, 0.4, 0.4], [compliance], [(x) => total(x) - 1.2], 20).at(-1)
  expectClose(x, [0.2, 0.4, 0.6], 5)
})
