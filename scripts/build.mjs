// node scripts/build.mjs [node] [window] [types]: builds the named parts, or all, unless they are up to date.
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { join } from 'node:path'

const SETTINGS = ['package.json', 'package-lock.json', 'electron.vite.config.ts', 'tsconfig.json', 'scripts']
const node = (words, stdio = 'inherit') => execFileSync(process.execPath, words, { stdio, maxBuffer: 1 << 26 })

async function bundle(...targets) {
  process.env.NODE_ENV = 'production'
  const [{ resolveConfig }, { build }] = await Promise.all([import('electron-vite'), import('vite')])
  const { config } = await resolveConfig({ logLevel: 'warn' }, 'build', 'production')
  for (const target of targets) await build(config[target])
}

const PARTS = {
  node: {
    sources: ['solver', 'main'],
    output: 'out/main/cli.js',
    async build() {
      await bundle('main')
      fs.copyFileSync('node_modules/manifold-3d/manifold.wasm', 'out/main/manifold.wasm')
      fs.chmodSync('out/main/cli.js', 0o755)
    },
  },
  window: {
    sources: ['solver', 'main', 'renderer', 'resources'],
    output: 'out/renderer/index.html',
    build: () => bundle('preload', 'renderer'),
  },
  types: {
    sources: ['solver', 'tsconfig.types.json'],
    output: 'out/types/index.d.ts',
    build() {
      fs.rmSync('out/types', { recursive: true, force: true })
      node(['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'])
    },
  },
}

function stampOf(sources) {
  const hash = createHash('sha256')
  const add = (path) => {
    const status = fs.statSync(path, { throwIfNoEntry: false })
    if (status?.isDirectory()) fs.readdirSync(path).forEach((name) => add(join(path, name)))
    else if (status) hash.update(path).update(fs.readFileSync(path))
  }
  sources.forEach(add)
  return hash.digest('hex')
}

async function update(name) {
  const { sources, output, build } = PARTS[name]
  const [stamp, record] = [stampOf([...SETTINGS, ...sources]), `out/.build/${name}`]
  if (fs.existsSync(output) && fs.existsSync(record) && fs.readFileSync(record, 'utf8') === stamp) return
  console.error(`Building ${name}…`)
  fs.rmSync(record, { force: true })
  await build()
  fs.mkdirSync('out/.build', { recursive: true })
  fs.writeFileSync(record, stamp)
}

const chosen = process.argv.slice(2)
node(['scripts/build-kernels.mjs'], ['ignore', 2, 2])
for (const name of chosen.length > 0 ? chosen : Object.keys(PARTS)) await update(name)
if (chosen.length === 0) {
  fs.writeFileSync('out/study.schema.json', node(['out/main/cli.js', 'schema'], 'pipe'))
  const { writeLicenses } = await import('./licenses.mjs')
  writeLicenses('out/THIRD-PARTY-LICENSES.txt')
}
