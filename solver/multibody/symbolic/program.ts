import { asNode, inOrder, ONE, type Node, type Rule, type Scalar } from './scalar'

/** Parameter values that several programs share. Raise `revision` after changing them. */
export interface Parameters {
  nodes: Node[]
  values: Float64Array
  revision: number
}

/**
 * Formulas laid out in typed arrays, to be worked through in a loop. A frame holds one number for each node:
 * 1, the variables, the parameters, what depends on parameters alone, and then what varies.
 */
export class Program {
  readonly outputs: Float64Array
  private readonly firstParameter: number
  private readonly firstFixed: number
  private readonly firstVarying: number
  private readonly size: number
  /** Node i has the terms from `starts[i]` to `starts[i + 1]`. A call has none. */
  private readonly starts: Int32Array
  private readonly factors: Float64Array
  private readonly lefts: Int32Array
  private readonly rights: Int32Array
  private readonly calls = new Map<number, { rule: Rule; slots: number[] }>()
  private readonly outputSlots: Int32Array
  private readonly frames: { values: Float64Array; revision: number }[] = []
  private readonly adjoints: Float64Array
  private readonly gathered: Float64Array

  constructor(
    variables: Node[],
    private readonly parameters: Parameters,
    outputs: readonly Scalar[],
  ) {
    const roots = outputs.map(asNode)
    const computed = inOrder(roots).filter((node) => node.kind !== 'input')
    const fixed = computed.filter((node) => !node.varying)
    const nodes = [ONE, ...variables, ...parameters.nodes, ...fixed, ...computed.filter((node) => node.varying)]
    const slots = new Map(nodes.map((node, slot) => [node, slot]))
    const slotOf = (node: Node): number => slots.get(node) as number
    this.firstParameter = 1 + variables.length
    this.firstFixed = this.firstParameter + parameters.nodes.length
    this.firstVarying = this.firstFixed + fixed.length
    this.size = nodes.length
    const termCount = computed.reduce((total, node) => total + (node.kind === 'sum' ? node.terms.length : 0), 0)
    this.starts = new Int32Array(nodes.length + 1)
    this.factors = new Float64Array(termCount)
    this.lefts = new Int32Array(termCount)
    this.rights = new Int32Array(termCount)
    let term = 0
    nodes.forEach((node, slot) => {
      if (node.kind === 'call') this.calls.set(slot, { rule: node.rule, slots: node.operands.map(slotOf) })
      for (const [factor, a, b] of node.kind === 'sum' ? node.terms : []) {
        this.factors[term] = factor
        this.lefts[term] = slotOf(a)
        this.rights[term++] = slotOf(b)
      }
      this.starts[slot + 1] = term
    })
    this.outputSlots = Int32Array.from(roots, slotOf)
    this.outputs = new Float64Array(roots.length)
    this.adjoints = new Float64Array(this.size)
    this.gathered = new Float64Array(this.firstVarying)
  }

  private frame(index: number): Float64Array {
    const frame = (this.frames[index] ??= { values: new Float64Array(this.size).fill(1), revision: -1 })
    if (frame.revision !== this.parameters.revision) {
      frame.revision = this.parameters.revision
      frame.values.set(this.parameters.values, this.firstParameter)
      this.forward(frame.values, this.firstFixed, this.firstVarying)
    }
    return frame.values
  }

  private forward(values: Float64Array, from: number, to: number): void {
    const { starts, factors, lefts, rights } = this
    let term = starts[from]
    for (let slot = from; slot < to; slot++) {
      const end = starts[slot + 1]
      if (term === end) {
        const { rule, slots } = this.calls.get(slot)!
        values[slot] = rule.value(values[slots[0]], values[slots[1] ?? 0])
        continue
      }
      let total = 0
      for (; term < end; term++) total += factors[term] * values[lefts[term]] * values[rights[term]]
      values[slot] = total
    }
  }

  private backward(values: Float64Array, adjoints: Float64Array, from: number, to: number): void {
    const { starts, factors, lefts, rights } = this
    for (let slot = to - 1; slot >= from; slot--) {
      const adjoint = adjoints[slot]
      if (adjoint === 0) continue
      const start = starts[slot]
      const end = starts[slot + 1]
      if (start === end) {
        const { rule, slots } = this.calls.get(slot)!
        const slopes = rule.slopes(values[slot], values[slots[0]], values[slots[1] ?? 0]) as number[]
        for (let i = 0; i < slots.length; i++) adjoints[slots[i]] += adjoint * slopes[i]
      }
      for (let term = start; term < end; term++) {
        const weight = adjoint * factors[term]
        const left = lefts[term]
        const right = rights[term]
        adjoints[left] += weight * values[right]
        adjoints[right] += weight * values[left]
      }
    }
  }

  /** Overwrites and returns `outputs`. Each frame remembers its last run, for `pullBack`. */
  run(variables: Float64Array, frame = 0): Float64Array {
    const { outputs, outputSlots } = this
    const values = this.frame(frame)
    values.set(variables, 1)
    this.forward(values, this.firstVarying, this.size)
    for (let i = 0; i < outputs.length; i++) outputs[i] = values[outputSlots[i]]
    return outputs
  }

  /** Σ weight · ∂output/∂variable at a frame's last run. The next call overwrites it. */
  pullBack(weights: ArrayLike<number>, frame = 0): Float64Array {
    const { adjoints, outputSlots } = this
    adjoints.fill(0)
    for (let i = 0; i < outputSlots.length; i++) adjoints[outputSlots[i]] += weights[i]
    this.backward(this.frame(frame), adjoints, this.firstVarying, this.size)
    return adjoints.subarray(1, this.firstParameter)
  }

  /** Adds what the last `pullBack` found about the parameters to a running total. */
  gather(): void {
    const { gathered, adjoints } = this
    for (let slot = this.firstParameter; slot < gathered.length; slot++) gathered[slot] += adjoints[slot]
  }

  /** The running total by parameter, which then starts again. */
  takeGathered(): Float64Array {
    this.backward(this.frame(0), this.gathered, this.firstFixed, this.firstVarying)
    const total = this.gathered.slice(this.firstParameter, this.firstFixed)
    this.gathered.fill(0)
    return total
  }
}
