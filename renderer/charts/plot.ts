import uPlot from 'uplot'
import { formatNumber } from '../../solver/study/units'
import type { Theme } from '../app/app-store'
import type { Chart } from './chart'
import { seriesColor, STYLES } from './styles'

export const plotData = ({ across, series }: Chart): uPlot.AlignedData => [
  across.values,
  ...series.map(({ values }) => values),
]

/** Takes in the limits, and does not blow round-off up into hills. */
function verticalRange({ limits, logarithmic }: Chart, least: number | null, most: number | null): uPlot.Range.MinMax {
  const all = [least, most, ...limits].filter((value) => value !== null)
  if (all.length === 0) return logarithmic ? [1, 10] : [0, 1]
  const [low, high] = [Math.min(...all), Math.max(...all)]
  if (logarithmic) return [low / 1.3, high * 1.3]
  const margin = Math.max(0.08 * (high - low), 0.02 * Math.max(-low, high)) || 1
  return [low >= 0 ? Math.max(0, low - margin) : low - margin, high + margin]
}

/** Powers of ten, with 2 and 5 between them where there is room. */
function logarithmicTicks(low: number, high: number): number[] {
  const decades = Math.log10(high / low)
  const factors = decades < 0.7 ? [1, 1.5, 2, 3, 5, 7] : decades < 1.6 ? [1, 2, 5] : [1]
  const ticks: number[] = []
  for (let power = Math.floor(Math.log10(low)); 10 ** power <= high; power += Math.ceil(decades / 5)) {
    ticks.push(...factors.map((factor) => factor * 10 ** power))
  }
  return ticks.filter((tick) => tick >= low && tick <= high)
}

const WHOLE_STEPS = [1, 10, 100, 1e3, 1e4, 1e5].flatMap((power) => [power, 2 * power, 5 * power])

function drawLimits(plot: uPlot, limits: number[], color: string, zoom: number): void {
  const { ctx: context, bbox } = plot
  context.save()
  context.strokeStyle = color
  context.lineWidth = zoom
  context.setLineDash([5 * zoom, 4 * zoom])
  for (const limit of limits) {
    const y = Math.round(plot.valToPos(limit, 'y', true)) + 0.5
    context.beginPath()
    context.moveTo(bbox.left, y)
    context.lineTo(bbox.left + bbox.width, y)
    context.stroke()
  }
  context.restore()
}

/** `chart` is asked at every redraw, so that new data need no new plot. `zoom` enlarges lines and text. */
export function plotOptions(chart: () => Chart, theme: Theme, zoom = 1): Omit<uPlot.Options, 'width' | 'height'> {
  const { across, series, logarithmic, points = false } = chart()
  const style = STYLES[theme]
  const font = `${11 * zoom}px ${getComputedStyle(document.body).fontFamily}`
  const axis: uPlot.Axis = {
    font,
    stroke: style.text,
    grid: { stroke: style.grid, width: zoom },
    ticks: { show: false },
    gap: 4 * zoom,
    values: (_, ticks) => ticks.map((tick) => formatNumber(tick, 5)),
  }
  const lengthOf = (labels: string[] | null): number => Math.max(2, ...(labels ?? []).map(({ length }) => length))
  return {
    legend: { show: false },
    padding: [6 * zoom, 14 * zoom, 0, 0],
    cursor: { y: false, drag: { x: false, y: false } },
    scales: {
      x: { time: false, range: (_, low, high) => (high > low ? [low, high] : [low ?? 0, (low ?? 0) + 1]) },
      y: { distr: logarithmic ? 3 : 1, range: (_, least, most) => verticalRange(chart(), least, most) },
    },
    axes: [
      {
        ...axis,
        ...(across.whole && { incrs: WHOLE_STEPS }),
        size: 18 * zoom,
        space: 56 * zoom,
        label: across.label,
        labelFont: font,
        labelSize: 15 * zoom,
      },
      {
        ...axis,
        ...(logarithmic && { splits: (_, __, low, high) => logarithmicTicks(low, high), filter: (_, ticks) => ticks }),
        space: 24 * zoom,
        size: (_, labels) => (8 + 6.8 * lengthOf(labels)) * zoom,
      },
    ],
    series: [
      {},
      ...series.map((_, i) => {
        const stroke = seriesColor(i, theme)
        return { stroke, width: 1.6 * zoom, spanGaps: points, points: { show: points, size: 7 * zoom, fill: stroke } }
      }),
    ],
    hooks: { draw: [(plot) => drawLimits(plot, chart().limits, style.limit, zoom * devicePixelRatio)] },
  }
}

/** As a PNG data URL at twice the given size, in the light theme. */
export function chartPicture(chart: Chart, width: number, height: number): Promise<string> {
  return new Promise((resolve) => {
    const options = { ...plotOptions(() => chart, 'light', 2), width: 2 * width, height: 2 * height }
    const ready = (plot: uPlot): void => {
      resolve(plot.ctx.canvas.toDataURL())
      setTimeout(() => plot.destroy())
    }
    new uPlot(
      { ...options, hooks: { ...options.hooks, ready: [ready] } },
      plotData(chart),
      document.createElement('div'),
    )
  })
}
