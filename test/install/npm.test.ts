// Installs into an empty project, as a user would. The git URL gives what is committed, not the working tree.
import { execFileSync } from 'node:child_process'
import { copyFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { RELEASES } from '../compatibility/releases'
import {
  beamStudy,
  bracketStudy,
  measureStl,
  PROJECT,
  readJsonFile,
  scratchFolder,
  writeStudy,
} from '../support/command-line'

const run = (folder: string, program: string, ...words: string[]) =>
  execFileSync(program, words, { cwd: folder, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] })

const SOURCES = {
  'npm pack': (folder: string) =>
    join(folder, run(PROJECT, 'npm', 'pack', '--pack-destination', folder).trim().split('\n').at(-1)!),
  'a git URL': () => `git+${pathToFileURL(PROJECT)}#${run(PROJECT, 'git', 'rev-parse', 'HEAD').trim()}`,
}

const TYPED_USE = `
import { check, InputError, run, type Study } from 'loadpath'

async function main(): Promise<void> {
  const study: Study = ${JSON.stringify(beamStudy())}
  // @ts-expect-error The types know the study's keys.
  const wrong: Study = { ...study, units: 'furlong' }
  const refused = await check(wrong).catch((error: unknown) => error instanceof InputError)
  const { result, files } = await run(study)
  const fraction: number = result.parts.beam.volumeFraction
  console.log(JSON.stringify({ refused, fraction, hasShape: files.has('beam.stl') }))
}
void main()
`

test.each(Object.keys(SOURCES))('the command line and the typed library work from %s', (source) => {
  const folder = scratchFolder()
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', SOURCES[source](folder))

  const study = writeStudy(folder, bracketStudy('node_modules/loadpath/resources/examples/wall-bracket.step'))
  run(folder, join(folder, 'node_modules/.bin/loadpath'), 'run', study, '--out', 'out')
  expect(measureStl(join(folder, 'out/bracket.stl')).isWatertight).toBe(true)
  expect(readJsonFile(folder, 'node_modules/loadpath/out/study.schema.json').properties.parts.type).toBe('array')

  for (const kind of ['m', 'c']) writeFileSync(join(folder, `use.${kind}ts`), TYPED_USE)
  const compiler = join(PROJECT, 'node_modules/typescript/bin/tsc')
  for (const release of RELEASES) copyFileSync(join(release.folder, 'program.ts'), join(folder, `${release.name}.mts`))
  const programs = ['use.mts', 'use.cts', ...RELEASES.map(({ name }) => `${name}.mts`)]
  run(folder, process.execPath, compiler, '--strict', '--module', 'nodenext', ...programs)
  for (const { name } of RELEASES) {
    const call = `import('./${name}.mjs').then(({ use }) => use(${JSON.stringify(beamStudy())}, '.')).then(String).then(console.log)`
    expect(run(folder, process.execPath, '-e', call).split(',').map(Number)).not.toContain(NaN)
  }
  for (const file of ['use.mjs', 'use.cjs']) {
    const printed = JSON.parse(run(folder, process.execPath, file))
    expect(printed).toEqual({ refused: true, fraction: expect.closeTo(0.5, 2), hasShape: true })
  }
})
