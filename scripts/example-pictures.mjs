// Draws the pictures of the start screen: node scripts/example-pictures.mjs [EXAMPLE…]
// It needs `npm run build:window` and a display. An example is solved only if results/<example> holds no run of it.
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { _electron } from 'playwright-core'
import { findElectron, rootSwitches } from './find-electron.mjs'

const PROJECT = resolve(import.meta.dirname, '..')
const EXAMPLES = join(PROJECT, 'resources/examples')
const ENDING = '.study.json'
const SIZE = { width: 330, height: 200, margin: 14 }

function solve(name) {
  const folder = join(PROJECT, 'results', name)
  const words = [join(PROJECT, 'out/main/cli.js'), 'run', join(EXAMPLES, name + ENDING), '--out', folder]
  if (!existsSync(join(folder, 'run.lprun'))) execFileSync(process.execPath, words, { stdio: 'inherit' })
  return join(folder, 'run.lprun')
}

/** Runs in Electron. Crops a picture to what is drawn on it, and centres that on a clear ground of the given size. */
function thumbnail({ nativeImage }, { file, width, height, margin }) {
  const image = nativeImage.createFromPath(file)
  const [pixels, across] = [image.toBitmap(), image.getSize().width]
  let [left, right, top, bottom] = [Infinity, 0, Infinity, 0]
  for (let at = 0; at < pixels.length / 4; at++) {
    if (pixels[4 * at + 3] === 0) continue
    const [x, y] = [at % across, Math.floor(at / across)]
    ;[left, right, top, bottom] = [Math.min(left, x), Math.max(right, x + 1), Math.min(top, y), y + 1]
  }
  const factor = Math.min((width - 2 * margin) / (right - left), (height - 2 * margin) / (bottom - top))
  const size = { width: Math.round(factor * (right - left)), height: Math.round(factor * (bottom - top)) }
  const small = image
    .crop({ x: left, y: top, width: right - left, height: bottom - top })
    .resize(size)
    .toBitmap()
  const framed = Buffer.alloc(4 * width * height)
  const first = ((height - size.height) >> 1) * width + ((width - size.width) >> 1)
  for (let row = 0; row < size.height; row++) {
    small.copy(framed, 4 * (first + row * width), 4 * row * size.width, 4 * (row + 1) * size.width)
  }
  return nativeImage.createFromBitmap(framed, { width, height }).toPNG().toString('base64')
}

async function photograph(electron, page, run, file) {
  await electron.evaluate(
    ({ dialog }, [run, file]) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [run] })
      dialog.showSaveDialog = async () => ({ canceled: false, filePath: file })
      dialog.showMessageBox = async (_, { buttons }) => ({ response: buttons.indexOf('Don’t Save') })
    },
    [run, file],
  )
  await page.getByRole('button', { name: 'Open a study…' }).click()
  await page.getByRole('treeitem', { name: /^Result/ }).click()
  await page.getByRole('application', { name: 'Result' }).waitFor()
  if (await page.getByRole('button', { name: 'Export STL' }).isVisible()) {
    // A mechanism opens on its motion, whose stress would hide its shape at this size.
    const fields = page.getByRole('combobox', { name: 'Field to show' })
    if (await fields.isVisible()) await fields.selectOption({ label: 'No colours' })
    const deformed = page.getByRole('button', { name: 'Deformed shape', pressed: true })
    if (await deformed.isVisible()) await deformed.click()
    const timeline = page.getByRole('slider', { name: 'Timeline' })
    if (await timeline.isVisible()) await timeline.fill(String(Math.round(0.6 * (await timeline.getAttribute('max')))))
  }
  const playing = page.getByRole('button', { name: 'Stop playing' })
  if (await playing.isVisible()) await playing.click()
  await page.locator('.viewport[aria-busy=false]').waitFor()
  await page.getByRole('button', { name: 'Save a picture' }).click()
  while (!existsSync(file)) await page.waitForTimeout(100)
  await page.keyboard.press('ControlOrMeta+W')
}

const all = readdirSync(EXAMPLES).flatMap((file) => (file.endsWith(ENDING) ? file.slice(0, -ENDING.length) : []))
const runs = (process.argv.length > 2 ? process.argv.slice(2) : all).map((name) => [name, solve(name)])
const scratch = mkdtempSync(join(tmpdir(), 'loadpath-pictures-'))
// Drawn in software, so that they come out the same on any computer.
const drawing = ['--use-gl=angle', '--use-angle=swiftshader', '--ignore-gpu-blocklist', '--enable-unsafe-swiftshader']
const electron = await _electron.launch({
  executablePath: findElectron(),
  args: [PROJECT, `--user-data-dir=${scratch}`, ...rootSwitches(), ...drawing],
})
try {
  const page = await electron.firstWindow()
  page.setDefaultTimeout(120_000)
  for (const [name, run] of runs) {
    const file = join(scratch, `${name}.png`)
    await photograph(electron, page, run, file)
    writeFileSync(join(EXAMPLES, `${name}.png`), await electron.evaluate(thumbnail, { file, ...SIZE }), 'base64')
    console.log(`Drew ${name}.png`)
  }
} finally {
  const ended = once(electron.process(), 'exit')
  electron.process().kill('SIGKILL')
  await ended
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 })
}
