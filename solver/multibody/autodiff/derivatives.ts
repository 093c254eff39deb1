import { inOrder, ONE, sumOf, type Node, type Product, type Scalar } from './scalar'

/** The derivative of a node by one operand is factor · other. */
type Partial = [operand: Node, factor: number, other: Scalar]

const knownDerivatives = new WeakMap<Node, Scalar[]>()

/** Only for operands that vary: parameters are differentiated numerically, by `StageProgram.gather`. */
function partials(node: Node): Partial[] {
  const found: Partial[] = []
  if (node.kind === 'call' && node.varying) {
    const derivatives = knownDerivatives.get(node) ?? node.rule.derivatives(node, node.operands[0], node.operands[1])
    knownDerivatives.set(node, derivatives)
    node.operands.forEach((operand, i) => operand.varying && found.push([operand, 1, derivatives[i]]))
  } else if (node.kind === 'sum') {
    for (const [factor, a, b] of node.terms) {
      if (a.varying) found.push([a, factor, b === ONE ? 1 : b])
      if (b.varying) found.push([b, factor, a])
    }
  }
  return found
}

function append<Key>(lists: Map<Key, Product[]>, key: Key, product: Product): void {
  const list = lists.get(key)
  if (list) list.push(product)
  else lists.set(key, [product])
}

/** Gives the rate of any formula, from the rates of its inputs. Inputs without one stand still. */
export function differentiator(inputRates: Iterable<[Node, Scalar]>): (value: Scalar) => Scalar {
  const rates = new Map(inputRates)
  const rate = (value: Scalar): Scalar => {
    if (typeof value === 'number') return 0
    const result =
      rates.get(value) ?? sumOf(partials(value).map(([operand, factor, other]) => [factor, other, rate(operand)]))
    rates.set(value, result)
    return result
  }
  return rate
}

/** Σ weight · ∂measure/∂node for any node. With forces as weights, these are the generalized forces. */
export function virtualWork(pairs: [measure: Scalar, weight: Scalar][]): (node: Scalar) => Scalar {
  const pending = new Map<Scalar, Product[]>()
  const totals = new Map<Scalar, Scalar>()
  for (const [measure, weight] of pairs) append(pending, measure, [1, weight])
  for (const node of inOrder(pending.keys()).reverse()) {
    const total = sumOf(pending.get(node) ?? [])
    totals.set(node, total)
    if (total !== 0)
      for (const [operand, factor, other] of partials(node)) append(pending, operand, [factor, other, total])
  }
  return (node) => totals.get(node) ?? 0
}

/** For each output, its sensitivities that are not zero, by the index of the input. */
export function jacobian(outputs: Scalar[], inputs: Node[]): Map<number, Scalar>[] {
  const gradients = new Map<Scalar, Map<number, Scalar>>(inputs.map((input, i) => [input, new Map([[i, 1]])]))
  for (const node of inOrder(outputs)) {
    if (node.kind === 'input' || !node.varying) continue
    const lists = new Map<number, Product[]>()
    for (const [operand, factor, other] of partials(node)) {
      gradients.get(operand)?.forEach((derivative, input) => append(lists, input, [factor, other, derivative]))
    }
    const gradient = new Map<number, Scalar>()
    for (const [input, products] of lists) {
      const derivative = sumOf(products)
      if (derivative !== 0) gradient.set(input, derivative)
    }
    gradients.set(node, gradient)
  }
  return outputs.map((output) => gradients.get(output) ?? new Map())
}
