import { describe, expect, it } from 'vitest'
import { lowestLoadFactors, lowestModes, modeStorage } from '../../../solver/algebra/eigen/modes'
import { dotProduct } from '../../../solver/core/arrays'
import { ComputeContext } from '../../../solver/runtime/compute-context'

const { vectorOps } = new ComputeContext()

/** A diagonal stiffness with a preconditioner that is off by up to a factor of 3. */
function diagonal(stiffness) {
  const scaled = (factors) => (x, out) => x.forEach((value, i) => (out[i] = value * factors[i]))
  const rough = stiffness.map((value, i) => (value === 0 ? 0 : (2 + Math.sin(7 * i)) / (3 * value)))
  return {
    scaled,
    solver: { apply: scaled(stiffness), precondition: scaled(rough) },
    fixed: new Uint8Array(stiffness.length),
    applyMass: (x, out) => out.set(x),
  }
}

const series = (length, value) => Array.from({ length }, (_, i) => value(i))
const fresh = (count, unknowns) => ({
  vectorOps,
  count,
  start: new Float64Array(modeStorage(count, unknowns)),
  tolerance: 1e-8,
})

function expectClose(values, expected) {
  expect(values).toHaveLength(expected.length)
  values.forEach((value, i) => expect(value / expected[i]).toBeCloseTo(1, 6))
}

describe('lowest modes', () => {
  it('finds every copy of a repeated eigenvalue, with orthonormal shapes', () => {
    const stiffness = series(400, (i) => (1 + Math.floor(i / 3)) ** 4)
    const { eigenvalues, shapes } = lowestModes({ ...diagonal(stiffness), ...fresh(8, 400) })
    expectClose(eigenvalues, stiffness.slice(0, 8))
    shapes.forEach((a, i) => shapes.forEach((b, j) => expect(dotProduct(a, b)).toBeCloseTo(Number(i === j), 6)))
  })

  it('finds a mode that a converged warm start knows nothing of', () => {
    const stiffness = series(300, (i) => (1 + i) ** 2)
    const request = fresh(3, 300)
    lowestModes({ ...diagonal(stiffness), ...request })
    stiffness[250] = 3
    for (let i = 250; i < request.start.length; i += 300) request.start[i] = 0
    expectClose(lowestModes({ ...diagonal(stiffness), ...request }).eigenvalues, [1, 3, 4])
  })

  it('needs less work from a warm start', () => {
    const stiffness = series(300, (i) => (1 + i) ** 2)
    const request = { ...fresh(4, 300), tolerance: 1e-4 }
    const cold = lowestModes({ ...diagonal(stiffness), ...request })
    const warm = lowestModes({ ...diagonal(stiffness.map((value) => 1.1 * value)), ...request })
    expect(warm.iterations).toBeLessThan(cold.iterations / 3)
  })

  it('leaves out rigid modes and fixed unknowns', () => {
    const system = diagonal(series(100, (i) => i * i))
    system.fixed[1] = 1
    const { precondition } = system.solver
    system.solver.precondition = (x, out) => (precondition(x, out), (out[1] = 0))
    const rigid = [Float64Array.from(series(100, (i) => Number(i === 0)))]
    expectClose(lowestModes({ ...system, rigid, ...fresh(2, 100) }).eigenvalues, [4, 9])
  })

  it('gives all there are when more are asked for', () => {
    expectClose(lowestModes({ ...diagonal([1, 2, 5, 9]), ...fresh(6, 4) }).eigenvalues, [1, 2, 5, 9])
  })

  it('spans eight decades', () => {
    const stiffness = series(500, (i) => (i < 3 ? 1e-5 * (1 + i) : i ** 2))
    expectClose(lowestModes({ ...diagonal(stiffness), ...fresh(30, 500) }).eigenvalues, stiffness.slice(0, 30))
  })
})

describe('lowest load factors', () => {
  const factors = (stress) => {
    const system = diagonal(series(200, (i) => (1 + i) ** 2))
    const applyStressStiffness = system.scaled(series(200, stress))
    return lowestLoadFactors({ ...system, ...fresh(3, 200), applyStressStiffness, largestFactor: 50 }).eigenvalues
  }

  it('passes over the factors of the reversed load', () => {
    expectClose(
      factors((i) => (i % 2 === 0 ? 5 : -1)),
      [4, 16, 36],
    )
  })

  it('gives none beyond the largest of interest', () => {
    expectClose(
      factors((i) => (i === 4 || i === 9 ? -1 : 1)),
      [25],
    )
    expect(factors(() => 1)).toEqual([])
  })
})
