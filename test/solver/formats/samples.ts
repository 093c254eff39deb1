import { strToU8, zipSync } from 'fflate'
import { readGeometryFile } from '../../../solver/formats/geometry-file'
import { meshVolume } from '../../../solver/geometry/mesh/measure'

export const bytesOf = (content) => (typeof content === 'string' ? new TextEncoder().encode(content) : content)
export const textOf = (bytes) => new TextDecoder().decode(bytes)
export const utf16 = (text) => new Uint8Array(Buffer.from(text, 'utf16le'))

export async function readPart(fileName, content) {
  const warnings = []
  const geometry = await readGeometryFile(bytesOf(content), fileName, (warning) => warnings.push(warning))
  return { ...geometry, warnings, volumes: geometry.solids.map(({ mesh }) => meshVolume(mesh)) }
}

/** A box of 2 × 3 × 4, whose faces run anticlockwise seen from outside. */
export const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7].map((i) => [2 * (i & 1), 3 * ((i >> 1) & 1), 4 * (i >> 2)])
export const QUADS = ['0231', '4576', '0154', '2673', '0462', '1375'].map((quad) => [...quad].map(Number))
export const TRIANGLES = QUADS.flatMap(([a, b, c, d]) => [
  [a, b, c],
  [a, c, d],
])
export const BOX = { positions: Float64Array.from(CORNERS.flat()), triangles: Uint32Array.from(TRIANGLES.flat()) }

export function asciiStl({ name = 'box', triangles = TRIANGLES, shift = 0 } = {}) {
  const vertex = (i) => `      vertex ${CORNERS[i].map((value) => (value + shift).toExponential(9)).join(' ')}\n`
  const facet = (corners) =>
    `  facet normal 0 0 0\n    outer loop\n${corners.map(vertex).join('')}    endloop\n  endfacet\n`
  return `solid ${name}\n${triangles.map(facet).join('')}endsolid ${name}\n`
}

export const OBJ = `o box\n${CORNERS.map((at) => `v ${at.join(' ')}\n`).join('')}${QUADS.map((quad) => `f ${quad.map((i) => `${i + 1}//1`).join(' ')}\n`).join('')}`

export function ply(encoding) {
  const header = `ply\nformat ${encoding} 1.0\ncomment a box\nelement vertex 8\nproperty uchar red\nproperty float x\nproperty float y\nproperty float z\nelement face 6\nproperty list uchar int vertex_indices\nend_header\n`
  if (encoding === 'ascii') {
    return bytesOf(
      header +
        [...CORNERS.map((at) => [255, ...at]), ...QUADS.map((quad) => [4, ...quad])]
          .map((row) => `${row.join(' ')}\n`)
          .join(''),
    )
  }
  const record = (first, values) => {
    const words = Buffer.from(values.buffer)
    return Buffer.concat([Buffer.of(first), encoding === 'binary_big_endian' ? words.swap32() : words])
  }
  return Buffer.concat([
    bytesOf(header),
    ...CORNERS.map((at) => record(255, Float32Array.from(at))),
    ...QUADS.map((quad) => record(4, Int32Array.from(quad))),
  ])
}

export const BOX_OBJECT = `<object id="1" name="A &amp; B"><mesh><vertices>${CORNERS.map(([x, y, z]) => `<vertex z='${z}' x="${x}" y="${y}"/>`).join('')}</vertices><triangles>${TRIANGLES.map(([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>`).join('')}</triangles></mesh></object>`

export const model = (resources, build, attributes = '') =>
  `<?xml version="1.0"?><model ${attributes}><resources>${resources}</resources><build>${build}</build></model>`

export function threeMf(root, others = {}) {
  const relation =
    '<Relationships><Relationship Target="/3D/root.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>'
  const entries = Object.entries({ ...others, '_rels/.rels': relation, '3D/root.model': root })
  return zipSync(
    Object.fromEntries(entries.map(([name, text]) => [name, typeof text === 'string' ? strToU8(text) : text])),
  )
}

/** Group codes and values in turn. */
export const groups = (text) => `${text.trim().split(/\s+/).join('\n')}\n`

export const dxf = (entities, { header = '', blocks = '', tables = '' } = {}) =>
  groups(
    `0 SECTION 2 HEADER ${header} 0 ENDSEC 0 SECTION 2 TABLES ${tables} 0 ENDSEC 0 SECTION 2 BLOCKS ${blocks} 0 ENDSEC 0 SECTION 2 ENTITIES ${entities} 0 ENDSEC 0 EOF`,
  )

export const line = (x1, y1, x2, y2, more = '') => `0 LINE ${more} 10 ${x1} 20 ${y1} 11 ${x2} 21 ${y2} `

/** The nodes of a bar of bricks along x, each 10 × 10 × 10. Node 4i + 1 to 4i + 4 go round the section at x = 10i. */
export const barNodes = (count) =>
  Array.from({ length: 4 * (count + 1) }, (_, i) => [
    i + 1,
    10 * (i >> 2),
    [0, 10, 10, 0][i % 4],
    [0, 0, 10, 10][i % 4],
  ])
export const barElements = (count) =>
  Array.from({ length: count }, (_, i) => [i + 1, ...[1, 2, 3, 4, 5, 6, 7, 8].map((n) => 4 * i + n)])
const rows = (list) => list.map((row) => row.join(', ')).join('\n')

/** Four bricks. Face 1 of element 1 is at x = 0, and face 2 of element 4 at x = 40. */
export const BAR_MESH = `*Node, nset=all\n${rows(barNodes(4))}\n*Element, type=C3D8R, elset=bar\n${rows(barElements(4))}
*Nset, nset=Root\n1, 2, 3, 4\n*Nset, nset=Tip, generate\n17, 20, 1\n*Surface, name=End\n4, S2
*Solid Section, elset=bar, material=Steel\n`
export const STEEL = '*Material, name=Steel\n*Elastic\n200000., 0.\n*Density\n7.8D-9\n'
export const inp = (rest) => `*Heading\nA bar\n${BAR_MESH}${STEEL}${rest}`
export const step = (cards, head = '', procedure = '*Static') => `*Step${head}\n${procedure}\n${cards}\n*End Step\n`

/** Bulk data entries, each a list of fields, in one of Nastran's three layouts. */
export function bulk(entries, layout = 'small') {
  const [width, count] = layout === 'large' ? [16, 4] : [8, 8]
  const lines = entries.flatMap(([name, ...fields]) =>
    Array.from({ length: Math.ceil(fields.length / count) }, (_, i) => {
      const first = layout === 'large' ? `${i === 0 ? name : ''}*` : i === 0 ? name : '+'
      const own = fields.slice(count * i, count * (i + 1)).map(String)
      return layout === 'free'
        ? [first, ...own].join(',')
        : first.padEnd(8) + own.map((field) => field.padStart(width)).join('')
    }),
  )
  return `${lines.join('\n')}\n`
}

export const BAR_ENTRIES = [
  ...barNodes(4).map(([id, ...at]) => ['GRID', id, '', ...at.map((value) => `${value}.`)]),
  ...barElements(4).map(([id, ...nodes]) => ['CHEXA', id, id < 4 ? 1 : 2, ...nodes]),
  ['PSOLID', 1, 1],
  ['PSOLID', 2, 1],
  ['MAT1', 1, '2.+5', '1.+5', '', '7.8-9'],
  ['SPC1', 1, 123456, 1, 'THRU', 4],
]
export const bdf = (control, entries, layout = 'small') =>
  `SOL 101\nCEND\n${control}\nBEGIN BULK\n${bulk([...BAR_ENTRIES, ...entries], layout)}ENDDATA\n`
