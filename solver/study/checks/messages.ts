import { distance } from 'fastest-levenshtein'
import type * as z from 'zod'
import { InputError, type StudyPath } from '../../core/errors'

const quote = (value: unknown): string => {
  const text = JSON.stringify(value) ?? String(value)
  return text.length > 60 ? `${text.slice(0, 57)}…` : text
}

/** The remedy for a word that is not among the known ones. */
export function suggest(word: string, known: readonly string[]): string {
  if (known.length === 0) return 'None is defined: add it.'
  const typed = word.slice(0, 100).toLowerCase()
  const gap = (candidate: string): number => distance(typed, candidate.toLowerCase())
  const nearest = known.reduce((best, candidate) => (gap(candidate) < gap(best) ? candidate : best))
  const close = gap(nearest) <= Math.max(2, nearest.length / 3)
  return `Did you mean ${quote(nearest)}?${close || known.length === 1 ? '' : ` Known here: ${known.join(', ')}.`}`
}

const TYPE_NAMES: Record<string, string> = {
  object: 'an object in { }',
  record: 'an object in { }',
  array: 'a list in [ ]',
  tuple: 'a list in [ ]',
  string: 'text in quotes',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
}

function wrongValue(input: unknown, allowed: readonly unknown[]): string {
  const choices = allowed.map(quote).join(', ')
  if (input === undefined) return `is missing. Give ${allowed.length > 1 ? 'one of ' : ''}${choices}.`
  return `cannot be ${quote(input)}. ${typeof input === 'string' && typeof allowed[0] === 'string' ? suggest(input, allowed.map(String)) : `Use ${choices}.`}`
}

function wrongType(input: unknown, expected: string): string {
  return input === undefined ? `is missing. Give ${expected}.` : `is ${quote(input)}, but must be ${expected}.`
}

/** Zod's issues in the words of a message to the user. Each follows the key that it is about. */
export const describeIssue: z.core.$ZodErrorMap = (issue) => {
  switch (issue.code) {
    case 'unrecognized_keys': {
      const known = Object.keys((issue.inst as z.ZodObject).shape).filter((key) => key !== '$schema')
      return `is not a known key. ${suggest(issue.keys[0], known)}`
    }
    case 'invalid_type':
      return wrongType(issue.input, TYPE_NAMES[issue.expected] ?? issue.expected)
    case 'invalid_value':
      return wrongValue(issue.input, issue.values)
    case 'invalid_union': {
      const union = issue.inst as z.ZodDiscriminatedUnion
      const key = union._zod.def.discriminator
      if (key !== undefined) return wrongValue(Reflect.get(issue.input as object, key), [...union._zod.propValues[key]])
      const types = issue.errors.flat().flatMap((inner) => (inner.code === 'invalid_type' ? [inner.expected] : []))
      const names = types.join() === 'number,string' ? ['a number'] : types.map((type) => TYPE_NAMES[type] ?? type)
      return wrongType(issue.input, [...new Set(names)].join(' or ') || 'a value of another kind')
    }
    case 'too_small':
    case 'too_big': {
      const small = issue.code === 'too_small'
      const bound = small ? issue.minimum : issue.maximum
      const words = issue.inclusive ? (small ? 'at least' : 'at most') : small ? 'more than' : 'less than'
      if (issue.origin === 'array') return `must have ${issue.exact ? 'exactly' : words} ${bound} entries.`
      if (issue.origin === 'string') return `must have ${words} ${bound} characters.`
      return `is ${quote(issue.input)}, but must be ${words} ${bound}.`
    }
    default:
      return undefined
  }
}

const wrongKind = (issue: z.core.$ZodIssue): boolean =>
  issue.path.length === 0 &&
  (issue.code === 'invalid_type' || (issue.code === 'invalid_union' && issue.errors.flat().every(wrongKind)))

/** Unknown keys come first: a misspelt key is the cause of the "missing" one beside it. */
export function issuesToErrors(issues: readonly z.core.$ZodIssue[], prefix: StudyPath = []): InputError[] {
  const isUnknownKey = (issue: z.core.$ZodIssue): number => Number(issue.code === 'unrecognized_keys')
  return [...issues]
    .sort((a, b) => isUnknownKey(b) - isUnknownKey(a))
    .flatMap((issue) => {
      const path = [...prefix, ...(issue.path as StudyPath)]
      if (issue.code === 'unrecognized_keys') return [new InputError(issue.message, [...path, issue.keys[0]])]
      if (issue.code === 'invalid_key') return [new InputError(issue.issues[0].message, path)]
      const meant = issue.code === 'invalid_union' && issue.errors.find((branch) => !branch.some(wrongKind))
      return meant ? issuesToErrors(meant, path) : [new InputError(issue.message, path)]
    })
}
