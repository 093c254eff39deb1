import type { Column } from '../../solver/core/views'
import { escapeXml } from '../../solver/formats/encoding/xml'
import { missesLimits } from '../../solver/run/types'
import { conversionFactor, formatNumber, unitLabel, type UnitSystem } from '../../solver/study/units'
import type { ComparisonRecord } from '../storage/records'

const [WIDTH, HEIGHT] = [720, 440]
const PLOT = { left: 90, right: 680, top: 40, bottom: 375 }

interface Axis {
  title: string
  values: number[]
  ticks: number[]
  place(value: number): number
}

function axisOf(column: Column, units: UnitSystem, from: number, to: number): Axis {
  const isMass = column.quantity === 'mass'
  const unit = isMass ? (units === 'in' ? 'lb' : 'kg') : unitLabel(column.quantity, units)
  const values = column.values.map((value) => (isMass ? value / conversionFactor(unit, 'mass', units) : value))
  const known = values.filter(Number.isFinite)
  const [low, high] = [Math.min(...known), Math.max(...known)]
  const span = Math.max(high - low, 1e-3 * Math.abs(high)) || 1
  const decade = 10 ** Math.floor(Math.log10(span / 6))
  const step = decade * ([1, 2, 5].find((size) => size * decade >= span / 6) ?? 10)
  const [first, last] = [Math.floor((low - 0.02 * span) / step), Math.ceil((high + 0.02 * span) / step)]
  return {
    title: unit ? `${column.name} (${unit})` : column.name,
    values,
    ticks: Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step),
    place: (value) => Math.round(10 * (from + ((to - from) * (value / step - first)) / (last - first))) / 10,
  }
}

const text = (x: number, y: number, content: string, more = ''): string =>
  `<text x="${x}" y="${y}" ${more}>${escapeXml(content)}</text>`

/** Mass against performance: the first figure that is not itself an amount of material. */
export function sweepChart(
  { table, rows }: Pick<ComparisonRecord, 'table' | 'rows'>,
  units: UnitSystem,
): string | undefined {
  const [, amount, ...others] = table.columns
  const performance = others.find(
    ({ name, quantity }) => !['mass', 'volume'].includes(quantity) && !/^volume/i.test(name),
  )
  if (!performance?.values.some(Number.isFinite)) return undefined
  const [x, y] = [axisOf(amount, units, PLOT.left, PLOT.right), axisOf(performance, units, PLOT.bottom, PLOT.top)]
  const points = rows
    .map(({ label, status }, i) => ({
      label,
      isMet: !missesLimits(status),
      x: x.place(x.values[i]),
      y: y.place(y.values[i]),
    }))
    .filter((point) => Number.isFinite(point.x + point.y))
  const line = points.filter(({ isMet }) => isMet).sort((a, b) => a.x - b.x)
  const note = `Each point is a value of ${table.columns[0].name}.${line.length < points.length ? ' Hollow: limits not met.' : ''}`
  const middle = (PLOT.top + PLOT.bottom) / 2
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13" fill="#1f2933">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    ...x.ticks.map((tick) => `<path d="M${x.place(tick)} ${PLOT.top}V${PLOT.bottom}" stroke="#e1e5ea"/>`),
    ...y.ticks.map((tick) => `<path d="M${PLOT.left} ${y.place(tick)}H${PLOT.right}" stroke="#e1e5ea"/>`),
    ...x.ticks.map((tick) => text(x.place(tick), PLOT.bottom + 20, formatNumber(tick, 6), 'text-anchor="middle"')),
    ...y.ticks.map((tick) => text(PLOT.left - 8, y.place(tick) + 4, formatNumber(tick, 6), 'text-anchor="end"')),
    text((PLOT.left + PLOT.right) / 2, HEIGHT - 16, x.title, 'text-anchor="middle"'),
    text(20, middle, y.title, `text-anchor="middle" transform="rotate(-90 20 ${middle})"`),
    text(PLOT.left, 24, note, 'fill="#616e7c"'),
    `<polyline points="${line.map((point) => `${point.x},${point.y}`).join(' ')}" fill="none" stroke="#2563eb" stroke-width="2"/>`,
    ...points.flatMap((point) => [
      `<circle cx="${point.x}" cy="${point.y}" r="4.5" stroke-width="2" ${point.isMet ? 'fill="#2563eb"' : 'fill="white" stroke="#c2410c"'}/>`,
      text(point.x + 8, point.y - 8, point.label),
    ]),
    '</svg>\n',
  ].join('\n')
}
