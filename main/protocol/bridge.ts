import { toProblem, unwrap } from './problem'
import type { Events, Method, Params, Reply, Results, Transport } from './requests'

export interface Bridge {
  /** Rejects with an `InputError`, a `SolveError` or `Cancelled`. */
  call<M extends Exclude<Method, 'nextEvents'>>(method: M, params: Params<M>): Promise<Results[M]>
  /** Returns the function that stops listening. Events flow once `start` has been called. */
  on<Name extends keyof Events>(name: Name, listener: (payload: Events[Name]) => void): () => void
  /** The path of a dropped `File`, for `openStudy` or `chooseFile`. */
  locate(file: Blob): Promise<string>
}

type Listener = (payload: never) => void

/** Reactive proxies cannot cross a process boundary, and all parameters but file contents are JSON. */
function plain(params: object): object {
  const copy = (value: unknown): unknown => (value instanceof Uint8Array ? value : JSON.parse(JSON.stringify(value)))
  const given = Object.entries(params).filter(([, value]) => value !== undefined)
  return Object.fromEntries(given.map(([key, value]) => [key, copy(value)]))
}

/** Make one for the page. */
export function connect(transport: Transport = Reflect.get(globalThis, 'loadpath') as Transport): Bridge {
  const listeners = new Set<{ name: keyof Events; listener: Listener }>()
  let listening = false

  function announce<Name extends keyof Events>(name: Name, payload: Events[Name]): void {
    for (const entry of [...listeners]) {
      try {
        if (entry.name === name) entry.listener(payload as never)
      } catch (error) {
        console.error(error)
      }
    }
  }

  async function invoke<M extends Method>(method: M, params: object): Promise<Results[M]> {
    return unwrap((await transport.invoke(method, plain(params))) as Reply<Results[M]>)
  }

  // The window pulls, so frames that it had no time for are dropped in the host and never sent.
  async function listen(): Promise<void> {
    listening = true
    try {
      for (;;) for (const { name, payload } of await invoke('nextEvents', {})) announce(name, payload)
    } catch (error) {
      listening = false
      announce('problem', toProblem(error))
    }
  }

  return {
    async call(method, params) {
      const value = await invoke(method, params)
      if (method === 'start' && !listening) setTimeout(listen)
      return value
    },
    on(name, listener) {
      const entry = { name, listener }
      listeners.add(entry)
      return () => void listeners.delete(entry)
    },
    locate: async (file) => unwrap(await transport.locate(file)),
  }
}
