import { spawnSync } from 'node:child_process'

/** Skips a test that needs a program which is not installed. In CI, that is a failure. */
export function requireProgram(context, program, debianPackage) {
  if (!spawnSync(program, ['-v']).error) return
  const reason = `${program} is not installed (Debian package ${debianPackage})`
  if (process.env.CI === 'true') throw new Error(reason)
  console.warn(`Skipped "${context.task.name}": ${reason}.`)
  context.skip(reason)
}
