// An independent analysis of an STL: TetGen fills it with quadratic tetrahedra, and CalculiX solves them.
// It takes one 3D part in bare numbers, with `fix` supports and `force` loads on whole faces that a box or a cylinder holds.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const minus = (a, b) => a.map((x, i) => x - b[i])
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
const cross = (a, b) => [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2])
const mean = (lists) => lists[0].map((_, i) => lists.reduce((sum, list) => sum + list[i], 0) / lists.length)
const largest = (values) => values.reduce((a, b) => Math.max(a, b))
const rowsOf = (text) =>
  text
    .split('\n')
    .filter((line) => /^\s*\d/.test(line))
    .map((line) => line.trim().split(/\s+/).map(Number))

/** In CalculiX's order. */
const EDGES = [
  [0, 1],
  [1, 2],
  [2, 0],
  [0, 3],
  [1, 3],
  [2, 3],
]

function inFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), 'loadpath-tetrahedra-'))
  const run = (program, ...words) => execFileSync(program, words, { cwd: folder, encoding: 'utf8', maxBuffer: 1 << 28 })
  try {
    return work(run, (name) => join(folder, name))
  } finally {
    rmSync(folder, { recursive: true })
  }
}

/** Nodes, ten-node tetrahedra, and the surface's triangles, with edges of about `size` or less. */
export function fillStl(stl, size) {
  const view = new DataView(stl.buffer, stl.byteOffset)
  const numbers = new Map()
  const facets = Array.from({ length: view.getUint32(80, true) }, (_, facet) =>
    [0, 1, 2].map((corner) => {
      const point = [0, 1, 2].map((axis) => view.getFloat32(96 + 50 * facet + 12 * corner + 4 * axis, true)).join(' ')
      return numbers.get(point) ?? numbers.set(point, numbers.size).get(point)
    }),
  )
  const [points, tetrahedra, triangles] = inFolder((run, path) => {
    const lines = [
      'OFF',
      `${numbers.size} ${facets.length} 0`,
      ...numbers.keys(),
      ...facets.map((facet) => `3 ${facet.join(' ')}`),
    ]
    writeFileSync(path('part.off'), `${lines.join('\n')}\n`)
    run('tetgen', `-pQq4a${size ** 3 / 6}`, 'part.off')
    return ['node', 'ele', 'face'].map((kind) =>
      rowsOf(readFileSync(path(`part.1.${kind}`), 'utf8'))
        .slice(1)
        .map((row) => row.slice(1, kind === 'ele' ? 5 : 4)),
    )
  })
  const middles = new Map()
  const middle = (a, b) => {
    const key = Math.min(a, b) * 1e7 + Math.max(a, b)
    return middles.get(key) ?? middles.set(key, points.push(mean([points[a], points[b]])) - 1).get(key)
  }
  const withMiddles = (nodes) => [
    ...nodes,
    ...EDGES.slice(0, nodes.length === 3 ? 3 : 6).map(([a, b]) => middle(nodes[a], nodes[b])),
  ]
  const elements = tetrahedra.map(withMiddles)
  const faces = triangles.map((corners) => {
    const [a, b, c] = corners.map((node) => points[node])
    return { nodes: withMiddles(corners), area: Math.hypot(...cross(minus(b, a), minus(c, a))) / 2 }
  })
  return { points, elements, faces }
}

function holds(region, point, slack) {
  if (Array.isArray(region)) return region.some((shape) => holds(shape, point, slack))
  if (region.box) return point.every((x, i) => x >= region.box.min[i] - slack && x <= region.box.max[i] + slack)
  const { from, to, radius } = region.cylinder
  const [axis, offset, length] = [minus(to, from), minus(point, from), distance(to, from)]
  const along = dot(offset, axis) / length
  return along >= -slack && along <= length + slack && Math.hypot(...cross(offset, axis)) / length <= radius + slack
}

const mises = ([xx, yy, zz, ...shears]) =>
  Math.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * dot(shears, shears))

/** Of the triangles that are clear of the held nodes, the largest mean within `radius`. The middles of sides carry the area. */
function peakMean({ points, faces }, stress, held, radius) {
  const areas = new Map()
  for (const { nodes, area } of faces) for (const node of nodes.slice(3)) areas.set(node, (areas.get(node) ?? 0) + area)
  const spots = [...areas]
    .map(([node, area]) => ({ at: points[node], area, value: mises(stress[node]) }))
    .filter(({ at }) => held.every((node) => distance(points[node], at) > 2 * radius))
    .sort((a, b) => b.value - a.value)
  return largest(
    spots.slice(0, 2000).map(({ at }) => {
      const near = spots.filter((spot) => Math.abs(spot.at[0] - at[0]) <= radius && distance(spot.at, at) <= radius)
      return (
        near.reduce((sum, { area, value }) => sum + area * value, 0) / near.reduce((sum, { area }) => sum + area, 0)
      )
    }),
  )
}

/** CalculiX's figures for one static, modal or buckling analysis, under the keys of result.json. `factor` scales a buckling load. */
export function solveTetrahedra(study, analysis, mesh, factor = 1) {
  const { points, elements, faces } = mesh
  const [{ material, elementSize }] = study.parts
  const facesIn = (region) =>
    faces.filter(({ nodes }) => nodes.every((node) => holds(study.regions[region], points[node], elementSize / 500)))
  const held = study.supports.map(({ region, fix }) => ({
    fix,
    nodes: [...new Set(facesIn(region).flatMap(({ nodes }) => nodes))],
  }))
  const forces = (analysis.loads ?? []).flatMap(({ region, force }) => {
    const loaded = facesIn(region)
    const whole = loaded.reduce((sum, { area }) => sum + area, 0)
    const shares = new Map()
    for (const { nodes, area } of loaded)
      for (const node of nodes.slice(3)) shares.set(node, (shares.get(node) ?? 0) + area / 3 / whole)
    return [...shares].flatMap(([node, share]) =>
      force.map((value, axis) => ({ node, axis, value: factor * share * value })),
    )
  })
  const loads = [
    '*CLOAD',
    ...forces.map(({ node, axis, value }) => `${node + 1},${axis + 1},${value.toExponential(9)}`),
  ]
  const step = {
    static: ['*STATIC', ...loads, '*NODE FILE', 'U', '*EL FILE', 'S'],
    modal: ['*FREQUENCY', '2'],
    buckling: ['*BUCKLE', '2,1e-4', ...loads],
  }
  const deck = [
    '*NODE',
    ...points.map((point, i) => [i + 1, ...point.map((x) => x.toExponential(12))].join()),
    '*ELEMENT,TYPE=C3D10,ELSET=ALL',
    ...elements.map((nodes, i) => [i, ...nodes].map((number) => number + 1).join()),
    ...[
      '*MATERIAL,NAME=M',
      '*ELASTIC',
      `${material.youngsModulus},${material.poissonsRatio}`,
      '*DENSITY',
      material.density,
    ],
    '*SOLID SECTION,ELSET=ALL,MATERIAL=M',
    '*BOUNDARY',
    ...held.flatMap(({ fix, nodes }) =>
      nodes.flatMap((node) => [...fix].map((axis) => `${node + 1},${'xyz'.indexOf(axis) + 1}`)),
    ),
    ...['*STEP', ...step[analysis.type], '*END STEP\n'],
  ]
  const [printed, fields] = inFolder((run, path) => {
    writeFileSync(path('job.inp'), deck.join('\n'))
    const log = run('ccx', 'job')
    if (log.includes('*ERROR')) throw new Error(log.slice(log.indexOf('*ERROR')).slice(0, 500))
    return ['dat', 'frd'].map((kind) => readFileSync(path(`job.${kind}`), 'utf8'))
  })
  const first = rowsOf(printed).find(([mode]) => mode === 1)
  if (analysis.type === 'modal') return { frequencies: [first[3]] }
  if (analysis.type === 'buckling') return { loadFactors: [factor * first[1]] }
  const nodal = (name) =>
    fields
      .split(` -4  ${name}`)[1]
      .split('\n -3')[0]
      .split('\n')
      .filter((line) => line.startsWith(' -1'))
      .map((line) => line.slice(13).match(/.{12}/g).map(Number))
  const displacement = nodal('DISP')
  return {
    compliance: forces.reduce((sum, { node, axis, value }) => sum + value * displacement[node][axis], 0),
    maxDisplacement: largest(displacement.map((vector) => Math.hypot(...vector))),
    maxVonMises: peakMean(
      mesh,
      nodal('STRESS'),
      held.flatMap(({ nodes }) => nodes),
      elementSize,
    ),
  }
}

/** Each figure of a run beside CalculiX's, on tetrahedra of `size` design elements. */
export function crossCheck(study, { result, files }, size = 1) {
  const [{ name, elementSize }] = study.parts
  const mesh = fillStl(files.get(`${name}.stl`), size * elementSize)
  return study.analyses.flatMap((analysis) => {
    const ours = result.analyses[analysis.name]
    // CalculiX looks for buckling factors near 1, and can miss those below.
    const theirs = solveTetrahedra(study, analysis, mesh, ours.loadFactors ? ours.loadFactors[0] / 2 : 1)
    return Object.entries(theirs).map(([key, value]) => ({
      analysis: analysis.name,
      key,
      ours: [ours[key]].flat()[0],
      theirs: [value].flat()[0],
    }))
  })
}
