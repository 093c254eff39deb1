// npm start [-- FILE]: opens the program, in a browser where Electron cannot run.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { dirname, resolve } from 'node:path'
import { downloadElectron, findElectron, rootSwitches } from './find-electron.mjs'

/** An Electron that fails sooner than this never showed a window. */
const START_MILLISECONDS = 10_000
const file = process.argv[2] && resolve(process.env.INIT_CWD ?? '.', process.argv[2])
const example = file ? [] : ['--example=bracket']

async function run(program, words) {
  // Editors that are built on Electron set this in their terminals.
  const child = spawn(program, words, { stdio: 'inherit', env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined } })
  let wasStopped = false
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => (wasStopped = child.kill(signal)))
  const [code] = await once(child, 'exit').catch(() => [1])
  return wasStopped ? 0 : (code ?? 1)
}

/** Gives the reason if Electron cannot be used. */
async function startElectron() {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) return 'There is no display'
  const electron = findElectron() ?? downloadElectron()
  if (!electron) return 'Electron could not be downloaded'
  const started = performance.now()
  process.exitCode = await run(electron, ['.', ...rootSwitches(), ...example, ...(file ? [file] : [])])
  return process.exitCode !== 0 && performance.now() - started < START_MILLISECONDS && 'Electron did not start'
}

const obstacle = await startElectron()
if (obstacle) {
  console.log(`${obstacle}, so the same window is offered to a browser, by "loadpath serve".`)
  process.exitCode = await run(process.execPath, ['out/main/cli.js', 'serve', file ? dirname(file) : '.', ...example])
}
