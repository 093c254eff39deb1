const TILE = { width: 260, height: 190, caption: 34, margin: 8 }
const COLUMNS = 6
const COLOURS = { good: '#2e7d32', poor: '#b26a00', failed: '#c62828' }

function trianglesOf(stl) {
  return Array.from({ length: stl.readUInt32LE(80) }, (_, t) =>
    [0, 1, 2].map((corner) => [0, 1, 2].map((axis) => stl.readFloatLE(96 + 50 * t + 12 * corner + 4 * axis))),
  )
}

/** From the front, the right and above. */
function turned([x, y, z]) {
  const [across, away] = [0.82 * x + 0.57 * y, 0.82 * y - 0.57 * x]
  return [across, 0.45 * away + 0.89 * z, 0.45 * z - 0.89 * away]
}

/** The facets that face the viewer, far ones first, in a few shades. */
function drawing(stl, isPlanar) {
  const facets = trianglesOf(stl)
    .map((corners) => (isPlanar ? corners : corners.map(turned)))
    .map((corners) => {
      const [u, v] = [1, 2].map((i) => corners[i].map((x, axis) => x - corners[0][axis]))
      const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]
      const [x, y, z] = normal.map((value) => value / Math.hypot(...normal))
      return {
        corners,
        facing: z,
        light: 0.75 * z + 0.5 * y - 0.4 * x,
        depth: corners[0][2] + corners[1][2] + corners[2][2],
      }
    })
    .filter(({ facing }) => facing > 1e-3)
    .sort((a, b) => a.depth - b.depth)
  const [[left, right], [bottom, top]] = [0, 1].map((axis) =>
    [Math.min, Math.max].map((pick) =>
      facets.reduce(
        (end, { corners }) => pick(end, ...corners.map((corner) => corner[axis])),
        facets[0].corners[0][axis],
      ),
    ),
  )
  const factor = Math.min(
    (TILE.width - 2 * TILE.margin) / (right - left),
    (TILE.height - TILE.caption - TILE.margin) / (top - bottom),
  )
  const place = ([x, y]) =>
    `${(TILE.margin + factor * (x - left)).toFixed(1)},${(TILE.caption + factor * (top - y)).toFixed(1)}`
  const outline = ({ corners }) => `M${corners.map(place).join('L')}Z`
  const path = (data, light) => `<path d="${data}" color="hsl(215,35%,${Math.round(25 + 40 * light)}%)"/>`
  return isPlanar
    ? path(facets.map(outline).join(''), 0.5)
    : facets.map((each) => path(outline(each), each.light)).join('')
}

/** An SVG of each design's shape, under its name and verdict. */
export function contactSheet(outcomes) {
  const tiles = outcomes.map(({ name, verdict, summary, stl, isPlanar }, i) => {
    const [x, y] = [(i % COLUMNS) * TILE.width, Math.floor(i / COLUMNS) * TILE.height]
    const caption = [`${name}: ${verdict}`, summary.replace(/[<&]/g, ' ').slice(0, 46)].map(
      (line, row) =>
        `<text x="${TILE.margin}" y="${13 * (row + 1)}" fill="${COLOURS[verdict]}" stroke="none">${line}</text>`,
    )
    return `<g transform="translate(${x} ${y})">${caption.join('')}${stl ? drawing(stl, isPlanar) : ''}</g>`
  })
  const size = `width="${COLUMNS * TILE.width}" height="${Math.ceil(outcomes.length / COLUMNS) * TILE.height}"`
  const style = 'font-family="sans-serif" font-size="11" stroke-width="0.3" style="background:white"'
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${style}><style>path{fill:currentColor;stroke:currentColor}</style>${tiles.join('\n')}</svg>\n`
}
