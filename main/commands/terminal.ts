export const EXIT_CODES = { failed: 1, input: 2, infeasible: 3, cancelled: 130 } as const

/** Names come from files, and must not be able to steer the terminal. */
export const plainText = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, ' ')

export const print = (text: string): void => void process.stdout.write(`${plainText(text)}\n`)
export const printError = (text: string): void => void process.stderr.write(`${plainText(text)}\n`)
export const printWarning = (text: string): void => printError(`warning: ${text}`)

export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`
  const whole = Math.round(seconds)
  if (whole < 60) return `${whole} s`
  const minutes = Math.floor(whole / 60)
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`
}

/** Rows as lines, with the columns lined up. */
export function alignColumns(rows: string[][]): string {
  const widths: number[] = []
  for (const row of rows)
    row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, row.length > 1 ? cell.length : 0)))
  return rows
    .map((row) =>
      row
        .map((cell, i) => cell.padEnd(widths[i]))
        .join('   ')
        .trimEnd(),
    )
    .join('\n')
}
