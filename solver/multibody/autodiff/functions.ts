import type { Expression, Operation } from '../../study/expression'
import { call, inner, minus, plus, times, type Rule, type Scalar } from './scalar'

type Unary = (x: Scalar) => Scalar

function unary(value: (x: number) => number, derivative: (x: Scalar, result: Scalar) => Scalar): Unary {
  const rule: Rule = { value, derivatives: (result, x) => [derivative(x, result)] }
  return (x) => call(rule, x)
}

export const sin: Unary = unary(Math.sin, (x) => cos(x))
export const cos: Unary = unary(Math.cos, (x) => times(-1, sin(x)))
export const sqrt: Unary = unary(Math.sqrt, (_, root) => times(0.5, reciprocal(root)))
export const reciprocal: Unary = unary(
  (x) => 1 / x,
  (_, result) => times(result, result, -1),
)
const exp: Unary = unary(Math.exp, (_, result) => result)
const ln: Unary = unary(Math.log, (x) => reciprocal(x))
const sinh: Unary = unary(Math.sinh, (x) => cosh(x))
const cosh: Unary = unary(Math.cosh, (x) => sinh(x))
const sign: Unary = unary(Math.sign, () => 0)
const arcDerivative: Unary = (x) => reciprocal(sqrt(minus(1, times(x, x))))
const clampToUnit: Unary = unary(
  (x) => Math.min(1, Math.max(0, x)),
  (x) => times(isAtLeast(x, 0), isAtLeast(1, x)),
)

const AT_LEAST: Rule = { value: (a, b) => Number(a >= b), derivatives: () => [0, 0] }
const isAtLeast = (a: Scalar, b: Scalar): Scalar => call(AT_LEAST, a, b)

const MAXIMUM: Rule = { value: Math.max, derivatives: (_, a, b) => [isAtLeast(a, b), minus(1, isAtLeast(a, b))] }
const MINIMUM: Rule = { value: Math.min, derivatives: (_, a, b) => [isAtLeast(b, a), minus(1, isAtLeast(b, a))] }

const ARC_TANGENT: Rule = {
  value: Math.atan2,
  derivatives(_, y, x) {
    const factor = reciprocal(inner([x, y], [x, y]))
    return [times(x, factor), times(y, factor, -1)]
  },
}

export const atan2 = (y: Scalar, x: Scalar): Scalar => call(ARC_TANGENT, y, x)

function power(base: Scalar, exponent: Scalar): Scalar {
  if (typeof exponent !== 'number') return exp(times(exponent, ln(base)))
  if (exponent === 0 || exponent === 1) return exponent === 0 ? 1 : base
  return unary(
    (x) => x ** exponent,
    (x) => times(exponent, power(x, exponent - 1)),
  )(base)
}

/** From `before` to `after` while x goes from `from` to `to`. The quintic keeps accelerations continuous. */
function step(x: Scalar, from: Scalar, before: Scalar, to: Scalar, after: Scalar): Scalar {
  const s = clampToUnit(times(minus(x, from), reciprocal(minus(to, from))))
  const blend = times(power(s, 3), plus(10, times(s, plus(-15, times(6, s)))))
  return plus(before, times(blend, minus(after, before)))
}

const OPERATIONS: Record<Operation, (...operands: Scalar[]) => Scalar> = {
  '+': plus,
  '-': minus,
  '*': (a, b) => times(a, b),
  '/': (a, b) => times(a, reciprocal(b)),
  '^': power,
  sin,
  cos,
  tan: unary(Math.tan, (_, result) => plus(1, times(result, result))),
  asin: unary(Math.asin, arcDerivative),
  acos: unary(Math.acos, (x) => times(-1, arcDerivative(x))),
  atan: (x) => atan2(x, 1),
  atan2,
  sinh,
  cosh,
  tanh: unary(Math.tanh, (_, result) => minus(1, times(result, result))),
  exp,
  ln,
  sqrt,
  abs: unary(Math.abs, (x) => sign(x)),
  sign,
  min: (a, b) => call(MINIMUM, a, b),
  max: (a, b) => call(MAXIMUM, a, b),
  step,
}

export function fromExpression(expression: Expression, variables: Record<string, Scalar>): Scalar {
  if (typeof expression === 'number') return expression
  if (typeof expression === 'string') return variables[expression]
  return OPERATIONS[expression.operation](...expression.operands.map((operand) => fromExpression(operand, variables)))
}
