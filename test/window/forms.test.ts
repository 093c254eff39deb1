import { expect, test } from 'vitest'
import { designerAt } from './designer'
import { describeWindow, launchWindow } from './harness'

/** Runs in the page, where a round costs little: every entry of every plus menu is added, looked at and undone. */
async function tryEveryAddition() {
  const all = (selector: string) => [...document.querySelectorAll<HTMLElement>(selector)]
  const click = async (element: HTMLElement) => {
    element.click()
    await new Promise((wake) => setTimeout(wake))
  }
  const rows = () => all('[role=treeitem]').length
  const found = { added: [] as string[], empty: [] as string[], unnamed: [] as string[] }
  const before = rows()
  for (const name of all('nav [aria-label^="Add to"]').map((button) => button.ariaLabel)) {
    for (let index = 0, count = 1; index < count; index++) {
      await click(all(`nav [aria-label="${name}"]`)[0])
      const items = all('dialog[open] [role=menuitem]')
      const label = String(items[index].ariaLabel)
      count = items.length
      // Those with an ellipsis show a file dialog.
      await click(label.endsWith('…') ? all('dialog[open]')[0] : items[index])
      if (rows() === before) continue
      for (const fold of all('aside [aria-expanded=false]:not([aria-haspopup])')) await click(fold)
      const controls = all('aside .fields :is(input, select, textarea, button)') as HTMLInputElement[]
      const nameOf = (control: HTMLInputElement) =>
        control.ariaLabel || control.labels?.[0]?.innerText || control.innerText
      found.added.push(label)
      if (controls.length === 0) found.empty.push(label)
      if (!controls.every(nameOf)) found.unnamed.push(label)
      await click(all('[aria-label=Undo]')[0])
    }
  }
  return found
}

describeWindow('the forms', () => {
  test('open for everything that can be added, and every control has a name', async () => {
    const app = await launchWindow()
    const { page } = app
    const { press, choose, find } = designerAt(page)
    try {
      await press('Start from a block')
      await find('treeitem', 'block').waitFor()
      const ofPart = await page.evaluate(tryEveryAddition)
      expect(ofPart).toMatchObject({ empty: [], unnamed: [] })
      expect(ofPart.added).toEqual(
        expect.arrayContaining(['Sphere', 'Pin', 'Rotation', 'Buckling', 'Connection', 'Safety factor', 'Milling']),
      )

      await choose('Add to Geometry', 'Mechanism')
      for (const x of ['0', '50']) {
        await find('textbox', 'X of the point').fill(x)
        await page.keyboard.press('Enter')
      }
      await press('Done')
      const ofMechanism = await page.evaluate(tryEveryAddition)
      expect(ofMechanism).toMatchObject({ empty: [], unnamed: [] })
      expect(ofMechanism.added).toEqual(
        expect.arrayContaining(['Universal joint', 'Bushing', 'Trajectory', 'Peak deflection']),
      )
      expect(app.errors).toEqual([])
    } finally {
      await app.close()
    }
  })
})
