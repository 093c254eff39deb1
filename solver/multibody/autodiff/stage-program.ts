import type { Call, Tape } from './tape'

const STAGES = 3

/** Works out a tape at the three stages of a step together, which reads it once. A slot has a number for each. */
export class StageProgram {
  private readonly values: Float64Array
  private readonly adjoints: Float64Array
  /** Of each call by its two operands. They are kept, since a run is pulled back several times. */
  private readonly derivatives: Float64Array
  private hasDerivatives = false
  private readonly gathered: Float64Array
  private revision = -1

  constructor(private readonly tape: Tape) {
    this.values = new Float64Array(STAGES * tape.size)
    this.adjoints = new Float64Array(STAGES * tape.size)
    this.derivatives = new Float64Array(2 * STAGES * tape.size)
    this.gathered = new Float64Array(tape.firstVarying)
  }

  /** Overwrites `outputs`, if any are given. */
  run(states: Float64Array[], outputs: Float64Array[] = []): void {
    const { tape, values } = this
    tape.refresh()
    if (this.revision !== tape.revision)
      for (let at = 0; at < STAGES * tape.firstVarying; at++) values[at] = tape.fixed[(at / STAGES) | 0]
    this.revision = tape.revision
    for (let stage = 0; stage < STAGES; stage++) {
      const state = states[stage]
      for (let i = 0; i < state.length; i++) values[STAGES * (i + 1) + stage] = state[i]
    }
    this.forward()
    this.hasDerivatives = false
    const { outputSlots } = tape
    for (let stage = 0; stage < outputs.length; stage++) {
      const own = outputs[stage]
      for (let i = 0; i < outputSlots.length; i++) own[i] = values[STAGES * outputSlots[i] + stage]
    }
  }

  private forward(): void {
    const { values } = this
    const { calls, firstVarying, size } = this.tape
    const { starts: linearStarts, factors: coefficients, lefts: operands } = this.tape.linear
    const { starts, factors, lefts, rights } = this.tape.quadratic
    for (let slot = firstVarying, i = 0, j = 0; slot < size; slot++) {
      let x = 0
      let y = 0
      let z = 0
      for (const end = linearStarts[slot + 1]; i < end; i++) {
        const factor = coefficients[i]
        const at = STAGES * operands[i]
        z += factor * values[at + 2]
        y += factor * values[at + 1]
        x += factor * values[at]
      }
      for (const end = starts[slot + 1]; j < end; j++) {
        const factor = factors[j]
        const left = STAGES * lefts[j]
        const right = STAGES * rights[j]
        z += factor * values[left + 2] * values[right + 2]
        y += factor * values[left + 1] * values[right + 1]
        x += factor * values[left] * values[right]
      }
      values[STAGES * slot + 2] = z
      values[STAGES * slot + 1] = y
      values[STAGES * slot] = x
      const call = calls[slot]
      if (call !== undefined) this.call(call, slot)
    }
  }

  private call({ rule, slots }: Call, slot: number): void {
    const { values } = this
    for (let stage = 0; stage < STAGES; stage++)
      values[STAGES * slot + stage] = rule.value(
        values[STAGES * slots[0] + stage],
        values[STAGES * (slots[1] ?? 0) + stage],
      )
  }

  /** Sets `pulled` to Σ weight · ∂output/∂variable at each stage of the last run. */
  pullBack(weights: Float64Array[], pulled: Float64Array[]): void {
    const { adjoints } = this
    const { outputSlots } = this.tape
    adjoints.fill(0)
    for (let stage = 0; stage < STAGES; stage++) {
      const own = weights[stage]
      for (let i = 0; i < outputSlots.length; i++) adjoints[STAGES * outputSlots[i] + stage] += own[i]
    }
    this.backward()
    this.hasDerivatives = true
    for (let stage = 0; stage < STAGES; stage++) {
      const own = pulled[stage]
      for (let i = 0; i < own.length; i++) own[i] = adjoints[STAGES * (i + 1) + stage]
    }
  }

  private backward(): void {
    const { values, adjoints } = this
    const { calls, firstVarying, size } = this.tape
    const { starts: linearStarts, factors: coefficients, lefts: operands } = this.tape.linear
    const { starts, factors, lefts, rights } = this.tape.quadratic
    for (let slot = size - 1; slot >= firstVarying; slot--) {
      const z = adjoints[STAGES * slot + 2]
      const y = adjoints[STAGES * slot + 1]
      const x = adjoints[STAGES * slot]
      const call = calls[slot]
      if (call !== undefined) this.takeCallBack(call, slot)
      if (x === 0 && y === 0 && z === 0) continue
      for (let i = linearStarts[slot], end = linearStarts[slot + 1]; i < end; i++) {
        const factor = coefficients[i]
        const at = STAGES * operands[i]
        adjoints[at + 2] += factor * z
        adjoints[at + 1] += factor * y
        adjoints[at] += factor * x
      }
      for (let j = starts[slot], end = starts[slot + 1]; j < end; j++) {
        const factor = factors[j]
        const left = STAGES * lefts[j]
        const right = STAGES * rights[j]
        adjoints[left + 2] += factor * z * values[right + 2]
        adjoints[left + 1] += factor * y * values[right + 1]
        adjoints[left] += factor * x * values[right]
        adjoints[right + 2] += factor * z * values[left + 2]
        adjoints[right + 1] += factor * y * values[left + 1]
        adjoints[right] += factor * x * values[left]
      }
    }
  }

  private takeCallBack({ rule, slots }: Call, slot: number): void {
    const { values, adjoints, derivatives } = this
    for (let stage = 0, at = STAGES * slot; stage < STAGES; stage++, at++) {
      if (!this.hasDerivatives) {
        const found = rule.derivatives(
          values[at],
          values[STAGES * slots[0] + stage],
          values[STAGES * (slots[1] ?? 0) + stage],
        )
        for (let i = 0; i < slots.length; i++) derivatives[2 * at + i] = found[i] as number
      }
      // A derivative may have no finite value where nothing depends on it.
      if (adjoints[at] === 0) continue
      for (let i = 0; i < slots.length; i++)
        adjoints[STAGES * slots[i] + stage] += adjoints[at] * derivatives[2 * at + i]
    }
  }

  /** Adds what the last `pullBack` says about the parameters to a running total. */
  gather(): void {
    const { values, adjoints, gathered, tape } = this
    const { starts, factors, lefts, rights } = tape.terms
    const { firstParameter, firstVarying, size } = tape
    // The fold has left a fixed slot in place where it is an output, the operand of a call, or the left of a term.
    for (let slot = firstParameter, at = STAGES * slot; slot < firstVarying; slot++, at += STAGES)
      gathered[slot] += adjoints[at] + adjoints[at + 1] + adjoints[at + 2]
    for (let slot = firstVarying; slot < size; slot++) {
      const z = adjoints[STAGES * slot + 2]
      const y = adjoints[STAGES * slot + 1]
      const x = adjoints[STAGES * slot]
      for (let i = starts[slot], end = starts[slot + 1]; i < end; i++) {
        const own = rights[i]
        if (own < firstParameter || own >= firstVarying) continue
        const other = STAGES * lefts[i]
        gathered[own] += factors[i] * (z * values[other + 2] + y * values[other + 1] + x * values[other])
      }
    }
  }

  /** The running total by parameter, which then starts again. */
  takeGathered(): Float64Array {
    const { tape, gathered } = this
    tape.refresh()
    tape.backward(tape.fixed, gathered, tape.firstFixed, tape.firstVarying)
    const total = gathered.slice(tape.firstParameter, tape.firstFixed)
    gathered.fill(0)
    return total
  }
}
