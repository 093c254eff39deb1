// Models resources/examples/wall-bracket.step: a plate with four bolt holes, and a tapered arm with a pin bore.
// Run it with node after changing a dimension. Lengths are in millimetres.
import { writeFileSync } from 'node:fs'

/** A rectangle across x, anticlockwise seen from +x. */
const section = (x, halfWidth, low, high) => [
  [x, -halfWidth, low],
  [x, halfWidth, low],
  [x, halfWidth, high],
  [x, -halfWidth, high],
]

const PLATE = [section(0, 45, 0, 80), section(8, 45, 0, 80)]
const ARM = [section(8, 26, 4, 76), section(85, 11, 12, 58), section(115, 11, 16, 48)]
const BORES = [
  ...[-36, 36].flatMap((y) => [12, 68].map((z) => ({ from: [0, y, z], to: [8, y, z], radius: 4.5 }))),
  { from: [100, -11, 33], to: [100, 11, 33], radius: 7 },
]

const minus = (a, b) => a.map((value, i) => value - b[i])
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
const unit = (a) => a.map((value) => value / Math.hypot(...a))
const real = (value) => String(Number(value.toFixed(12))).replace(/^-?\d+$/, '$&.')

// Equal entities share a number, which is what joins neighbouring faces along one edge.
const numbers = new Map()
function entity(text) {
  if (!numbers.has(text)) numbers.set(text, `#${numbers.size + 1}`)
  return numbers.get(text)
}

const point = (at) => entity(`CARTESIAN_POINT('',(${at.map(real)}))`)
const direction = (along) => entity(`DIRECTION('',(${unit(along).map(real)}))`)
const frame = (at, axis, start) => entity(`AXIS2_PLACEMENT_3D('',${point(at)},${direction(axis)},${direction(start)})`)
const vertex = (at) => entity(`VERTEX_POINT('',${point(at)})`)
const flag = (value) => (value ? '.T.' : '.F.')
const edge = (from, to, curve, forward) =>
  entity(
    `ORIENTED_EDGE('',*,*,${entity(`EDGE_CURVE('',${vertex(from)},${vertex(to)},${curve},.T.)`)},${flag(forward)})`,
  )

function straightEdge(from, to) {
  const forward = String(from) < String(to)
  const [first, second] = forward ? [from, to] : [to, from]
  const line = entity(`LINE('',${point(first)},${entity(`VECTOR('',${direction(minus(second, first))},1.)`)})`)
  return edge(first, second, line, forward)
}

const UP = [0, 0, 1]
const seamAt = (center, radius) => center.map((value, i) => value + radius * UP[i])

function rim({ from, to, radius }, center, forward) {
  const circle = entity(`CIRCLE('',${frame(center, minus(to, from), UP)},${real(radius)})`)
  return edge(seamAt(center, radius), seamAt(center, radius), circle, forward)
}

const ring = (corners) => corners.map((corner, i) => straightEdge(corner, corners[(i + 1) % corners.length]))

function face(surface, outward, loops) {
  const bounds = loops.map((edges, i) =>
    entity(`${i === 0 ? 'FACE_OUTER_BOUND' : 'FACE_BOUND'}('',${entity(`EDGE_LOOP('',(${edges}))`)},.T.)`),
  )
  return entity(`ADVANCED_FACE('',(${bounds}),${surface},${flag(outward)})`)
}

/** Corners run anticlockwise seen from outside. Each bore that ends in the face's plane leaves a hole. */
function flatFace(corners, ...openings) {
  const along = minus(corners[1], corners[0])
  const normal = cross(along, minus(corners[2], corners[1]))
  const holes = BORES.flatMap((bore) =>
    [bore.from, bore.to]
      .filter((end) => dot(minus(end, corners[0]), normal) === 0)
      .map((end) => [rim(bore, end, end === bore.from)]),
  )
  const plane = entity(`PLANE('',${frame(corners[0], normal, along)})`)
  return face(plane, true, [ring(corners), ...openings.map(ring), ...holes])
}

function boreFace(bore) {
  const { from, to, radius } = bore
  const [start, end] = [seamAt(from, radius), seamAt(to, radius)]
  const surface = entity(`CYLINDRICAL_SURFACE('',${frame(from, minus(to, from), UP)},${real(radius)})`)
  const loop = [rim(bore, from, false), straightEdge(start, end), rim(bore, to, true), straightEdge(end, start)]
  return face(surface, false, [loop])
}

const walls = (sections) =>
  sections
    .slice(1)
    .flatMap((far, i) =>
      far.map((_, c) => flatFace([sections[i][c], sections[i][(c + 1) % 4], far[(c + 1) % 4], far[c]])),
    )

const faces = [
  flatFace(PLATE[0].toReversed()),
  ...walls(PLATE),
  flatFace(PLATE[1], ARM[0].toReversed()),
  ...walls(ARM),
  flatFace(ARM.at(-1)),
  ...BORES.map(boreFace),
]

const solid = entity(`MANIFOLD_SOLID_BREP('wall bracket',${entity(`CLOSED_SHELL('',(${faces}))`)})`)
const millimetre = entity('(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))')
const radian = entity('(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))')
const steradian = entity('(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())')
const accuracy = entity(
  `UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-07),${millimetre},'distance_accuracy_value','')`,
)
const space = entity(
  `(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((${accuracy}))` +
    `GLOBAL_UNIT_ASSIGNED_CONTEXT((${millimetre},${radian},${steradian}))REPRESENTATION_CONTEXT('',''))`,
)
const application = entity("APPLICATION_CONTEXT('automotive design')")
entity(`APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,${application})`)
const discipline = entity(`PRODUCT_CONTEXT('',${application},'mechanical')`)
const product = entity(`PRODUCT('wall bracket','wall bracket','',(${discipline}))`)
const version = entity(`PRODUCT_DEFINITION_FORMATION('','',${product})`)
const stage = entity(`PRODUCT_DEFINITION_CONTEXT('part definition',${application},'design')`)
const shape = entity(`PRODUCT_DEFINITION_SHAPE('','',${entity(`PRODUCT_DEFINITION('design','',${version},${stage})`)})`)
entity(
  `SHAPE_DEFINITION_REPRESENTATION(${shape},${entity(`ADVANCED_BREP_SHAPE_REPRESENTATION('',(${solid}),${space})`)})`,
)

const lines = [
  'ISO-10303-21;',
  'HEADER;',
  "FILE_DESCRIPTION(('A wall bracket, an example part of Loadpath'),'2;1');",
  "FILE_NAME('wall-bracket.step','',(''),(''),'','Loadpath','');",
  "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));",
  'ENDSEC;',
  'DATA;',
  ...[...numbers].map(([text, number]) => `${number}=${text};`),
  'ENDSEC;',
  'END-ISO-10303-21;',
]
writeFileSync(new URL('../resources/examples/wall-bracket.step', import.meta.url), `${lines.join('\n')}\n`)
