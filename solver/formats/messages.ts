import { InputError } from '../core/errors'

export const EXPORT_AGAIN = 'Export the file again.'

export function lineError(fileName: string, line: number, reason: string): InputError {
  return new InputError(`${fileName}, line ${line}: ${reason}`)
}

/** Text from a file, made short and safe to print on a terminal. */
export function quote(text: string): string {
  const shown = text.slice(0, 40).replace(/\p{Cc}/gu, '?')
  return `"${shown}${text.length > 40 ? '…' : ''}"`
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`

export function listed(items: readonly string[], most = 8): string {
  const rest = items.length > most ? ` and ${items.length - most} more` : ''
  return items.slice(0, most).join(', ') + rest
}

/** Counts what was left out, so that a thousand like items give one message. */
export class Tally {
  private readonly counts = new Map<string, number>()

  add(what: string, count = 1): void {
    this.counts.set(what, (this.counts.get(what) ?? 0) + count)
  }

  entries(): [what: string, count: number][] {
    return [...this.counts]
  }
}

/** The name itself if it is free, or else "name (2)", "name (3)" and so on. */
export function unusedName(name: string, taken: { has(name: string): boolean }): string {
  let unused = name
  for (let copy = 2; taken.has(unused); copy++) unused = `${name} (${copy})`
  return unused
}
