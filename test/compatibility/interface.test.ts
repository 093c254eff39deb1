import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { describe, expect, onTestFinished, test } from 'vitest'
import * as z from 'zod'
import { decode, encode } from '../../main/protocol/binary'
import { requestSchemas } from '../../main/protocol/requests'
import { serve } from '../../main/serve/server'
import * as library from '../../solver'
import { loadpath, PROJECT, scratchFolder } from '../support/command-line'
import { expectKept, keysOf, RELEASES } from './releases'
import { studyKeys } from './schema-keys.mjs'

function exportedNames(file) {
  const { statements } = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest)
  return statements.flatMap((statement) => {
    if (ts.isExportDeclaration(statement)) return statement.exportClause.elements.map(({ name }) => name.text)
    return statement.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword) ? [statement.name.text] : []
  })
}

describe.each(RELEASES)('the interface of $name', ({ read }) => {
  const released = read('interface.json')

  test('keeps the exports of the library', async () => {
    expectKept(released.exports, Object.keys(library))
    expectKept(released.types, exportedNames(join(PROJECT, 'solver/index.ts')))
    expectKept(keysOf(released.check), keysOf(await library.check(read('results.json').optimized.study)))
  })

  test.each(Object.entries(released.commands))('keeps the command %s', async (name, { usage, flags, choices }) => {
    const { code, out } = await loadpath(PROJECT, name, '--help')
    expect([code, out.split('\n')[0]]).toEqual([0, `Usage: ${usage}`])
    for (const text of [...flags, ...choices.map((choice) => `"${choice}"`)]) expect(out).toContain(text)
  })

  test('keeps the flag --version', async () => {
    expect((await loadpath(PROJECT, '--version')).out).toMatch(/^\d+\.\d+\.\d+/)
  })

  test.each(Object.entries(released.methods))('keeps the request %s', (method, keys) => {
    const schema = z.toJSONSchema(requestSchemas[method], { unrepresentable: 'any', io: 'input', target: 'draft-7' })
    expectKept(keys, studyKeys(schema))
    expectKept(schema.required ?? [], keys)
  })

  test('keeps the routes of serve', async () => {
    const served = await serve(scratchFolder())
    onTestFinished(() => served.close())
    const headers = { origin: new URL(served.url).origin }
    const message = (method, params = {}) => Buffer.concat(encode({ page: 'one', method, params }))
    const reply = async (response) => decode(new Uint8Array(await response.arrayBuffer()))
    for (const [method, path] of released.routes.map((route) => route.split(' '))) {
      const body = method === 'POST' ? message('start') : undefined
      const response = await fetch(served.url + path, { method, headers, body })
      expect(response.status, path).toBe(200)
      if (body) expect(await reply(response)).toHaveProperty('value')
    }
    const params = { nextPrompts: {}, listFolder: { path: '.' }, answer: { id: 0 } }
    for (const method of released.pageMethods) {
      const body = message(method, params[method])
      expect(await reply(await fetch(`${served.url}call`, { method: 'POST', headers, body }))).not.toHaveProperty(
        'problem',
      )
    }
  })
})
