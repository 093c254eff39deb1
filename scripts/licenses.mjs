// Gathers the licence of every package that is shipped, from what the bundles really hold.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const RECORDS = 'out/.build/packages'
const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'))

/** A Vite plugin that records the folders of the packages in a bundle. */
export function collectLicenses(bundle) {
  return {
    name: 'collect-licenses',
    generateBundle(_options, files) {
      const chunks = Object.values(files).filter((file) => file.type === 'chunk')
      const ids = chunks.flatMap((chunk) => chunk.moduleIds)
      const folders = ids.flatMap((id) => /node_modules\/(?:.*node_modules\/)?(?:@[^/]+\/)?[^/]+/.exec(id) ?? [])
      const entry = chunks.find((chunk) => chunk.isEntry).name
      mkdirSync(RECORDS, { recursive: true })
      writeFileSync(join(RECORDS, `${bundle}-${entry}.json`), JSON.stringify([...new Set(folders)]))
    },
  }
}

function notice(folder) {
  const { name, version, license } = readJson(join(folder, 'package.json'))
  const texts = [folder, join(folder, 'dist')]
    .filter((place) => existsSync(place))
    .flatMap((place) => readdirSync(place).map((file) => ({ file, path: join(place, file) })))
    .filter(({ file }) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map(({ path }) => readFileSync(path, 'utf8').trim())
  return [`${name} ${version} (${license})`, ...new Set(texts)].join('\n\n')
}

const PREFACE = `Loadpath includes the following packages.

occt-import-js, which holds Open CASCADE Technology, is under the GNU LGPL 2.1. It is not bundled or changed: it lies in
node_modules/occt-import-js, where you may replace it with your own build. Its source is at
https://github.com/kovacsv/occt-import-js.

The licences of Electron and Chromium lie beside the program, in LICENSE.electron.txt and LICENSES.chromium.html.`

export function writeLicenses(file) {
  const bundled = readdirSync(RECORDS).flatMap((record) => readJson(join(RECORDS, record)))
  const installed = Object.keys(readJson('package.json').dependencies).map((name) => `node_modules/${name}`)
  const notices = [...new Set([...bundled, ...installed])].sort().map(notice)
  writeFileSync(file, `${[PREFACE, ...notices].join(`\n\n${'-'.repeat(100)}\n\n`)}\n`)
}
