/**
 * Formulas as graphs. The equations of a mechanism are written once with these, and their forces, rates, Jacobians
 * and adjoints are derived from them. Plain numbers fold at once, which is how a planar mechanism sheds its z terms.
 */
export type Scalar = number | Node

export type Node = Input | Sum | Call

interface Input {
  kind: 'input'
  /** False for a parameter, which stays the same during a simulation, and for all that depends on parameters alone. */
  varying: boolean
}

interface Sum {
  kind: 'sum'
  varying: boolean
  terms: [factor: number, a: Node, b: Node][]
}

interface Call {
  kind: 'call'
  varying: boolean
  rule: Rule
  operands: Node[]
}

/** A function of one or two numbers. */
export interface Rule {
  value(a: number, b: number): number
  /** One for each operand. Given numbers, it gives numbers. */
  derivatives(result: Scalar, a: Scalar, b: Scalar): Scalar[]
}

export type Product = [factor: number, a: Scalar, b?: Scalar]

export const ONE: Node = { kind: 'input', varying: false }

export const variable = (): Node => ({ kind: 'input', varying: true })
export const parameter = (): Node => ({ kind: 'input', varying: false })

/** Σ factor · a · b */
export function sumOf(products: Iterable<Product>): Scalar {
  const terms: Sum['terms'] = []
  let constant = 0
  let varying = false
  for (const [given, a, b = 1] of products) {
    const factor = given * (typeof a === 'number' ? a : 1) * (typeof b === 'number' ? b : 1)
    if (factor === 0) continue
    const first = typeof a === 'number' ? ONE : a
    const second = typeof b === 'number' ? ONE : b
    if (first === ONE && second === ONE) constant += factor
    else terms.push(first === ONE ? [factor, second, ONE] : [factor, first, second])
    varying ||= first.varying || second.varying
  }
  if (terms.length === 0) return constant
  if (constant !== 0) terms.push([constant, ONE, ONE])
  const [factor, first, second] = terms[0]
  return terms.length === 1 && factor === 1 && second === ONE ? first : { kind: 'sum', varying, terms }
}

export const plus = (...values: Scalar[]): Scalar => sumOf(values.map((value) => [1, value]))
export const times = (a: Scalar, b: Scalar, factor = 1): Scalar => sumOf([[factor, a, b]])
export const minus = (a: Scalar, b: Scalar): Scalar =>
  sumOf([
    [1, a],
    [-1, b],
  ])

export const inner = (a: readonly Scalar[], b: readonly Scalar[]): Scalar => sumOf(a.map((x, i) => [1, x, b[i]]))

export const asNode = (value: Scalar): Node =>
  typeof value === 'number' ? { kind: 'sum', varying: false, terms: [[value, ONE, ONE]] } : value

export function call(rule: Rule, ...values: Scalar[]): Scalar {
  if (values.every((value) => typeof value === 'number')) return rule.value(values[0], values[1])
  const operands = values.map(asNode)
  return { kind: 'call', varying: operands.some((operand) => operand.varying), rule, operands }
}

/** The nodes that `roots` depend on, each after its operands. */
export function inOrder(roots: Iterable<Scalar>): Node[] {
  const seen = new Set<Node>()
  const visit = (node: Node): void => {
    if (seen.has(node)) return
    if (node.kind === 'call') node.operands.forEach(visit)
    if (node.kind === 'sum') {
      for (const [, a, b] of node.terms) {
        visit(a)
        visit(b)
      }
    }
    seen.add(node)
  }
  for (const root of roots) if (typeof root !== 'number') visit(root)
  return [...seen]
}
