// Compiles solver/kernels/assembly to WebAssembly and embeds it in solver/kernels/generated/binary.ts, when that is stale.
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { unrolledSources } from '../solver/kernels/generator/index.mjs'

const root = join(dirname(fileURLToPath(import.meta.url)), '..')
const folder = join(root, 'solver/kernels/assembly')
const target = join(root, 'solver/kernels/generated/binary.ts')
const FLAGS = [
  ...[
    '-O3',
    '--debug',
    '--noAssert',
    '--runtime',
    'stub',
    '--use',
    'abort=',
    '--enable',
    'simd,threads',
    '--disableWarning',
    '112',
  ],
  ...['--importMemory', '--noExportMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
]

/** A kernel is an exported function whose first parameter is `task`. */
function indexOf(sources) {
  const exportsOf = ([file, text]) =>
    [...text.matchAll(/export function (\w+)\(\s*_?task:/g)].map(
      ([, name]) => `export { ${name} } from './${file.slice(0, -3)}'`,
    )
  return Object.entries(sources).flatMap(exportsOf).join('\n')
}

async function compile(sources) {
  const { default: asc } = await import('assemblyscript/asc')
  let binary
  const { error, stderr } = await asc.main(['index.ts', '--outFile', 'kernels.wasm', ...FLAGS], {
    readFile: (name) => sources[name.replace(/^\.\//, '')] ?? null,
    writeFile: (_name, contents) => void (binary = contents),
    listFiles: () => [],
  })
  if (error) throw new Error(`The kernels did not compile.\n${stderr.toString()}`)
  const names = WebAssembly.Module.exports(new WebAssembly.Module(binary)).map(({ name }) => `'${name}'`)
  return [
    `export type KernelName = ${names.join(' | ')}`,
    `export const KERNEL_BINARY: string = '${Buffer.from(binary).toString('base64')}'\n`,
  ].join('\n')
}

// Another build may be reading the file.
function writeWhole(path, text) {
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(`${path}.${process.pid}`, text)
  renameSync(`${path}.${process.pid}`, path)
}

const sources = unrolledSources()
for (const name of readdirSync(folder).sort()) sources[name] = readFileSync(join(folder, name), 'utf8')
sources['index.ts'] = indexOf(sources)
const compiler = JSON.parse(readFileSync(join(root, 'node_modules/assemblyscript/package.json'), 'utf8')).version
const hash = createHash('sha256')
  .update(JSON.stringify([sources, FLAGS, compiler]))
  .digest('hex')
const heading = `// Built by scripts/build-kernels.mjs from sources ${hash}\n`

if (!existsSync(target) || !readFileSync(target, 'utf8').startsWith(heading)) {
  const cached = join(root, 'node_modules/.cache/loadpath-kernels', hash)
  if (!existsSync(cached)) writeWhole(cached, heading + (await compile(sources)))
  writeWhole(target, readFileSync(cached, 'utf8'))
}
