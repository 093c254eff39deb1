// What a designer does with the mouse and the keyboard, by the names that the window shows.
import { readFileSync } from 'node:fs'
import type { Page } from 'playwright-core'

type Name = string | RegExp

export function designerAt(page: Page) {
  const find = (role: Parameters<Page['getByRole']>[0], name: Name) =>
    page.getByRole(role, { name, exact: true }).first()
  const press = (name: Name) => find('button', name).click()
  return {
    find,
    press,
    select: (name: Name) => find('treeitem', name).click(),
    tree: async () => (await page.getByRole('treeitem').allInnerTexts()).map((row) => row.replace(/\s+/g, ' ').trim()),
    async choose(menu: Name, item: Name) {
      await press(menu)
      await find('menuitem', item).click()
    },
    async type(field: Name, text: string) {
      await find('textbox', field).click()
      await page.keyboard.press('ControlOrMeta+A')
      await page.keyboard.insertText(text)
      await page.keyboard.press('Enter')
    },
  }
}

/** Read without the program's own code. In a watertight solid, every edge is run once in each direction. */
export function inspectStl(path: string) {
  const bytes = readFileSync(path)
  const edges = new Map<string, number>()
  const points: number[][] = []
  let volume = 0
  for (let triangle = 0; triangle < bytes.readUInt32LE(80); triangle++) {
    const [a, b, c] = [1, 2, 3].map((corner) =>
      [0, 1, 2].map((axis) => bytes.readFloatLE(84 + 50 * triangle + 12 * corner + 4 * axis)),
    )
    for (const edge of [`${a} ${b}`, `${b} ${c}`, `${c} ${a}`]) edges.set(edge, (edges.get(edge) ?? 0) + 1)
    volume +=
      [0, 1, 2].reduce(
        (sum, i) => sum + a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]),
        0,
      ) / 6
    points.push(a, b, c)
  }
  const unpaired = [...edges].filter(([edge, count]) => count !== 1 || !edges.has(edge.split(' ').reverse().join(' ')))
  return { volume, points, unpairedEdges: unpaired.length }
}
