import { afterEach, expect, test, vi } from 'vitest'
import { ProgressView } from '../../main/commands/progress'

afterEach(() => vi.unstubAllEnvs())

/** A run of a minute, with a warning that comes twice. */
function watch(output) {
  vi.stubEnv('TERM', 'xterm')
  const written: string[] = []
  let now = 0
  const view = new ProgressView(false, { ...output, write: (text) => written.push(text) }, () => now)
  for (let second = 0; second < 60; second++, now += 1000) {
    view.onEvent({ type: 'progress', stage: 'Optimizing', fraction: second / 60, secondsLeft: 60 - second })
    if (second % 30 === 5) view.onEvent({ type: 'warning', message: 'Part "\x1b[2J" is thin.' })
  }
  view.end()
  return written
}

test('a terminal gets one bar, with the time left, that fits its width', () => {
  const written = watch({ isTTY: true, columns: 50 })
  expect(written).toContain('\r\x1b[K████████████░░░░░░░░░░░░  50%  about 30 s left  O')
  expect(written.filter((text) => text.includes('\n'))).toHaveLength(1)
  expect(written.at(-1)).toBe('\r\x1b[K')
})

test('a log gets a plain line every ten seconds, and no control characters from a name', () => {
  const written = watch({})
  expect(written.slice(0, 2)).toEqual(['warning: Part " [2J" is thin.\n', ' 16%  about 50 s left  Optimizing\n'])
  expect(written).toHaveLength(6)
})
