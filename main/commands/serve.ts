import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import { InputError } from '../../solver/core/errors'
import { serve } from '../serve/server'
import { print } from './terminal'

export async function serveFolder(
  folder: string,
  { port, example }: { port?: number; example?: string },
): Promise<void> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(`${folder} is not a folder. Name the folder that holds your studies and parts.`)
  }
  const served = await serve(folder, port)
  try {
    if (example) await served.host.workspace.beginWithExample(example)
    const stopped = new Promise((stop) => ['SIGINT', 'SIGTERM', 'SIGHUP'].forEach((signal) => process.on(signal, stop)))
    print(`Open this address in a browser on this machine:\n\n  ${served.url}\n`)
    print(`It reads and writes only in ${resolve(folder)}. Press Ctrl-C to stop.`)
    await stopped
  } finally {
    await served.close()
  }
}
