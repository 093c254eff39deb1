import jsep from 'jsep'
import { InputError } from '../core/errors'
import { suggest } from './checks/messages'

/** How many arguments each function takes. */
const ARITIES = {
  sin: 1,
  cos: 1,
  tan: 1,
  asin: 1,
  acos: 1,
  atan: 1,
  atan2: 2,
  sinh: 1,
  cosh: 1,
  tanh: 1,
  exp: 1,
  ln: 1,
  sqrt: 1,
  abs: 1,
  sign: 1,
  min: 2,
  max: 2,
  step: 5,
}

export type FunctionName = keyof typeof ARITIES
export type Operation = FunctionName | '+' | '-' | '*' | '/' | '^'

/** A number, the name of a variable, or an operation on other expressions. */
export type Expression = number | string | { operation: Operation; operands: Expression[] }

const CONSTANTS = new Map([
  ['pi', Math.PI],
  ['deg', Math.PI / 180],
])
const MAX_LENGTH = 1000
const MAX_NESTING = 30
/** jsep drops plain brackets, without which -x^2 and (-x)^2 look alike. They are passed as calls of this name. */
const GROUP = '$'

// jsep's own ^ is JavaScript's exclusive or, which binds more loosely than a sum.
jsep.addBinaryOp('^', 11, true)

const negated = (operand: Expression): Expression => ({ operation: '-', operands: [0, operand] })

function convertCall(node: jsep.CallExpression, variables: readonly string[]): Expression {
  const name = node.callee.type === 'Identifier' ? (node.callee as jsep.Identifier).name : undefined
  if (name === undefined || variables.includes(name) || CONSTANTS.has(name)) {
    throw new InputError('lacks an operator before a bracket. Write products with *.')
  }
  const operands = node.arguments.map((argument) => convert(argument, variables))
  if (name === GROUP) {
    if (operands.length !== 1) throw new InputError('has brackets that do not hold one value. Use a decimal point.')
    return operands[0]
  }
  if (!Object.hasOwn(ARITIES, name)) {
    throw new InputError(`has the unknown function "${name}". ${suggest(name, Object.keys(ARITIES))}`)
  }
  const arity = ARITIES[name as FunctionName]
  if (operands.length !== arity) throw new InputError(`gives ${name} ${operands.length} values. It takes ${arity}.`)
  return { operation: name as FunctionName, operands }
}

function convert(given: jsep.Expression, variables: readonly string[]): Expression {
  const node = given as jsep.CoreExpression
  if (node.type === 'Literal' && typeof node.value === 'number' && Number.isFinite(node.value)) return node.value
  if (node.type === 'CallExpression') return convertCall(node, variables)
  if (node.type === 'Identifier') {
    const known = variables.includes(node.name) ? node.name : CONSTANTS.get(node.name)
    if (known !== undefined) return known
    throw new InputError(`has the unknown name "${node.name}". Use ${[...variables, ...CONSTANTS.keys()].join(', ')}.`)
  }
  if (node.type === 'UnaryExpression' && '+-'.includes(node.operator)) {
    const operand = convert(node.argument, variables)
    return node.operator === '-' ? negated(operand) : operand
  }
  if (node.type === 'BinaryExpression' && ['+', '-', '*', '/', '^'].includes(node.operator)) {
    const left = node.left as jsep.CoreExpression
    // A power binds more tightly than the sign before it.
    if (node.operator === '^' && left.type === 'UnaryExpression') {
      return convert({ ...left, argument: { ...node, left: left.argument } }, variables)
    }
    const operands = [convert(node.left, variables), convert(node.right, variables)]
    return { operation: node.operator as Operation, operands }
  }
  throw new InputError('is not one formula. Join numbers, names and functions with + - * / ^, and use a decimal point.')
}

function checkSize(text: string): void {
  if (text.length > MAX_LENGTH) throw new InputError(`has over ${MAX_LENGTH} characters. Shorten it, or use a table.`)
  let depth = 0
  for (const character of text) {
    depth += Number(character === '(') - Number(character === ')')
    if (depth > MAX_NESTING) throw new InputError(`has brackets over ${MAX_NESTING} deep. Simplify it.`)
  }
}

/** Reads a formula into a tree. Nothing in it is ever run as code. */
export function parseExpression(text: string, variables: readonly string[]): Expression {
  checkSize(text)
  const plain = text.replaceAll('**', '^').replaceAll('−', '-').replaceAll('π', 'pi').replace(/[·×]/g, '*')
  const stray = /[^\w\s.,()+\-*/^]/u.exec(plain)
  if (stray) throw new InputError(`has "${stray[0]}", which a formula cannot hold. Use + - * / ^ and round brackets.`)
  let tree: jsep.Expression
  try {
    tree = jsep(plain.replace(/\s+/g, ' ').replace(/(?<![\w.)] ?)\(/g, `${GROUP}(`))
  } catch (error) {
    const cause = (error as Error).message.replace(/ at character \d+$/, '').toLowerCase()
    throw new InputError(`is not a whole formula (${cause}). Check its brackets, and write products with *.`)
  }
  return convert(tree, variables)
}

/** Reads "left = right" as left − right, and a formula without = as itself. */
export function parseEquation(text: string, variables: readonly string[]): Expression {
  const sides = text.split('=', 3)
  if (sides.length > 2) throw new InputError('has more than one =. Give each equation an entry of its own.')
  const operands = sides.map((side) => parseExpression(side, variables))
  return operands.length === 1 ? operands[0] : { operation: '-', operands }
}
