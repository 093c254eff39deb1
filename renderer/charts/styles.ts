import type { Theme } from '../app/app-store'

export const STYLES = {
  light: {
    text: '#5d6778',
    grid: '#e9ebef',
    limit: '#bf2e2e',
    series: ['#2160d4', '#d9560f', '#0d8a80', '#7b5bd6', '#b8860b', '#c2408f', '#56707f', '#5c940d'],
  },
  dark: {
    text: '#9ba4b3',
    grid: '#2b3038',
    limit: '#ff8d85',
    series: ['#70a5ff', '#ff8f4d', '#3cc7ba', '#ab92f5', '#e2b84a', '#f07fc0', '#a5b8c4', '#a0d15a'],
  },
}

export const seriesColor = (index: number, theme: Theme): string => STYLES[theme].series[index]
