import { once } from 'node:events'
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { decode, encode } from '../../main/protocol/binary'
import { unwrap } from '../../main/protocol/problem'
import { serve } from '../../main/serve/server'
import { beamStudy, scratchFolder, startCommand, writeStudy } from '../support/command-line'

/** Sends a path and headers exactly as given, which `fetch` would not. */
function clientOf(url: string, page = 'one') {
  const { port, origin, pathname } = new URL(url)
  async function send(path, { body, headers = {} } = {}) {
    const sent = request({ host: '127.0.0.1', port, path, method: body ? 'POST' : 'GET', headers, agent: false }).end(
      body,
    )
    const [response] = await once(sent, 'response')
    return { status: response.statusCode, headers: response.headers, body: Buffer.concat(await response.toArray()) }
  }
  const post = async (route, body) => unwrap(decode((await send(pathname + route, { body, headers: { origin } })).body))
  const message = (method, params = {}) => Buffer.concat(encode({ page, method, params }))
  return {
    send,
    post,
    message,
    pathname,
    port,
    origin,
    call: (method, params) => post('call', message(method, params)),
  }
}

async function startServer() {
  const outside = scratchFolder()
  const root = join(outside, 'served')
  mkdirSync(root)
  const served = await serve(root)
  onTestFinished(() => served.close())
  const client = clientOf(served.url)
  await client.call('start')
  return { outside, root, url: served.url, ...client }
}

test('it answers only with the token, its own host name and its own origin', async () => {
  const { url, send, message, pathname, port, origin } = await startServer()
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\w-]{32}\/$/)
  const page = await send(pathname)
  expect([page.status, page.headers['content-security-policy']]).toEqual([
    200,
    expect.stringContaining("default-src 'none'"),
  ])
  const body = message('start')
  const refused = [
    send('/'),
    send(`/${'a'.repeat(32)}/`),
    send(`/${'a'.repeat(32)}/call`, { body, headers: { origin } }),
    send(pathname, { headers: { host: `other.invalid:${port}` } }),
    send(pathname, { headers: { origin: 'http://other.invalid' } }),
    send(`${pathname}call`, { body }),
    send(`${pathname}call`, { body, headers: { origin: 'null' } }),
  ]
  expect((await Promise.all(refused)).map(({ status }) => status)).toEqual(refused.map(() => 403))
  expect((await send(`${pathname}..%2f..%2fpackage.json`)).status).toBe(404)
})

test('it reads and writes nothing outside its folder, by path or by link', async () => {
  const { outside, root, call, post } = await startServer()
  writeFileSync(join(outside, 'part.stl'), 'solid outside')
  symlinkSync(outside, join(root, 'link'))
  const refuses = (method, params) => expect(call(method, params)).rejects.toThrow(/outside the served folder/)
  await refuses('openStudy', { path: writeStudy(outside, beamStudy()) })
  await call('openStudy', { path: writeStudy(root, beamStudy()) })
  for (const file of ['../part.stl', '..\\part.stl', join(outside, 'part.stl'), 'link/part.stl']) {
    const study = beamStudy()
    study.parts[0].designSpace = { file }
    for (const method of ['geometry', 'check']) await refuses(method, { study })
    for (const method of ['readFile', 'readPart']) await refuses(method, { file })
  }
  await refuses('listFolder', { path: 'link' })
  expect(await call('listFolder', { path: '.' })).toMatchObject({ folders: [], files: ['beam.study.json'] })

  const saving = refuses('saveFile', { name: 'report', format: 'html', content: 'text' })
  let prompt
  while (!prompt) prompt = (await call('nextPrompts')).find(({ type }) => type === 'save')
  await call('answer', { id: prompt.id, answer: 'link/report.html' })
  await saving
  expect(existsSync(join(outside, 'report.html'))).toBe(false)

  expect(await post('upload?name=..%2Fpart.stl', Buffer.from('dropped'))).toBe(join(root, '___part.stl'))
  expect(readFileSync(join(outside, 'part.stl'), 'utf8')).toBe('solid outside')
})

test('a second tab takes over, and garbage gets an answer', async () => {
  const { url, call, post } = await startServer()
  await expect(post('call', Buffer.from('garbage'))).rejects.toThrow(/not written by Loadpath/)
  await clientOf(url, 'two').call('start')
  await expect(call('newStudy', { study: {} })).rejects.toThrow(/another tab/)
})

test('unsaved work is offered again after kill -9, but not while its program lives', async () => {
  const folder = scratchFolder()
  async function start() {
    const server = startCommand(folder, ['serve'])
    await expect.poll(() => server.printed.out).toMatch(/Ctrl-C/)
    const { call } = clientOf(/http\S+/.exec(server.printed.out)[0])
    return { ...server, call, startup: await call('start') }
  }
  const first = await start()
  const { id, study } = await first.call('openExample', { id: 'bracket' })
  await first.call('edit', { document: id, study: { ...study, title: 'Unsaved' }, dirty: true })
  await expect
    .poll(() => readFileSync(join(folder, '.loadpath/open', id, 'autosave.json'), 'utf8'))
    .toContain('Unsaved')
  const second = await start()
  expect(second.startup.recoveries).toEqual([])

  first.child.kill('SIGKILL')
  await first.ended
  expect((await second.call('start')).recoveries).toMatchObject([{ id, name: 'bracket' }])
  const recovered = await second.call('recover', { id })
  expect(recovered).toMatchObject({ dirty: true, study: { title: 'Unsaved' } })
  expect((await second.call('readFile', study.parts[0].designSpace)).length).toBeGreaterThan(1000)
  second.child.kill('SIGINT')
  expect((await second.ended).code).toBe(0)
})
