import type { Node, Scalar } from './scalar'
import { Tape, type Parameters } from './tape'

/** Works out formulas at one state. */
export class Program {
  readonly outputs: Float64Array
  readonly tape: Tape
  private readonly values: Float64Array
  private readonly adjoints: Float64Array
  private revision = -1

  constructor(variables: Node[], parameters: Parameters, outputs: readonly Scalar[]) {
    this.tape = new Tape(variables, parameters, outputs)
    this.outputs = new Float64Array(outputs.length)
    this.values = new Float64Array(this.tape.size)
    this.adjoints = new Float64Array(this.tape.size)
  }

  /** Overwrites and returns `outputs`. */
  run(variables: Float64Array): Float64Array {
    const { outputs, values, tape } = this
    tape.refresh()
    if (this.revision !== tape.revision) values.set(tape.fixed)
    this.revision = tape.revision
    values.set(variables, 1)
    this.forward()
    const { outputSlots } = tape
    for (let i = 0; i < outputs.length; i++) outputs[i] = values[outputSlots[i]]
    return outputs
  }

  private forward(): void {
    const { values } = this
    const { calls, firstVarying, size } = this.tape
    const { starts: linearStarts, factors: coefficients, lefts: operands } = this.tape.linear
    const { starts, factors, lefts, rights } = this.tape.quadratic
    for (let slot = firstVarying, i = 0, j = 0; slot < size; slot++) {
      const call = calls[slot]
      let total = call === undefined ? 0 : call.rule.value(values[call.slots[0]], values[call.slots[1] ?? 0])
      for (const end = linearStarts[slot + 1]; i < end; i++) total += coefficients[i] * values[operands[i]]
      for (const end = starts[slot + 1]; j < end; j++) total += factors[j] * values[lefts[j]] * values[rights[j]]
      values[slot] = total
    }
  }

  /** Σ weight · ∂output/∂variable at the last run. The next call overwrites it. */
  pullBack(weights: ArrayLike<number>): Float64Array {
    const { adjoints, tape } = this
    adjoints.fill(0)
    tape.outputSlots.forEach((slot, i) => (adjoints[slot] += weights[i]))
    tape.backward(this.values, adjoints, tape.firstVarying, tape.size)
    return adjoints.subarray(1, tape.firstParameter)
  }
}
