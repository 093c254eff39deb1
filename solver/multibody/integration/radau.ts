import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix'
import type { MechanismSystem } from '../mechanism/system'
import { ComplexLu } from './complex-lu'

const ROOT = Math.sqrt(6)

/** Radau IIA with three stages: order 5, and L-stable, so that stiff shapes need not be followed in time. */
export const STAGE_TIMES = [(4 - ROOT) / 10, (4 + ROOT) / 10, 1]
export const TABLEAU = [
  [(88 - 7 * ROOT) / 360, (296 - 169 * ROOT) / 1800, (-2 + 3 * ROOT) / 225],
  [(296 + 169 * ROOT) / 1800, (88 + 7 * ROOT) / 360, (-2 - 3 * ROOT) / 225],
  [(16 - ROOT) / 36, (16 + ROOT) / 36, 1 / 9],
]

/** The weights of the three stages in the parabola through them, at a fraction of the step. */
export const parabolaAt = (fraction: number): number[] =>
  STAGE_TIMES.map((own) =>
    STAGE_TIMES.reduce((w, other) => (other === own ? w : (w * (fraction - other)) / (own - other)), 1),
  )

/** The tableau is V D V⁻¹, where D has one real eigenvalue and a 2 × 2 block that acts as a complex one. */
const SPECTRUM = (() => {
  const { eigenvectorMatrix, imaginaryEigenvalues } = new EigenvalueDecomposition(new Matrix(TABLEAU))
  const single = imaginaryEigenvalues.indexOf(0)
  const vectors = eigenvectorMatrix.subMatrixColumn([single, ...[0, 1, 2].filter((i) => i !== single)])
  const inverted = inverse(vectors)
  const blocks = inverted.mmul(new Matrix(TABLEAU)).mmul(vectors)
  return {
    real: blocks.get(0, 0),
    complex: [blocks.get(1, 1), blocks.get(2, 1)],
    forward: [inverted.to2DArray(), vectors.to2DArray()],
    backward: [vectors.transpose().to2DArray(), inverted.transpose().to2DArray()],
  }
})()

export const REAL_EIGENVALUE = SPECTRUM.real

function mix([first, second, third]: number[][], [x, y, z]: Float64Array[]): void {
  for (let i = 0; i < x.length; i++) {
    const a = x[i]
    const b = y[i]
    const c = z[i]
    x[i] = first[0] * a + first[1] * b + first[2] * c
    y[i] = second[0] * a + second[1] * b + second[2] * c
    z[i] = third[0] * a + third[1] * b + third[2] * c
  }
}

/** Fills in the stages' velocities and positions from their accelerations. */
export function integrateStages(start: Float64Array, stages: Float64Array[], step: number, count: number): void {
  const [x, y, z] = stages
  for (let offset = count; offset >= 0; offset -= count) {
    for (let stage = 0; stage < 3; stage++) {
      const [a, b, c] = TABLEAU[stage]
      const target = stages[stage]
      for (let i = offset; i < offset + count; i++) {
        target[i] = start[i] + step * (a * x[i + count] + b * y[i + count] + c * z[i + count])
      }
    }
  }
}

/** The kinds of Jacobian entry, after the three powers of the step. */
const CONSTRAINT = 3
const IDLE = 4

/** The Newton matrix of a step's three stages, from one Jacobian, split into a real and a complex system. */
export class StageSolver {
  /** The Jacobian's entries at the last `linearize`. */
  entries: Float64Array = new Float64Array()
  private readonly single: ComplexLu
  private readonly pair: ComplexLu
  private readonly columnScales: Float64Array
  private readonly unused: Float64Array
  /** By the kind of an entry. */
  private readonly realWeights = new Float64Array(4)
  private readonly imaginaryWeights = new Float64Array(4)
  private known?: { active: Uint8Array; kinds: Uint8Array }

  constructor(private readonly system: MechanismSystem) {
    const { unknownCount, sizes, typicalMass, linkage } = system
    this.single = new ComplexLu(unknownCount, true)
    this.pair = new ComplexLu(unknownCount)
    this.columnScales = new Float64Array(unknownCount).fill(typicalMass * linkage.size)
    this.columnScales.set(sizes)
    this.unused = new Float64Array(unknownCount)
  }

  linearize(state: Float64Array): void {
    this.entries = this.system.jacobian.program.run(state)
  }

  private kindsFor(active: Uint8Array): Uint8Array {
    if (this.known?.active === active) return this.known.kinds
    const { coordinateCount, jacobian } = this.system
    const kinds = jacobian.powers.map((power, i) => {
      const later = Math.max(jacobian.rows[i], jacobian.columns[i]) - coordinateCount
      return later >= 0 && !active[later] ? IDLE : jacobian.rows[i] < coordinateCount ? power : CONSTRAINT
    })
    this.known = { active, kinds }
    return kinds
  }

  /** [M + gD + g²K, Cqᵀ; g²Cq, 0] for g = x + iy. With g = 0 it keeps Cq. An idle constraint's multiplier stays zero. */
  private assemble(lu: ComplexLu, x: number, y: number, active: Uint8Array): number {
    const { entries, columnScales, realWeights, imaginaryWeights } = this
    const { coordinateCount, unknownCount: size } = this.system
    const { rows, columns } = this.system.jacobian
    const { real, imaginary, rowScales } = lu
    realWeights.set([1, x, x * x - y * y, x === 0 ? 1 : x * x - y * y])
    imaginaryWeights.set([0, y, 2 * x * y, 2 * x * y])
    real.fill(0)
    imaginary.fill(0)
    rowScales.fill(0)
    const kinds = this.kindsFor(active)
    for (let i = 0; i < entries.length; i++) {
      const entry = entries[i]
      const kind = kinds[i]
      if (entry === 0 || kind === IDLE) continue
      const row = rows[i]
      const column = columns[i]
      const a = entry * realWeights[kind]
      const b = entry * imaginaryWeights[kind]
      real[row * size + column] += a
      imaginary[row * size + column] += b
      rowScales[row] += (Math.abs(a) + Math.abs(b)) * columnScales[column]
    }
    for (let row = coordinateCount; row < size; row++) {
      if (active[row - coordinateCount]) continue
      real[row * size + row] = 1
      rowScales[row] = columnScales[row]
    }
    for (let row = 0; row < size; row++) rowScales[row] = 1 / (rowScales[row] || 1)
    return lu.factor(columnScales)
  }

  /** False when the matrix is singular. */
  factor(step: number, active: Uint8Array): boolean {
    const [x, y] = SPECTRUM.complex
    return (
      this.assemble(this.single, step * SPECTRUM.real, 0, active) < 0 &&
      this.assemble(this.pair, step * x, step * y, active) < 0
    )
  }

  /** Prepares `solveReal` for the accelerations at one instant. Gives the unknown that nothing decides, or −1. */
  factorInstant(active: Uint8Array): number {
    return this.assemble(this.single, 0, 0, active)
  }

  solveReal(values: Float64Array): void {
    this.single.solve(values, this.unused.fill(0))
  }

  /** Turns the three stages' residuals into their corrections. */
  solve(stages: Float64Array[]): void {
    mix(SPECTRUM.forward[0], stages)
    this.solveReal(stages[0])
    this.pair.solve(stages[1], stages[2])
    mix(SPECTRUM.forward[1], stages)
  }

  solveTransposed(stages: Float64Array[]): void {
    mix(SPECTRUM.backward[0], stages)
    this.single.solveAdjoint(stages[0], this.unused.fill(0))
    this.pair.solveAdjoint(stages[1], stages[2])
    mix(SPECTRUM.backward[1], stages)
  }
}
