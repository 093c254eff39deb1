import { add, cross, norm, scale, subtract, type Vec3 } from '../../core/vector'

export interface Spline {
  degree: number
  knots: number[]
  controls: Vec3[]
  weights: number[]
}

const DEEPEST_HALVING = 7

/** De Boor's algorithm on weighted points, for `t` between knots `span` and `span + 1`. */
function pointAt({ degree, knots, controls, weights }: Spline, span: number, t: number): Vec3 {
  const first = span - degree
  const column = controls
    .slice(first, span + 1)
    .map((point, i) => [...scale(point, weights[first + i]), weights[first + i]])
  for (let level = 1; level <= degree; level++) {
    for (let i = degree; i >= level; i--) {
      const fraction = (t - knots[first + i]) / (knots[span + 1 + i - level] - knots[first + i])
      column[i] = column[i].map((value, axis) => (1 - fraction) * column[i - 1][axis] + fraction * value)
    }
  }
  const [x, y, z, weight] = column[degree]
  return [x / weight, y / weight, z / weight]
}

/** Points on a NURBS curve, between which it turns by about `angleStep` at most. */
export function* divideSpline(spline: Spline, angleStep: number): Iterable<Vec3> {
  const { degree, knots, controls } = spline
  function* halve(span: number, from: number, to: number, start: Vec3, end: Vec3, depth: number): Iterable<Vec3> {
    const half = (from + to) / 2
    const middle = pointAt(spline, span, half)
    const chord = subtract(end, start)
    const isBent = norm(cross(subtract(middle, start), chord)) > (angleStep / 8) * norm(chord) ** 2
    // The middle of an S lies on its chord, so the first halving is not optional.
    if (depth === DEEPEST_HALVING || !(isBent || (depth === 0 && degree > 1))) return yield end
    yield* halve(span, from, half, start, middle, depth + 1)
    yield* halve(span, half, to, middle, end, depth + 1)
  }
  let start: Vec3 | undefined
  for (let span = degree; span < controls.length; span++) {
    const [from, to] = [knots[span], knots[span + 1]]
    if (from === to) continue
    if (!start) yield (start = pointAt(spline, span, from))
    yield* halve(span, from, to, start, (start = pointAt(spline, span, to)), 0)
  }
}

/** The twice-smooth cubic through points, by chord length. An end has the given unit tangent, or no curvature. */
export function interpolate(points: Vec3[], isClosed: boolean, startTangent?: Vec3, endTangent?: Vec3): Spline {
  const count = points.length
  const spans = isClosed ? count : count - 1
  const chords = points.slice(0, spans).map((point, i) => subtract(points[(i + 1) % count], point))
  const lengths = chords.map(norm)
  const slopes = chords.map((chord, i) => scale(chord, 1 / lengths[i]))
  const tangents = points.map((): Vec3 => [0, 0, 0])
  const freeEnd = (slope: Vec3, neighbor: Vec3): Vec3 => subtract(scale(slope, 1.5), scale(neighbor, 0.5))
  // Each sweep at least halves the error, since the diagonal is twice the rest of its row.
  for (let sweep = 0; sweep < 40; sweep++) {
    for (let i = 0; i < count; i++) {
      const [before, after] = [(i + count - 1) % count, (i + 1) % count]
      if (!isClosed && i === 0) tangents[i] = startTangent ?? freeEnd(slopes[0], tangents[1])
      else if (!isClosed && after === 0) tangents[i] = endTangent ?? freeEnd(slopes[before], tangents[before])
      else {
        const fraction = lengths[i] / (lengths[before] + lengths[i])
        const [left, right] = [freeEnd(slopes[before], tangents[before]), freeEnd(slopes[i], tangents[after])]
        tangents[i] = add(scale(left, fraction), scale(right, 1 - fraction))
      }
    }
  }
  const controls = [points[0]]
  lengths.forEach((length, i) => {
    const after = (i + 1) % count
    controls.push(
      add(points[i], scale(tangents[i], length / 3)),
      subtract(points[after], scale(tangents[after], length / 3)),
      points[after],
    )
  })
  const knots = [0, ...Array.from({ length: 3 * (spans + 1) }, (_, i) => Math.floor(i / 3)), spans]
  return { degree: 3, knots, controls, weights: controls.map(() => 1) }
}
