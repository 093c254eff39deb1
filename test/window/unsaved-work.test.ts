import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { designerAt } from './designer'
import { describeWindow, launchWindow, temporaryFolder } from './harness'

/** Whether the program has put some text aside among its own files. */
const isAutosaved = (folder: string, text: string) =>
  readdirSync(join(folder, '.loadpath'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.json'))
    .some((name) => readFileSync(join(folder, '.loadpath', name), 'utf8').includes(text))

describeWindow('unsaved work', () => {
  test('is undone, saved, reopened, and recovered after a kill', async () => {
    const folder = temporaryFolder()
    const file = join(folder, 'block.study.json')
    const savedSize = () => JSON.parse(readFileSync(file, 'utf8')).parts[0].elementSize
    let app = await launchWindow({ folder })
    try {
      const { keyboard } = app.page
      const first = designerAt(app.page)
      await first.press('Start from a block')
      await first.select(/^block/)
      for (const key of ['ArrowDown', 'Enter']) await keyboard.press(key)
      await keyboard.type('8\n')
      await first.type('Element size', '0.25 in')
      await keyboard.press('ControlOrMeta+Z')
      expect(await first.tree()).toContain('Mesh 8 mm')
      await keyboard.press('ControlOrMeta+Shift+Z')
      expect(await first.tree()).toContain('Mesh 0.25 in')

      await first.select(/^Volume fraction/)
      await keyboard.press('Delete')
      expect(await first.tree()).not.toContain('Volume fraction ≤ 30 %')
      await first.press('Undo')
      expect(await first.tree()).toContain('Volume fraction ≤ 30 %')

      await app.answer(file, () => keyboard.press('ControlOrMeta+S'))
      await first.find('heading', 'block').waitFor()
      expect(savedSize()).toBe('0.25 in')

      await first.select(/^Mesh/)
      await first.type('Element size', '7')
      await app.answer(null, () => first.choose('Menu', 'Close Study'))
      expect(await first.tree()).toContain('Mesh 7 mm')
      await app.answer('Don’t Save', () => first.choose('Menu', 'Close Study'))
      await app.answer(file, () => first.press('Open a study…'))
      await first.select('Mesh 0.25 in')

      await first.type('Element size', '0.5 cm')
      await expect.poll(() => isAutosaved(folder, '0.5 cm'), { timeout: 60_000, interval: 500 }).toBe(true)
      expect(app.errors).toEqual([])
      await app.kill()

      app = await launchWindow({ folder })
      const second = designerAt(app.page)
      await second.press('Recover block')
      await second.select('Mesh 0.5 cm')
      expect(savedSize()).toBe('0.25 in')
      await second.press('Save')
      await expect.poll(savedSize, { timeout: 60_000 }).toBe('0.5 cm')
      expect(app.errors).toEqual([])
    } finally {
      await app.close()
    }
  })
})
