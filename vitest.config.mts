import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/{unit,reference,window}/**/*.test.ts'],
    // Limits only catch hangs. Speed is measured in the benchmark.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
})
