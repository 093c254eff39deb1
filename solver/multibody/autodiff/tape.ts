import { asNode, inOrder, ONE, type Node, type Rule, type Scalar } from './scalar'

/** Parameter values that several programs share. Raise `revision` after changing them. */
export interface Parameters {
  nodes: Node[]
  values: Float64Array
  revision: number
}

/**
 * Node i is the sum of factor · left · right over the terms from `starts[i]` to `starts[i + 1]`. Where only one operand
 * varies, it is the left.
 */
export interface Terms {
  starts: Int32Array
  factors: Float64Array
  lefts: Int32Array
  rights: Int32Array
}

export interface Call {
  rule: Rule
  slots: number[]
}

const createTerms = (nodes: number, count: number): Terms => ({
  starts: new Int32Array(nodes + 1),
  factors: new Float64Array(count),
  lefts: new Int32Array(count),
  rights: new Int32Array(count),
})

/**
 * Formulas laid out in typed arrays, to be worked through in a loop. Each node has a slot: 1, the variables, the
 * parameters, what depends on parameters alone, and then what varies.
 */
export class Tape {
  readonly firstParameter: number
  readonly firstFixed: number
  readonly firstVarying: number
  readonly size: number
  readonly terms: Terms
  /** By slot. A call has no terms. */
  readonly calls: (Call | undefined)[]
  readonly outputSlots: Int32Array
  /** The value of each slot before `firstVarying`, the variables aside. */
  readonly fixed: Float64Array
  /** The terms of what varies, with fixed values taken into the factors. A linear one has only a left, and none is zero. */
  readonly linear: Terms
  readonly quadratic: Terms
  /** That of the parameters at the last `refresh`. */
  revision = -1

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
    const count = computed.reduce((total, node) => total + (node.kind === 'sum' ? node.terms.length : 0), 0)
    ;[this.terms, this.linear, this.quadratic] = [0, 1, 2].map(() => createTerms(nodes.length, count))
    const { starts, factors, lefts, rights } = this.terms
    let term = 0
    nodes.forEach((node, slot) => {
      for (const [factor, a, b] of node.kind === 'sum' ? node.terms : []) {
        factors[term] = factor
        lefts[term] = slotOf(a.varying ? a : b)
        rights[term++] = slotOf(a.varying ? b : a)
      }
      starts[slot + 1] = term
    })
    this.calls = nodes.map((node) =>
      node.kind === 'call' ? { rule: node.rule, slots: node.operands.map(slotOf) } : undefined,
    )
    this.outputSlots = Int32Array.from(roots, slotOf)
    this.fixed = new Float64Array(this.firstVarying).fill(1)
  }

  private isFixed(slot: number): boolean {
    return slot === 0 || (slot >= this.firstParameter && slot < this.firstVarying)
  }

  /** Brings `fixed`, `linear` and `quadratic` up to date with the parameters. */
  refresh(): void {
    const { fixed, parameters } = this
    if (this.revision === parameters.revision) return
    this.revision = parameters.revision
    fixed.set(parameters.values, this.firstParameter)
    const { starts, factors, lefts, rights } = this.terms
    for (let slot = this.firstFixed; slot < this.firstVarying; slot++) {
      const call = this.calls[slot]
      let total = call ? call.rule.value(fixed[call.slots[0]], fixed[call.slots[1] ?? 0]) : 0
      for (let i = starts[slot]; i < starts[slot + 1]; i++) total += factors[i] * fixed[lefts[i]] * fixed[rights[i]]
      fixed[slot] = total
    }
    for (let slot = this.firstVarying; slot < this.size; slot++) this.fold(slot)
  }

  private fold(slot: number): void {
    const { terms, fixed, linear, quadratic } = this
    for (const { starts } of [linear, quadratic]) starts[slot + 1] = starts[slot]
    for (let i = terms.starts[slot]; i < terms.starts[slot + 1]; i++) {
      const right = terms.rights[i]
      const target = this.isFixed(right) ? linear : quadratic
      const factor = target === linear ? terms.factors[i] * fixed[right] : terms.factors[i]
      if (factor === 0) continue
      const at = target.starts[slot + 1]++
      target.factors[at] = factor
      target.lefts[at] = terms.lefts[i]
      target.rights[at] = right
    }
  }

  /** Takes the adjoints of some slots back to their operands, at the given values of all slots. */
  backward(values: Float64Array, adjoints: Float64Array, from: number, to: number): void {
    const { starts, factors, lefts, rights } = this.terms
    for (let slot = to - 1; slot >= from; slot--) {
      const adjoint = adjoints[slot]
      if (adjoint === 0) continue
      const call = this.calls[slot]
      if (call) {
        const derivatives = call.rule.derivatives(
          values[slot],
          values[call.slots[0]],
          values[call.slots[1] ?? 0],
        ) as number[]
        call.slots.forEach((operand, i) => (adjoints[operand] += adjoint * derivatives[i]))
      }
      for (let i = starts[slot]; i < starts[slot + 1]; i++) {
        adjoints[lefts[i]] += adjoint * factors[i] * values[rights[i]]
        adjoints[rights[i]] += adjoint * factors[i] * values[lefts[i]]
      }
    }
  }
}
