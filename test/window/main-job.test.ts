import { once } from 'node:events'
import { existsSync, readdirSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { beamStudy, measureStl, readJsonFile, scratchFolder, writeStudy } from '../support/command-line'
import { describeWindow, launchWindow, type HostKind, type TestWindow } from './harness'

async function launch(kind: HostKind, folder = scratchFolder()) {
  const app = await launchWindow({ kind, folder })
  onTestFinished(app.close)
  return app
}

const button = ({ page }: TestWindow, name: string) => page.getByRole('button', { name, exact: true })
const runControl = ({ page }: TestWindow, name: string) =>
  page.getByRole('group', { name: 'Run controls' }).getByRole('button', { name, exact: true })

for (const kind of ['electron', 'browser'] as const) {
  describeWindow(
    `the main job in ${kind}`,
    () => {
      test('a study is opened, cancelled, run and exported as a watertight STL', async () => {
        const app = await launch(kind)
        const { page, folder } = app
        const long = writeStudy(folder, beamStudy({ elementSize: 0.1, method: {} }), 'long.study.json')
        await app.answer(long, () => button(app, 'Open a study…').click())
        await runControl(app, 'Run').click()
        await page.getByRole('group', { name: 'Run controls' }).getByText('Optimizing').waitFor()
        await runControl(app, 'Cancel').click()
        await runControl(app, 'Run').waitFor()
        const runs = join(folder, 'long.runs')
        expect(existsSync(runs) ? readdirSync(runs).filter((name) => name.startsWith('run-')) : []).toEqual([])

        await app.drop(writeStudy(folder, beamStudy({ elementSize: 1 })))
        await expect.poll(app.title).toBe('beam – Loadpath')
        await runControl(app, 'Run').click()
        const shape = join(folder, 'shape.stl')
        await app.answer(shape, () => button(app, 'Export STL').click())
        await expect.poll(() => existsSync(shape)).toBe(true)
        const { volume, isWatertight } = measureStl(shape)
        expect(isWatertight).toBe(true)
        // Half of 40 × 20 × 2 mm.
        expect(volume / 800).toBeCloseTo(1, 2)
        expect(app.errors).toEqual([])
      })
    },
    kind,
  )
}

describeWindow(
  'the Electron window',
  () => {
    test('is sandboxed, reaches no server, and asks before it closes on unsaved work', async () => {
      const app = await launch('electron')
      const { page, electron } = app
      await button(app, 'Open a study…').waitFor()
      const preferences = await electron!.evaluate(({ BrowserWindow }) =>
        BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
      )
      expect(preferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false })
      expect(await electron!.evaluate(({ session }) => session.defaultSession.isSpellCheckerEnabled())).toBe(false)

      let requests = 0
      const server = createServer((_request, response) => response.end(String(++requests))).listen(0, '127.0.0.1')
      onTestFinished(() => void server.close())
      await once(server, 'listening')
      const url = `http://127.0.0.1:${server.address().port}/`
      const seen = await page.evaluate(async (address) => {
        document.head.append(Object.assign(document.createElement('script'), { text: 'window.inlineRan = true' }))
        const fetched = await fetch(address, { mode: 'no-cors' }).then(
          () => true,
          () => false,
        )
        const reply = await window.loadpath.invoke('edit', { document: 7 })
        return [typeof require, typeof process, window.inlineRan, fetched, window.open(address), reply.problem.kind]
      }, url)
      expect(seen).toEqual(['undefined', 'undefined', undefined, false, null, 'input'])
      expect(
        await electron!.evaluate(
          ({ net }, address) =>
            net.fetch(address).then(
              () => true,
              () => false,
            ),
          url,
        ),
      ).toBe(false)
      expect(requests).toBe(0)

      await electron!.evaluate(({ Menu }) => Menu.getApplicationMenu()!.getMenuItemById('new')!.click({}))
      await expect.poll(app.title).toBe('Untitled – Loadpath')
      await runControl(app, 'Run').waitFor()
      await page.evaluate(async (study) => {
        const { value } = await window.loadpath.invoke('start', {})
        await window.loadpath.invoke('edit', { document: value.document.id, study, dirty: true })
      }, beamStudy())
      const close = () => electron!.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close())
      await app.answer('Cancel', close)
      // The answer arrives by a timer, and a close is ignored while the question stands. This timer comes after it.
      await electron!.evaluate(() => new Promise((wake) => setTimeout(wake, 200)))
      await expect.poll(app.title).toBe('• Untitled – Loadpath')
      const saved = join(app.folder, 'kept.loadpath')
      await Promise.all([page.waitForEvent('close'), app.answer(['Save', saved], close)])
      expect(readJsonFile(saved)).toEqual(beamStudy())
    })
  },
  'electron',
)
