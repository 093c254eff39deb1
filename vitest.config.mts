import { availableParallelism } from 'node:os'
import { defineConfig } from 'vitest/config'
import type { Reporter } from 'vitest/node'

/** CI installs every tool that a test needs, so a test that skips there has found a fault. */
const refuseSkips: Reporter = {
  onTestRunEnd(modules) {
    for (const test of modules.flatMap((module) => [...module.children.allTests('skipped')])) {
      console.error(`Skipped in CI: ${test.fullName}`)
      process.exitCode = 1
    }
  },
}

export default defineConfig(({ mode }) => ({
  test: {
    include: [
      mode === 'install'
        ? 'test/install/*.test.ts'
        : 'test/{solver,main,renderer,verification,compatibility,window}/**/*.test.ts',
    ],
    maxWorkers: Math.max(2, availableParallelism() >> 1),
    // A worker keeps its modules, so the solver is loaded and compiled once and not for each file.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    // Limits only catch hangs. Speed is measured in the benchmark.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 90_000, interval: 100 } },
    ...(process.env.CI && { reporters: ['default', refuseSkips] }),
  },
}))
