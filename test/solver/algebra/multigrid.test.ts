import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createLinearSolver } from '../../../solver/algebra/linear-solver'
import { estimateSolverMemory } from '../../../solver/algebra/memory'
import { nodePosition, unknownCount, unravel } from '../../../solver/core/grid'
import { ComputeContext } from '../../../solver/runtime/compute-context'
import { boxMesh, randomSource, randomVector, relativeDifference } from '../kernels/fixtures'
import { fixWhere, POISSONS_RATIO, referenceProduct, rigidTie } from './systems'

const compute = await ComputeContext.start({ threads: 1 })

function solveCantilever(mesh, weight: (...at: number[]) => number = () => 1, extras = {}, tolerance = 1e-7) {
  const { counts } = mesh.grid
  const fixed = fixWhere(mesh, ([x]) => x === 0)
  const load = Float64Array.from(
    fixWhere(mesh, ([x, y], component) => x === counts[0] / 2 && y < 0.6 && component === 2),
  )
  const solver = createLinearSolver(compute, mesh, POISSONS_RATIO, fixed, 'multigrid')
  solver.update({
    stiffness: Float64Array.from(mesh.cells, (cell: number) => weight(...unravel(cell, counts))),
    ...extras,
  })
  const bytes = compute.heap.bytesInUse
  const report = solver.solve(load, new Float64Array(load.length), tolerance)
  solver.dispose()
  return { ...report, bytes, force: load.reduce((total, value) => total + value) }
}

test('iterations do not grow with the mesh', () => {
  for (const size of [8, 17, 38])
    expect(solveCantilever(boxMesh([2 * size, size, size])).iterations).toBeLessThanOrEqual(14)
})

test('a beam 200 times as long as deep has the compliance of beam theory', () => {
  const { work, force, iterations } = solveCantilever(boxMesh([1200, 6, 6]))
  expect(work / ((force ** 2 * 600 ** 3) / (3 * (3 ** 4 / 12)))).toBeCloseTo(0.985, 1.7)
  expect(iterations).toBeLessThanOrEqual(60)
})

const isStrut = (i, j, k) => Number(i % 11 < 2) + Number(j % 11 < 2) + Number(k % 11 < 2) >= 2

test('struts two elements thick converge alike in void and alone, and alone take less memory', () => {
  const inVoid = solveCantilever(boxMesh([57, 35, 35]), (i, j, k) => (isStrut(i, j, k) ? 1 : 1e-9))
  const alone = solveCantilever(boxMesh([57, 35, 35], isStrut))
  expect(inVoid.work / alone.work).toBeCloseTo(1, 4)
  expect(Math.max(inVoid.iterations, alone.iterations)).toBeLessThanOrEqual(50)
  expect(alone.bytes).toBeLessThan(inVoid.bytes / 2)
  expect(inVoid.bytes).toBeLessThan(estimateSolverMemory(boxMesh([1, 1, 1]).grid, 57 * 35 * 35))
})

test('stiff oblique springs and a rigid tie cost few iterations on every level', () => {
  const mesh = boxMesh([60, 30, 30])
  const nodesWhere = (keep) => Array.from(mesh.points.keys()).filter((node) => keep(nodePosition(mesh, node)))
  const tie = rigidTie(
    mesh,
    nodesWhere(([x]) => x === 30),
    1e4,
  )
  const nodes = Int32Array.from(nodesWhere(([x, y]) => y === 15 && x < 20))
  const normal = [0.48, 0.64, 0.6]
  const blocks = Float64Array.from([...nodes].flatMap(() => normal.flatMap((a) => normal.map((b) => 1e4 * a * b))))
  expect(solveCantilever(mesh, undefined, tie).iterations).toBeLessThanOrEqual(22)
  expect(solveCantilever(mesh, undefined, { springs: { nodes, blocks } }).iterations).toBeLessThanOrEqual(22)
})

test('any set of cells in any box is multiplied and solved right', () => {
  const side = fc.integer({ min: 1, max: 13 })
  fc.assert(
    fc.property(side, side, side, fc.double({ min: 0.05, max: 1, noNaN: true }), fc.nat(), (nx, ny, nz, fill, seed) => {
      const random = randomSource(seed)
      const mesh = boxMesh([nx, ny, nz], (i, j, k) => random() < fill || i + j + k === 0)
      const fixed = fixWhere(mesh, (_, __, unknown) => unknown > 0 && random() < 0.05)
      const [stiffness, mass] = [1, 2].map((offset) => randomVector(mesh.elementCount, seed + offset, 1e-3, 1))
      const expected = randomVector(unknownCount(mesh), seed).map((value, i) => (fixed[i] ? 0 : value))
      const load = referenceProduct(mesh, { stiffness, mass }, fixed, expected)
      for (const method of ['multigrid', 'direct'] as const) {
        const solver = createLinearSolver(compute, mesh, POISSONS_RATIO, fixed, method)
        const x = new Float64Array(load.length)
        solver.update({ stiffness, mass })
        solver.solve(load, x, 1e-12)
        solver.dispose()
        expect(relativeDifference(x, expected)).toBeLessThan(1e-8)
      }
    }),
    { seed: 1, numRuns: 40 },
  )
})
