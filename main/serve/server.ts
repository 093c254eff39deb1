import { randomBytes, timingSafeEqual } from 'node:crypto'
import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join, resolve } from 'node:path'
import * as z from 'zod'
import { InputError } from '../../solver/core/errors'
import { safeFileName } from '../../solver/formats/file-name'
import { checkSize, FILE_LIMITS } from '../../solver/formats/limits'
import { readAsset, SECURITY_HEADERS, typeOf } from '../host/assets'
import { Host } from '../host/host'
import { INSTALLED } from '../installation'
import { decode, encode } from '../protocol/binary'
import { fileKind } from '../protocol/file-kinds'
import { toReply, unwrap } from '../protocol/problem'
import { errorCode, writeWithoutReplacing } from '../storage/atomic'
import { realPath, requireInside } from '../storage/inputs'
import { BrowserDesktop } from './browser-desktop'

const ADDRESS = '127.0.0.1'
/** A report with its pictures is the largest message. */
const MAX_MESSAGE_BYTES = 200e6

const messageSchema = z.strictObject({ page: z.string().max(100), method: z.string().max(100), params: z.unknown() })
const answerSchema = z.strictObject({ id: z.int(), answer: z.union([z.int(), z.string().max(4096)]).optional() })
const folderSchema = z.strictObject({ path: z.string().max(4096) })

export interface Served {
  /** It holds the token, which is new for each run. */
  url: string
  host: Host
  close(): Promise<void>
}

async function readBody(request: IncomingMessage, limit: number, name: string): Promise<Buffer> {
  const length = Number(request.headers['content-length'])
  if (!(length >= 0)) throw new InputError('The request states no length.')
  checkSize(length, limit, name, 'Choose a smaller one.')
  const pieces: Buffer[] = []
  for await (const piece of request) pieces.push(piece as Buffer)
  return Buffer.concat(pieces)
}

function send(response: ServerResponse, status: number, type: string, pieces: (Uint8Array | string)[]): void {
  response.writeHead(status, {
    ...SECURITY_HEADERS,
    'Cross-Origin-Resource-Policy': 'same-origin',
    'Content-Type': type,
  })
  for (const piece of pieces) response.write(piece)
  response.end()
}

const refuse = (response: ServerResponse, status: number, reason: string): void =>
  send(response, status, 'text/plain; charset=utf-8', [`${reason}\n`])

async function readPageFile(path: string): Promise<Uint8Array | string | undefined> {
  if (path === 'preload.js') return readFile(INSTALLED.browserPreload)
  const file = await readAsset(path)
  if (path !== 'index.html') return file
  return file?.toString().replace('<script', '<script type="module" src="./preload.js"></script>\n<script')
}

/** Offers the window to a browser on this machine. */
export async function serve(folder: string, port = 0): Promise<Served> {
  const root = realPath(resolve(folder))
  const data = join(root, '.loadpath')
  requireInside(root, data)
  // The token is in the path: a cookie would be sent to every other server on this machine too.
  const prefix = Buffer.from(`/${randomBytes(24).toString('base64url')}/`)
  const desktop = new BrowserDesktop(root)
  const host = new Host(desktop, { root, data })
  let currentPage: string | undefined

  async function answer(body: Buffer): Promise<unknown> {
    const { page, method, params } = messageSchema.parse(decode(body))
    if (method === 'start') {
      currentPage = page
      desktop.restart()
    }
    // Two pages that edit one study would overwrite each other's work.
    if (page !== currentPage)
      throw new InputError('Loadpath is now open in another tab. Load this page again to go on here.')
    if (method === 'nextPrompts') return desktop.nextPrompts()
    if (method === 'listFolder') return desktop.listFolder(folderSchema.parse(params).path)
    if (method !== 'answer') return unwrap(await host.handle(method, params))
    const { id, answer: given } = answerSchema.parse(params)
    return desktop.answer(id, given)
  }

  /** A browser tells no path of a dropped file, so a copy goes into the served folder. */
  async function upload(request: IncomingMessage, name: string): Promise<string> {
    if (!fileKind(name)) throw new InputError(`${name} is not a study, a part or a table.`)
    const path = join(root, safeFileName(name))
    requireInside(root, path)
    return writeWithoutReplacing(path, await readBody(request, FILE_LIMITS.meshBytes, name))
  }

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { host: named = '', origin } = request.headers
    const { localPort } = request.socket
    // A foreign site can make its own name lead here, but cannot hide that name.
    if (named !== `${ADDRESS}:${localPort}` && named !== `localhost:${localPort}`)
      return refuse(response, 403, 'Wrong host.')
    const isReading = request.method === 'GET'
    if (origin !== `http://${named}` && (origin !== undefined || !isReading))
      return refuse(response, 403, 'Wrong origin.')
    const url = new URL(request.url ?? '/', `http://${named}`)
    const start = Buffer.from(url.pathname.slice(0, prefix.length))
    if (start.length !== prefix.length || !timingSafeEqual(start, prefix)) {
      return refuse(response, 403, 'Open the whole address that "loadpath serve" printed.')
    }

    const path = url.pathname.slice(prefix.length) || 'index.html'
    if (isReading) {
      const file = await readPageFile(path)
      return file ? send(response, 200, typeOf(path), [file]) : refuse(response, 404, 'Not found.')
    }
    if (request.method !== 'POST' || (path !== 'call' && path !== 'upload')) return refuse(response, 404, 'Not found.')
    const reply = await toReply(async () =>
      path === 'call'
        ? answer(await readBody(request, MAX_MESSAGE_BYTES, 'The request'))
        : upload(request, url.searchParams.get('name') ?? ''),
    )
    send(response, 200, 'application/octet-stream', encode(reply))
  }

  const server = createServer((request, response) => void respond(request, response).catch(() => response.destroy()))
  try {
    await once(server.listen(port, ADDRESS), 'listening')
  } catch (error) {
    await host.dispose()
    throw new InputError(
      `Port ${port} cannot be used (${errorCode(error)}). Choose another with --port, or leave it out.`,
    )
  }
  return {
    url: `http://${ADDRESS}:${(server.address() as AddressInfo).port}${prefix}`,
    host,
    async close() {
      server.close()
      server.closeAllConnections()
      await host.dispose()
    },
  }
}
