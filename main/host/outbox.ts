import { Cancelled } from '../../solver/core/errors'
import type { Events, HostEvent } from '../protocol/requests'

/** Events of the same topic replace each other while they wait. */
export function topicOf({ name, payload }: HostEvent): string | undefined {
  if (name !== 'run') return undefined
  const { job, event } = payload
  if (event.type === 'density') return `${job} density ${event.part}`
  if (event.type === 'motion') return `${job} motion ${event.analysis}`
  return event.type === 'progress' ? `${job} progress` : undefined
}

/** Events in order, with only the newest of each topic. */
export class EventList {
  private readonly events = new Map<string | number, HostEvent>()
  private count = 0

  add(event: HostEvent): void {
    const key = topicOf(event) ?? this.count++
    this.events.delete(key)
    this.events.set(key, event)
  }

  get all(): HostEvent[] {
    return [...this.events.values()]
  }
}

/** Holds events until the window asks for them. */
export class Outbox {
  private waiting = new EventList()
  private reader?: { resolve(events: HostEvent[]): void; reject(error: Error): void }

  send<Name extends keyof Events>(name: Name, payload: Events[Name]): void {
    this.waiting.add({ name, payload } as HostEvent)
    if (this.reader) setImmediate(() => this.deliver())
  }

  private deliver(): void {
    const events = this.waiting.all
    if (!this.reader || events.length === 0) return
    this.reader.resolve(events)
    this.reader = undefined
    this.waiting = new EventList()
  }

  next(): Promise<HostEvent[]> {
    this.reader?.reject(new Cancelled())
    return new Promise((resolve, reject) => {
      this.reader = { resolve, reject }
      this.deliver()
    })
  }

  /** For a page that starts afresh. What the one before it had not fetched is dropped, but for files to open. */
  restart(): void {
    this.reader?.reject(new Cancelled())
    this.reader = undefined
    const kept = this.waiting.all.filter(({ name }) => name === 'open' || name === 'problem')
    this.waiting = new EventList()
    for (const event of kept) this.waiting.add(event)
  }
}
