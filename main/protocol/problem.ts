import { Cancelled, InputError, SolveError } from '../../solver/core/errors'
import type { Reply } from './requests'
import type { Problem } from './types'

/** Errors lose their class between threads and processes, so they travel as plain data. */
export function toProblem(error: unknown): Problem {
  if (error instanceof InputError) return { kind: 'input', reason: error.reason, path: error.path }
  if (error instanceof Cancelled) return { kind: 'cancelled', reason: error.message, path: [] }
  return { kind: 'failed', reason: error instanceof Error ? error.message : String(error), path: [] }
}

export function toError({ kind, reason, path }: Problem): Error {
  if (kind === 'input') return new InputError(reason, path)
  return kind === 'cancelled' ? new Cancelled() : new SolveError(reason)
}

export async function toReply<Value>(work: () => Value | Promise<Value>): Promise<Reply<Value>> {
  try {
    return { value: await work() }
  } catch (error) {
    return { problem: toProblem(error) }
  }
}

export function unwrap<Value>(reply: Reply<Value>): Value {
  if ('problem' in reply) throw toError(reply.problem)
  return reply.value
}
