// npm run verify: runs the verification cases with the built library, and writes their figures into docs/verification.md.
import { readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { isDeepStrictEqual } from 'node:util'
import { format } from 'prettier'
import { createServer } from 'vite'
import { analyzer, CASES, CELL_REFINEMENTS, CLOSELY, observedOrder, RAINFLOW, REFINEMENTS, VERIFIED } from './cases.mjs'

const PAGE = fileURLToPath(new URL('../../docs/verification.md', import.meta.url))
const { run } = createRequire(import.meta.url)('../../out/main/library.js')
const onGrid = analyzer(run, { verification: false })
const failures = []

const figure = (value) => String(Number(value.toPrecision(5)))
const size = (fraction) =>
  Math.abs(fraction) < 1e-8
    ? '0%'
    : `${Number((100 * Math.abs(fraction)).toPrecision(2))
        .toFixed(8)
        .replace(/\.?0+$/, '')}%`
const percent = (fraction) => `${Math.abs(fraction) < 1e-8 ? '' : fraction > 0 ? '+' : '−'}${size(fraction)}`
const table = (head, rows) => [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')

/** For each quantity: its value, its true error and the estimated one. */
async function verify({ quantities, sizes, measure }, changes) {
  const results = []
  const values = await measure(
    analyzer(run, changes, (result) => results.push(result)),
    sizes[0],
  )
  return quantities.map(([, reference, label], i) => {
    const { value, error } = (results[i] ?? results[0]).verification.figures.find((each) => each.label === label)
    return { value: values[i], error: values[i] / reference - 1, estimate: error / value }
  })
}

const benchmarks = []
for (const each of CASES) {
  const { name, quantities, sizes, within, measure } = each
  const [usual, close, grid] = [
    await verify(each, {}),
    await verify(each, CLOSELY),
    await measure(onGrid, sizes.at(-1)),
  ]
  quantities.forEach(([quantity, reference], i) => {
    if (!(Math.abs(close[i].error) <= VERIFIED && Math.abs(grid[i] / reference - 1) <= within)) failures.push(name)
    const errors = [usual[i], close[i]].map(({ error, estimate }) => `${percent(error)} (${size(estimate)})`)
    benchmarks.push([
      i === 0 ? name : '',
      quantity,
      figure(reference),
      sizes[0],
      ...errors,
      `${percent(grid[i] / reference - 1)} at ${sizes.at(-1)}`,
    ])
  })
}

const counts = await RAINFLOW.measure(onGrid)
if (!isDeepStrictEqual(counts, RAINFLOW.reference)) failures.push('Rainflow')
const ranges = Object.keys({ ...RAINFLOW.reference, ...counts })

// Even refinement is no setting of a study, so it takes the solver's own source.
const sources = await createServer({
  configFile: false,
  logLevel: 'warn',
  server: { middlewareMode: true, ws: false, watch: null },
  optimizeDeps: { noDiscovery: true },
})
const { onUniformCells } = await sources.ssrLoadModule('/test/support/finite-cells.ts')
const refinements = []
for (const [cases, solver] of [
  [CELL_REFINEMENTS, onUniformCells],
  [REFINEMENTS, onGrid],
])
  for (const { name, reference, sizes, order, measure } of cases) {
    const errors = []
    for (const size of sizes) errors.push((await measure(solver, size)) / reference - 1)
    const observed = observedOrder(sizes, errors)
    if (!(observed >= order)) failures.push(name)
    refinements.push([name, sizes.join(', '), errors.map(percent).join(', '), observed.toFixed(2)])
  }
await sources.close()

const tables = {
  benchmarks: table(
    ['Case', 'Quantity', 'Reference', 'Element size', 'By default', 'Closely', 'On the grid'],
    benchmarks,
  ),
  rainflow: table(
    ['Range', 'Reference cycles', 'Result'],
    ranges.map((range) => [range, RAINFLOW.reference[range] ?? 0, counts[range] ?? 0]),
  ),
  convergence: table(['Case', 'Cell sizes', 'Errors', 'Order'], refinements),
}
const page = readFileSync(PAGE, 'utf8').replace(
  /<!-- (\w+) -->\n\n(\|.*\n)*/g,
  (_, name) => `<!-- ${name} -->\n\n${tables[name]}\n`,
)
writeFileSync(PAGE, await format(page, { parser: 'markdown' }))
console.log(failures.length > 0 ? `Out of tolerance: ${[...new Set(failures)].join('; ')}` : `Wrote ${PAGE}`)
process.exitCode = failures.length > 0 ? 1 : 0
