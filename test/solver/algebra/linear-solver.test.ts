import { describe, expect, test } from 'vitest'
import { createLinearSolver } from '../../../solver/algebra/linear-solver'
import { addScaled, dotProduct } from '../../../solver/core/arrays'
import { SolveError } from '../../../solver/core/errors'
import { nodePosition, unknownCount } from '../../../solver/core/grid'
import { ComputeContext } from '../../../solver/runtime/compute-context'
import { boxMesh, randomVector, relativeDifference } from '../kernels/fixtures'
import { fixWhere, POISSONS_RATIO, referenceProduct, rigidModes, rigidTie } from './systems'

const compute = await ComputeContext.start({ threads: 1 })

describe.each([
  ['direct', [31, 14]],
  ['direct', [9, 6, 5]],
  ['multigrid', [21, 12, 9]],
  ['multigrid', [14, 15, 5]],
] as const)('%s on a %j mesh with a hole', (method, size) => {
  const mesh = boxMesh([...size], (i, j) => Math.hypot(i - size[0] / 2, j - size[1] / 2) > size[1] / 4)
  const unknowns = unknownCount(mesh)
  const nodes = Array.from({ length: mesh.nodeCount }, (_, node) => node)
  const tip = nodes.filter((node) => nodePosition(mesh, node)[0] === size[0] / 2)
  const clamped = fixWhere(mesh, ([x]) => x === 0)
  const free = new Uint8Array(unknowns)
  const stiffness = randomVector(mesh.elementCount, 1, 1e10, 2e11)
  const mass = randomVector(mesh.elementCount, 2, 1e7, 1e9)
  const load = randomVector(unknowns, 3)

  function withSolver(fixed, matrix, use) {
    const solver = createLinearSolver(compute, mesh, POISSONS_RATIO, fixed, method)
    solver.update(matrix)
    const result = use(solver)
    solver.dispose()
    expect(compute.heap.bytesInUse).toBe(0)
    return result
  }

  function expectSolved(fixed, matrix, given = load, balanced = given) {
    const x = new Float64Array(unknowns)
    const report = withSolver(fixed, matrix, (solver) => solver.solve(given, x, 1e-8))
    const expected = balanced.map((value, i) => (fixed[i] ? 0 : value))
    expect(relativeDifference(referenceProduct(mesh, matrix, fixed, x), expected)).toBeLessThan(1.1e-8)
    expect(x.every((value, i) => !fixed[i] || value === 0)).toBe(true)
    expect(report.work / dotProduct(expected, x)).toBeCloseTo(1, 6)
    return { x, iterations: report.iterations }
  }

  test('applies the whole matrix', () => {
    const matrix = { stiffness, mass, ...rigidTie(mesh, tip, 1e12) }
    const fixed = fixWhere(mesh, (_, __, unknown) => unknown % 17 === 0)
    const out = new Float64Array(unknowns)
    withSolver(fixed, matrix, (solver) => solver.apply(load, out))
    expect(relativeDifference(out, referenceProduct(mesh, matrix, fixed, load))).toBeLessThan(1e-14)
  })

  test('solves a clamped part in few iterations', () => {
    expect(expectSolved(clamped, { stiffness }).iterations).toBeLessThanOrEqual(method === 'direct' ? 1 : 20)
  })

  test('solves with scattered fixed components, mass and tiny weights', () => {
    const fixed = fixWhere(mesh, (_, __, unknown) => unknown % 101 === 0)
    expectSolved(fixed, {
      stiffness: stiffness.map((value) => value * 1e-20),
      mass: mass.map((value) => value * 1e-20),
    })
  })

  test('solves a part that only springs hold', () => {
    const block = size.length === 2 ? [2, 1, 1, 3] : [2, 1, 0, 1, 3, 1, 0, 1, 4]
    const blocks = Float64Array.from(tip.flatMap(() => block.map((value) => value * 1e10)))
    const { iterations } = expectSolved(free, { stiffness, springs: { nodes: Int32Array.from(tip), blocks } })
    expect(iterations).toBeLessThanOrEqual(method === 'direct' ? 1 : 20)
  })

  test('solves with a rigid tie', () => {
    const { iterations } = expectSolved(clamped, { stiffness, ...rigidTie(mesh, tip, 1e14) })
    expect(iterations).toBeLessThanOrEqual(method === 'direct' ? 2 : 25)
  })

  test('solves a free body, without rigid motion', () => {
    const nullSpace = rigidModes(mesh, nodes)
    const balanced = load.slice()
    for (const mode of nullSpace) addScaled(balanced, -dotProduct(mode, load), mode)
    const { x } = expectSolved(
      free,
      { stiffness, nullSpace, preconditionerShift: mass.map((m) => m / 1e3) },
      load,
      balanced,
    )
    for (const mode of nullSpace)
      expect(Math.abs(dotProduct(mode, x))).toBeLessThan(1e-12 * Math.sqrt(dotProduct(x, x)))
  })

  test('solves thin walls in void, with a floating island', () => {
    const contrast = Float64Array.from(mesh.cells, (cell) => {
      const [i, j] = [cell % size[0], Math.floor(cell / size[0]) % size[1]]
      return j === 0 || j === size[1] - 1 || i === size[0] - 1 || (i === 2 && j === 3) ? 1 : 1e-9
    })
    const tipLoad = new Float64Array(unknowns)
    for (const node of tip) tipLoad[node * size.length + 1] = 1
    expectSolved(clamped, { stiffness: contrast }, tipLoad)
  })

  test('has a symmetric, positive preconditioner', () => {
    const other = randomVector(unknowns, 4)
    const [first, second] = [load.slice(), other.slice()]
    withSolver(clamped, { stiffness }, (solver) =>
      [first, second].forEach((vector) => solver.precondition(vector, vector)),
    )
    const scale = Math.sqrt(dotProduct(first, load) * dotProduct(second, other))
    expect(Math.abs(dotProduct(first, other) - dotProduct(second, load))).toBeLessThan(1e-5 * scale)
  })

  test('gives zero for no load, keeps a solution, and ignores a broken guess', () => {
    withSolver(clamped, { stiffness }, (solver) => {
      const x = new Float64Array(unknowns).fill(NaN)
      solver.solve(load, x, 1e-9)
      expect(solver.solve(load, x, 1e-8).iterations).toBe(0)
      solver.solve(new Float64Array(unknowns), x, 1e-8)
      expect(x.every((value) => value === 0)).toBe(true)
    })
  })

  test('stops at round-off when the tolerance is out of reach', () => {
    const report = withSolver(clamped, { stiffness }, (solver) => solver.solve(load, new Float64Array(unknowns), 1e-17))
    expect(report.residual).toBeLessThan(1e-11)
  })

  test('solves for a loaded piece that hangs in void, where round-off leaves a large residual', () => {
    const [soft, softer] = [1e-6, 1e-11].map((weak) => {
      const weights = Float64Array.from(mesh.cells, (cell) => (cell % size[0] < 2 ? weak : 1))
      const pull = load.map((_, i) => Number(i % size.length === 1 && tip.includes(Math.floor(i / size.length))))
      return (
        weak *
        withSolver(clamped, { stiffness: weights }, (solver) =>
          solver.solve(
            pull,
            pull.map(() => 0),
            1e-7,
          ),
        ).work
      )
    })
    expect(softer / soft).toBeCloseTo(1, 3)
  })

  test('refuses a part that nothing holds', () => {
    const solver = createLinearSolver(compute, mesh, POISSONS_RATIO, free, method)
    solver.update({ stiffness })
    expect(() => solver.solve(load, new Float64Array(unknowns), 1e-6)).toThrow(SolveError)
    solver.dispose()
  })
})
