// In a browser, this stands in for Electron's preload script, its dialogs and its title bar.
import { decode, encode } from '../../protocol/binary'
import { unwrap } from '../../protocol/problem'
import type { Reply, Transport } from '../../protocol/requests'
import type { FolderListing, Prompt } from '../prompts'
import { askQuestion, chooseFile } from './dialogs'

const page = crypto.randomUUID()
let isDirty = false
let isListening = false

async function post(route: string, body: Blob): Promise<Reply> {
  try {
    const response = await fetch(route, { method: 'POST', body })
    return decode(new Uint8Array(await response.arrayBuffer())) as Reply
  } catch {
    const reason = '"loadpath serve" does not answer. Start it again: it offers to recover unsaved work.'
    return { problem: { kind: 'failed', reason, path: [] } }
  }
}

const call = (method: string, params: unknown): Promise<Reply> =>
  post('call', new Blob(encode({ page, method, params }) as BlobPart[]))

async function show(prompt: Prompt): Promise<void> {
  if (prompt.type === 'title') {
    document.title = prompt.title
    isDirty = prompt.dirty
    return
  }
  const list = async (path: string): Promise<FolderListing> =>
    unwrap(await call('listFolder', { path })) as FolderListing
  const answer = await (prompt.type === 'question'
    ? askQuestion(prompt.question)
    : chooseFile(prompt.type, prompt.request, list))
  await call('answer', { id: prompt.id, answer })
}

async function listen(): Promise<void> {
  isListening = true
  for (let reply; 'value' in (reply = await call('nextPrompts', {}));) {
    for (const prompt of reply.value as Prompt[]) void show(prompt)
  }
  isListening = false
}

// Requests can overtake each other, so each waits for the edits before it.
let lastEdit: Promise<unknown> = Promise.resolve()

const transport: Transport = {
  async invoke(method, params) {
    const replying = lastEdit.then(() => call(method, params))
    if (method === 'edit') lastEdit = replying
    const reply = await replying
    if (method === 'start' && !isListening) void listen()
    return reply
  },
  locate: (file) => post(`upload?name=${encodeURIComponent((file as File).name)}`, file) as Promise<Reply<string>>,
}

Object.assign(window, { loadpath: transport })
addEventListener('beforeunload', (event) => isDirty && event.preventDefault())
