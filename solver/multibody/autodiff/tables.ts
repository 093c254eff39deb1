import { call, type Rule, type Scalar } from './scalar'

/** The coefficients of 1, s, s², … in each interval, where s is the time since the interval began. */
type Pieces = number[][]

function piecewise(times: number[], pieces: Pieces, before: number, after: number): Rule {
  let derivative: Rule | undefined
  return {
    value(time) {
      if (time < times[0]) return before
      if (time > times[times.length - 1]) return after
      let [low, high] = [0, pieces.length]
      while (high - low > 1) {
        const middle = (low + high) >> 1
        if (time >= times[middle]) low = middle
        else high = middle
      }
      return pieces[low].reduceRight((total, coefficient) => total * (time - times[low]) + coefficient, 0)
    },
    derivatives(_, time) {
      const differentiate = (piece: number[]): number[] => piece.slice(1).map((value, i) => (i + 1) * value)
      derivative ??= piecewise(times, pieces.map(differentiate), 0, 0)
      return [call(derivative, time)]
    },
  }
}

function interpolate(
  rows: number[][],
  time: Scalar,
  piece: (i: number, width: number, chord: number) => number[],
): Scalar {
  const times = rows.map((row) => row[0])
  const pieces = times
    .slice(1)
    .map((end, i) => piece(i, end - times[i], (rows[i + 1][1] - rows[i][1]) / (end - times[i])))
  return call(piecewise(times, pieces, rows[0][1], rows[rows.length - 1][1]), time)
}

/** Straight lines between [time, value] rows. The first and last values hold outside them. */
export function linearTable(rows: number[][], time: Scalar): Scalar {
  return interpolate(rows, time, (i, _, chord) => [rows[i][1], chord])
}

/** The sensitivities of a cubic spline, by the Thomas algorithm. They are zero wherever `rests` says so. */
function splineDerivatives(rows: number[][], rests: (row: number) => boolean): number[] {
  const weight = (i: number): number => (i >= 0 && i < rows.length - 1 ? 1 / (rows[i + 1][0] - rows[i][0]) : 0)
  const pull = (i: number): number => weight(i) && 3 * (rows[i + 1][1] - rows[i][1]) * weight(i) ** 2
  const upper = rows.map(() => 0)
  const derivatives = rows.map(() => 0)
  for (let i = 0; i < rows.length; i++) {
    if (rests(i)) continue
    const pivot = 2 * (weight(i - 1) + weight(i)) - weight(i - 1) * (upper[i - 1] ?? 0)
    upper[i] = weight(i) / pivot
    derivatives[i] = (pull(i - 1) + pull(i) - weight(i - 1) * (derivatives[i - 1] ?? 0)) / pivot
  }
  for (let i = rows.length - 2; i >= 0; i--) derivatives[i] -= upper[i] * derivatives[i + 1]
  return derivatives
}

/**
 * A cubic spline for a driven motion, in which a kink would be an impact. It stands still between equal values,
 * and before and after a table that does not cover the whole duration.
 */
export function smoothTable(rows: number[][], time: Scalar, duration: number): Scalar {
  const holds = (i: number): boolean => {
    if (i < 0) return rows[0][0] > 0
    return i === rows.length - 1 ? rows[i][0] < duration : rows[i][1] === rows[i + 1][1]
  }
  const derivatives = splineDerivatives(rows, (i) => holds(i - 1) || holds(i))
  return interpolate(rows, time, (i, width, chord) => [
    rows[i][1],
    derivatives[i],
    (3 * chord - 2 * derivatives[i] - derivatives[i + 1]) / width,
    (derivatives[i] + derivatives[i + 1] - 2 * chord) / width ** 2,
  ])
}
