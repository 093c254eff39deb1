// npm run verify: runs the verification cases with the built library, and writes docs/verification.md.
import { writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { isDeepStrictEqual } from 'node:util'
import { format } from 'prettier'
import { analyzer, CASES, observedOrder, RAINFLOW, REFINEMENTS } from './cases.mjs'

const PAGE = fileURLToPath(new URL('../../docs/verification.md', import.meta.url))
const analyze = analyzer(createRequire(import.meta.url)('../../out/main/library.js').run)
const failures = []

const figure = (value) => String(Number(value.toPrecision(5)))
const percent = (fraction) => `${fraction > 0 ? '+' : ''}${Number((100 * fraction).toPrecision(2))}%`
const table = (head, rows) => [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')

const results = []
for (const { name, quantities, sizes, within, measure } of CASES) {
  for (const size of sizes) {
    const values = await measure(analyze, size)
    quantities.forEach(([quantity, reference], i) => {
      const error = values[i] / reference - 1
      if (size === sizes.at(-1) && !(Math.abs(error) <= within)) failures.push(name)
      const first = size === sizes[0] && i === 0
      results.push([first ? name : '', quantity, size, figure(reference), figure(values[i]), percent(error)])
    })
  }
}

const counts = await RAINFLOW.measure(analyze)
if (!isDeepStrictEqual(counts, RAINFLOW.reference)) failures.push('Rainflow')
const ranges = Object.keys({ ...RAINFLOW.reference, ...counts })
const cycles = ranges.map((range) => [RAINFLOW.reference[range] ?? 0, counts[range] ?? 0])

const refinements = []
for (const { name, reference, sizes, order, measure } of REFINEMENTS) {
  const errors = []
  for (const size of sizes) errors.push((await measure(analyze, size)) / reference - 1)
  const observed = observedOrder(sizes, errors)
  if (!(observed >= order)) failures.push(name)
  refinements.push([name, figure(reference), sizes.join(', '), errors.map(percent).join(', '), observed.toFixed(2)])
}

const page = `# Verification

\`npm run verify\` writes this page. It runs the studies in \`test/verification\` through the library, and fails if a case
misses its tolerance at its finest element size. Lengths are in mm. References are the NAFEMS target values or closed forms.

## Benchmarks

${table(['Case', 'Quantity', 'Element size', 'Reference', 'Result', 'Error'], results)}

Stresses here are [recovered on the true surface](analyses.md#stress). The curvature of the boundary sets the element size
that they need: the tightest radius is 500 in LE1 and LE10. The Euler column is too stiff because it is six bricks thick.

## Rainflow counting

The example of ASTM E1049 is the history ${RAINFLOW.history.join(', ')}. It is run as a fatigue analysis with
\`"counting": "once"\`.

${table(
  ['Range', 'Reference cycles', 'Result', 'Error'],
  cycles.map(([reference, result], i) => [ranges[i], reference, result, result - reference]),
)}

## Convergence

The order is the slope of the error against the element size, on logarithmic axes. Bilinear and trilinear elements give
order 2 in energy and frequency. Where the grid cuts a boundary, weighting elements by their volume fraction guarantees only order 1.

${table(['Case', 'Reference', 'Element sizes', 'Errors', 'Order'], refinements)}
`
writeFileSync(PAGE, await format(page, { parser: 'markdown' }))
console.log(failures.length > 0 ? `Out of tolerance: ${[...new Set(failures)].join('; ')}` : `Wrote ${PAGE}`)
process.exitCode = failures.length > 0 ? 1 : 0
