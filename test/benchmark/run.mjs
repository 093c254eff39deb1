// npm run bench -- [NAME | STUDY.json]… [--profile] [--list]
// A benchmark is a file NAME.bench.mjs here, which exports `description`, `run()` and, to run only when named, `long`.
import { existsSync, readdirSync } from 'node:fs'
import { cpus, totalmem } from 'node:os'
import { parseArgs } from 'node:util'
import { profileStudy, runStudy } from './support/measure.mjs'

const SUFFIX = '.bench.mjs'
const { values: flags, positionals: chosen } = parseArgs({
  allowPositionals: true,
  options: { list: { type: 'boolean' }, profile: { type: 'boolean' } },
})
const benchmarks = new Map()
for (const file of readdirSync(new URL('.', import.meta.url)).sort())
  if (file.endsWith(SUFFIX)) benchmarks.set(file.slice(0, -SUFFIX.length), await import(`./${file}`))

const unknown = chosen.find((name) => !benchmarks.has(name) && !(name.endsWith('.json') && existsSync(name)))
if (flags.list || unknown) {
  if (unknown) console.error(`"${unknown}" is neither a study file nor one of these benchmarks:`)
  for (const [name, { description, long }] of benchmarks)
    console.log(`${name.padEnd(21)}${description}${long ? ' (only when named)' : ''}`)
  process.exit(unknown ? 2 : 0)
}

console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}`,
)
for (const name of chosen.length > 0 ? chosen : [...benchmarks.keys()].filter((each) => !benchmarks.get(each).long)) {
  const benchmark = benchmarks.get(name)
  console.log(`\n${name}${benchmark ? `: ${benchmark.description}` : ''}`)
  try {
    if (benchmark) await benchmark.run()
    else (flags.profile ? profileStudy : runStudy)('run', name)
  } catch (error) {
    console.error(`  failed: ${error.message}`)
    process.exitCode = 1
  }
}
