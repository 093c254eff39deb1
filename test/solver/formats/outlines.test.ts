import { expect, test } from 'vitest'
import { writeDxf } from '../../../solver/formats/drawing/dxf'
import { writeSvg } from '../../../solver/formats/drawing/svg'
import { meshBounds, meshVolume } from '../../../solver/geometry/mesh/measure'
import { buildSolid } from '../../../solver/geometry/mesh/solid'
import { dxf, line, readPart, textOf } from './samples'

const extrude = (shape) => buildSolid(shape, { dimension: 2, thickness: 1, tolerance: 1e-3 })

async function readOutline(content) {
  const { outline, ...rest } = await readPart('a.dxf', content)
  const mesh = await extrude(outline)
  return { ...rest, area: meshVolume(mesh), bounds: meshBounds(mesh) }
}

const SQUARE = line(0, 0, 20, 0) + line(20, 20, 20, 0) + line(0, 20, 0, 0) + line(20, 20, 0, 20)
const circle = (x, y, radius, more = '') => `0 CIRCLE ${more} 10 ${x} 20 ${y} 40 ${radius} `
const root = Math.SQRT1_2
const nurbsCircle = `0 SPLINE 71 2 ${[0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map((knot) => `40 ${knot}`).join(' ')} ${[
  [5, 0],
  [5, 5],
  [0, 5],
  [-5, 5],
  [-5, 0],
  [-5, -5],
  [0, -5],
  [5, -5],
  [5, 0],
]
  .map(([x, y], i) => `10 ${x} 20 ${y} 41 ${i % 2 ? root : 1}`)
  .join(' ')} `
const fitPoints = Array.from(
  { length: 24 },
  (_, i) => `11 ${5 * Math.cos((i * Math.PI) / 12)} 21 ${5 * Math.sin((i * Math.PI) / 12)}`,
)

test.each([
  ['lines in any order, one drawn twice', SQUARE + line(20, 0, 0, 0), 400],
  ['a hole with an island', SQUARE + circle(10, 10, 6) + circle(10, 10, 2), 400 - 32 * Math.PI],
  [
    'a slot of arcs',
    `${line(0, 0, 10, 0)}${line(0, 4, 10, 4)}0 ARC 10 10 20 2 40 2 50 270 51 90 0 ARC 10 0 20 2 40 2 50 90 51 270`,
    40 + 4 * Math.PI,
  ],
  [
    'an arc seen from behind',
    `${line(10, 0, 10, 4)}0 ARC 10 -10 20 2 40 2 50 90 51 270 210 0 220 0 230 -1`,
    2 * Math.PI,
  ],
  [
    'bulges out and in',
    '0 LWPOLYLINE 70 1 10 0 20 0 10 10 20 0 42 1 10 10 20 8 10 0 20 8 42 -0.41421356237',
    80 + 8 * Math.PI - (8 * Math.PI - 16),
  ],
  ['an old polyline', '0 POLYLINE 70 1 0 VERTEX 10 0 20 0 42 1 0 VERTEX 10 4 20 0 42 1 0 SEQEND', 4 * Math.PI],
  ['an ellipse', '0 ELLIPSE 10 1 20 1 11 3 21 4 40 0.4', 10 * Math.PI],
  ['a rational spline', nurbsCircle, 25 * Math.PI],
  ['a spline through points', `0 SPLINE 70 1 ${fitPoints.join(' ')}`, 25 * Math.PI],
])('%s', async (_, entities, area) => {
  expect((await readOutline(dxf(entities))).area / area).toBeCloseTo(1, 3)
})

test('blocks are scaled, turned and repeated', async () => {
  const blocks = `0 BLOCK 2 Hole 10 1 20 0 ${circle(2, 0, 0.5)} 0 ENDBLK`
  const { outline } = await readPart(
    'a.dxf',
    dxf(`${SQUARE}0 INSERT 2 HOLE 10 5 20 3 41 2 42 2 50 90 70 2 44 10`, { blocks }),
  )
  const holes = outline.subtract
    .slice(1)
    .map(({ circle }) => [...circle.center, circle.radius].map((value) => +value.toFixed(9)))
  expect(holes).toEqual([
    [5, 5, 1],
    [5, 15, 1],
  ])
})

test('what is not outline is left out and listed', async () => {
  const tables = '0 LAYER 2 Off 62 -7 0 LAYER 2 Axes 6 CENTER'
  const extras = `0 TEXT 1 A ${circle(5, 5, 1, '8 off')}${circle(10, 10, 7, '8 Axes')}${line(-5, 10, 25, 10)}`
  const { area, warnings, metersPerUnit } = await readOutline(
    dxf(SQUARE.replace('11 20 21 0', '11 19.99 21 0') + extras, { tables, header: '9 $INSUNITS 70 1' }),
  )
  expect([area, metersPerUnit]).toEqual([expect.closeTo(400, 0), 0.0254])
  expect(warnings.join('\n')).toMatch(/gaps of up to 0.010[^]*1 line outside[^]*1 "TEXT", 1 hidden, 1 in a dashed line/)
})

test.each([
  [dxf(SQUARE.replace('11 20 21 0', '11 19 21 0') + circle(10, 10, 2)), /open at \(19, 0\) and \(20, 0\)/],
  [dxf(SQUARE + line(0, 0, 20, 20)), /branch at/],
  [dxf(SQUARE + circle(20, 10, 3)), /cross near/],
  [dxf(`${SQUARE}0 LINE 10 0 20 0 11 0 21 0 31 9`), /does not lie flat/],
  [dxf('0 INSERT 2 A', { blocks: '0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK' }), /blocks inside one another/],
  [dxf('0 INSERT 2 A 70 30000 71 30000', { blocks: '0 BLOCK 2 A 0 ENDBLK' }), /placed blocks/],
  [dxf(SQUARE).replace(/0\nENDSEC\n0\nEOF\n/, ''), /cut short/],
  ['AutoCAD Binary DXF\r\n\x1a\0', /Save it as ASCII/],
])('refuses with the cause (%#)', async (content, message) => {
  await expect(readPart('a.dxf', content)).rejects.toThrow(message)
})

test('a 2D part is written as DXF and SVG at its true size', async () => {
  const mesh = await extrude({
    subtract: [{ box: { min: [1, 1], max: [5, 4] } }, { box: { min: [2, 2], max: [3, 2.5] } }],
  })
  const back = await readOutline(writeDxf(mesh, 0.0254))
  expect(back).toMatchObject({
    area: expect.closeTo(11.5),
    metersPerUnit: 0.0254,
    bounds: { min: [1, 1, 0], max: [5, 4, 1] },
  })
  const svg = textOf(writeSvg(mesh, 0.01))
  expect(svg).toContain('width="40mm" height="30mm" viewBox="0 0 40 30"')
  expect(svg.match(/\d+,\d+/g).sort()).toEqual(['0,0', '0,30', '10,15', '10,20', '20,15', '20,20', '40,0', '40,30'])
})
