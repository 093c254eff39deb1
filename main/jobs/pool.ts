import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads'
import Piscina from 'piscina'
import { Cancelled, SolveError } from '../../solver/core/errors'
import type { RunEvent } from '../../solver/run/types'
import { INSTALLED } from '../installation'
import { unwrap } from '../protocol/problem'
import type { Reply } from '../protocol/requests'
import { errorCode } from '../storage/atomic'
import { Control } from './control'
import type { TaskName, TaskParams, TaskResult } from './tasks'

/** A cancelled worker gets this long to stop by itself. One that is deep in a library is then ended. */
const GRACE_MILLISECONDS = 400
/** WebAssembly memory never shrinks, so idle workers are let go. */
const IDLE_MILLISECONDS = 60_000

export interface TaskMessage {
  name: TaskName
  params: unknown
  root?: string
  flag: Int32Array<SharedArrayBuffer>
  port: MessagePort
}

export interface TaskOptions {
  control?: Control
  onEvent?(event: RunEvent): void
}

export interface PoolOptions {
  size?: number
  /** No file outside this folder is read. */
  root?: string
  worker?: string
}

function describeCrash(error: unknown): string {
  const cause = errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? 'it ran out of memory' : (error as Error).message
  return `The solver stopped unexpectedly (${cause}). Nothing saved was lost. Try again, or with a larger element size.`
}

/** Runs tasks in worker threads, and survives their crashes. */
export class JobPool {
  private readonly workers: Piscina
  private readonly running = new Set<Promise<unknown>>()
  private isClosed = false

  constructor(private readonly options: PoolOptions = {}) {
    this.workers = new Piscina({
      filename: options.worker ?? INSTALLED.worker,
      minThreads: 0,
      maxThreads: options.size ?? 1,
      idleTimeout: IDLE_MILLISECONDS,
      // A worker that blocks between tasks could not wind down its own thread pool.
      useAtomics: false,
      recordTiming: false,
      // Left alone, it grows to four times this during set-up and never shrinks.
      resourceLimits: { maxYoungGenerationSizeMb: 12 },
    })
    // An idle worker that fails is replaced when it is next needed.
    this.workers.on('error', () => undefined)
  }

  async run<Name extends TaskName>(
    name: Name,
    params: TaskParams<Name>,
    options: TaskOptions = {},
  ): Promise<TaskResult<Name>> {
    const { control = new Control(), onEvent = (): void => undefined } = options
    // Tasks wait here. Piscina starts no worker for those in its own queue when one is ended or crashes.
    while (this.running.size >= (this.options.size ?? 1)) await Promise.race(this.running)
    if (control.signal.aborted || this.isClosed) throw new Cancelled()
    const { port1: events, port2: port } = new MessageChannel()
    const ending = new AbortController()
    let timer: NodeJS.Timeout | undefined
    const endSoon = (): void => {
      timer = setInterval(() => control.isWriting || ending.abort(), GRACE_MILLISECONDS)
    }
    control.signal.addEventListener('abort', endSoon)
    events.on('message', onEvent)
    let reply: Reply<TaskResult<Name>>
    try {
      const message: TaskMessage = { name, params, root: this.options.root, flag: control.flag, port }
      const task = this.workers.run(message, { transferList: [port] as never, signal: ending.signal })
      const over: Promise<unknown> = task.catch(() => undefined).then(() => this.running.delete(over))
      this.running.add(over)
      reply = await task
    } catch (error) {
      throw control.signal.aborted ? new Cancelled() : new SolveError(describeCrash(error))
    } finally {
      clearInterval(timer)
      control.signal.removeEventListener('abort', endSoon)
      // The answer comes by another port, and may overtake the last events.
      for (let last; (last = receiveMessageOnPort(events));) onEvent(last.message as RunEvent)
      events.close()
    }
    return unwrap(reply)
  }

  close(): Promise<void> {
    this.isClosed = true
    return this.workers.destroy()
  }
}
