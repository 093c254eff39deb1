// Other ways to state one study, which should not change its result.
const POINTS = new Set(['min', 'max', 'center', 'at', 'from', 'to', 'points'])
const VECTORS = new Set(['force', 'bearing', 'gravity', 'acceleration', 'direction', 'normal', 'extrude'])

function transformed(value, key, maps) {
  if (Array.isArray(value)) {
    if (typeof value[0] === 'number' && POINTS.has(key)) return maps.point(value)
    if (VECTORS.has(key)) return maps.vector(value)
    return key === 'moment' ? maps.moment(value) : value.map((each) => transformed(each, key, maps))
  }
  if (typeof value !== 'object' || value === null) return value
  const own = Object.fromEntries(Object.entries(value).map(([name, each]) => [name, transformed(each, name, maps)]))
  if (key !== 'box') return own
  const corner = (pick) => own.min.map((x, axis) => pick(x, own.max[axis]))
  return { ...own, min: corner(Math.min), max: corner(Math.max) }
}

const same = (value) => value
const flipped = ([x, ...rest]) => [-x, ...rest]

export const mirrored = (study) =>
  transformed(study, '', { point: flipped, vector: flipped, moment: ([x, y, z]) => [x, -y, -z] })

export const shifted = (study) =>
  transformed(study, '', {
    point: (point) => point.map((x, axis) => x + [313.7, -41.3, 17.1][axis]),
    vector: same,
    moment: same,
  })

/** With every limit eased by a fraction. */
export function loosened(study, fraction) {
  const constraints = study.optimization.constraints.map(({ min, max, ...rest }) => ({
    ...rest,
    min: min && min * (1 - fraction),
    max: max && max * (1 + fraction),
  }))
  return { ...study, optimization: { ...study.optimization, constraints } }
}
