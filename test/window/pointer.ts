// Points at the model as a user would: by looking where a place is drawn, and moving the mouse there.
import type { Page } from 'playwright-core'
import { project } from '../../renderer/viewport/drawing/camera'
import { toVec3 } from '../../solver/core/vector'

/** Waits until the viewport has loaded and drawn all that it was asked to. It never does while something plays. */
export async function settled(page: Page) {
  await page.locator('.viewport canvas').first().waitFor()
  for (let round = 0; round < 2; round++) {
    await page.evaluate(() => new Promise(requestAnimationFrame))
    await page.locator('.viewport[aria-busy=true], .viewport [aria-busy=true]').first().waitFor({ state: 'detached' })
  }
}

/** In the page's pixels. */
export async function screenPoint(page: Page, point: number[]) {
  await settled(page)
  const canvas = page.locator('.viewport canvas').first()
  const { camera, size } = JSON.parse((await canvas.getAttribute('data-camera'))!)
  const [x, y] = project(camera, size, toVec3(point))
  const box = (await canvas.boundingBox())!
  return { x: box.x + x, y: box.y + y }
}

export async function clickPoint(page: Page, point: number[]) {
  const { x, y } = await screenPoint(page, point)
  await page.mouse.click(x, y)
}
