import fc from 'fast-check'
import { expect, test } from 'vitest'
import { InputError } from '../../../solver/core/errors'
import { readJson } from '../../../solver/formats/encoding/json'
import { writeStl } from '../../../solver/formats/mesh/stl'
import { readCsvTable } from '../../../solver/formats/table/csv'
import { importDeck } from '../../../solver/study/import/deck-study'
import { inspectStudy } from '../../../solver/study/parse'
import {
  asciiStl,
  BAR_MESH,
  bdf,
  BOX,
  BOX_OBJECT,
  bytesOf,
  dxf,
  line,
  model,
  OBJ,
  ply,
  readPart,
  STEEL,
  step,
  threeMf,
  utf16,
} from './samples'

const RUNS = 300
const WORDS = [
  '',
  '0',
  '-1',
  '1',
  '2',
  '7',
  '0.5',
  '1e9',
  '1e308',
  '4294967296',
  'nan',
  'THRU',
  '__proto__',
  'constructor',
  '"',
  ',',
  '*',
  '\n',
  '\0',
]

const place = fc.noBias(fc.nat(1e6))
const edit = fc.record({
  kind: fc.noBias(fc.constantFrom('cut', 'byte', 'word', 'word', 'word', 'drop', 'copy')),
  at: place,
  other: place,
})

/** Edits act on bytes, words and lines, so that many results are nearly valid and get far into a parser. */
function mutate(bytes, edits) {
  let text = Buffer.from(bytes).toString('latin1')
  for (const { kind, at, other } of edits) {
    if (kind === 'cut') text = text.slice(0, at % (text.length + 1))
    else if (kind === 'byte')
      text = text.slice(0, at % text.length) + String.fromCharCode(other % 256) + text.slice((at % text.length) + 1)
    else if (kind === 'word') {
      const words = text.split(/([\w.+-]+)/)
      const index = (at % words.length) | 1
      words[index] = WORDS[other % WORDS.length].padStart(other % 2 ? (words[index]?.length ?? 0) : 0)
      text = words.join('')
    } else {
      const lines = text.split('\n')
      lines.splice(
        at % lines.length,
        kind === 'drop' ? 1 : 0,
        ...(kind === 'copy' ? [lines[other % lines.length]] : []),
      )
      text = lines.join('\n')
    }
  }
  return new Uint8Array(Buffer.from(text, 'latin1'))
}

const part =
  (name, pack = (bytes) => bytes) =>
  async (bytes) => {
    const { solids, outline } = await readPart(name, pack(bytes))
    for (const { mesh } of solids) {
      expect(
        mesh.positions.every(Number.isFinite) && mesh.triangles.every((corner) => 3 * corner < mesh.positions.length),
      ).toBe(true)
    }
    expect(JSON.stringify(outline ?? {})).not.toContain('null')
  }

const deck = (name) => async (bytes) => {
  const { study } = await importDeck(name, async () => bytes)
  // A number that is not finite would have become null.
  expect(JSON.stringify(study)).not.toMatch(/[:,[]null/)
  inspectStudy(study)
}

const table = (bytes) => {
  const { columns } = readCsvTable(bytes, 'a.csv', () => {})
  expect(
    columns.every(({ values }) => values.length === columns[0].values.length && values.every(Number.isFinite)),
  ).toBe(true)
}

const MODEL = model(
  `${BOX_OBJECT}\n<object id="2"><components>\n<component objectid="1" transform="1 0 0 0 1 0 0 0 1 5 0 0"/>\n</components></object>\n`,
  '<item objectid="2"/>',
  'unit="inch"',
)

const DXF = dxf(
  `${line(0, 0, 40, 0)}0 ARC 10 40 20 10 40 10 50 270 51 90 0 LWPOLYLINE 10 40 20 20 42 0.1 10 0 20 20
  0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 20 10 -5 20 10 10 0 20 0 0 INSERT 2 B 10 10 20 10 41 2 70 2 44 9
  0 SPLINE 70 1 11 30 21 5 11 33 21 5 11 32 21 8 0 POLYLINE 70 1 0 VERTEX 10 40 20 9 42 1 0 VERTEX 10 42 20 9 42 1 0 SEQEND`,
  {
    header: '9 $INSUNITS 70 4',
    blocks: '0 BLOCK 2 B 0 ELLIPSE 10 0 20 0 11 1 21 0 40 0.5 0 CIRCLE 10 0 20 2 40 0.5 0 ENDBLK',
  },
)

const INP = `*Part, name=P\n${BAR_MESH}*End Part\n*Instance, name=I, part=P\n1,2,3\n0,0,0,0,0,1,90\n*End Instance
*Node, nset=R\n1, 0, 60, 0\n*Element, type=MASS, elset=M\n1, 1\n*Mass, elset=M\n0.002\n*Elset, elset=frozen, instance=I, generate\n1, 2, 1
*Coupling, constraint name=C, ref node=R, surface=I.End\n*Kinematic\n1, 6\n*Transform, nset=I.Tip, type=C\n0,0,0,0,1,0\n${STEEL}
${step('*Boundary\nI.Root, ENCASTRE\nR, 1, 1, 0.1\n*Cload\nR, 5, 2.\nI.Tip, 1, 3\n*Dsload\nI.End, P, 2\n*Dload\nI.bar, GRAV, 9810, 0, 0, -1\nI.2, P3, 1')}
${step('', ', perturbation', '*Frequency\n3')}`

const BULK = [
  ['CORD2C', 5, '', '0.', '0.', '0.', '1.', '0.', '0.', '0.', '1.', '0.'],
  ['GRID', 99, 5, '5.', '45.', '60.', 5],
  ['RBE3', 8, '', 99, 123456, '1.', 123, 17, 18, 19, 20],
  ['CONM2', 9, 99, '', '2.-3'],
  ['FORCE', 1, 99, 5, '2.', '1.', '0.', '1.'],
  ['PLOAD4', 1, 4, '3.', '', '', '', 17, 19],
  ['GRAV', 2, '', '9810.', '0.', '0.', '-1.'],
  ['RFORCE', 2, 0, '', '5.', '0.', '0.', '1.'],
  ['LOAD', 3, '2.', '1.', 1, '.5', 2],
]

test.each([
  ['ASCII STL', asciiStl(), part('a.stl')],
  ['binary STL', writeStl(BOX), part('a.stl')],
  ['OBJ', OBJ, part('a.obj')],
  ['text PLY', ply('ascii'), part('a.ply')],
  ['binary PLY', ply('binary_little_endian'), part('a.ply')],
  ['a 3MF archive', threeMf(MODEL), part('a.3mf')],
  ['a 3MF model', MODEL, part('a.3mf', threeMf)],
  ['DXF', DXF, part('a.dxf')],
  ['an Abaqus deck', INP, deck('a.inp')],
  ...['small', 'large', 'free'].map((layout) => [
    `${layout}-field Nastran`,
    bdf('SPC=1\nSUBCASE 1\nLOAD=3', BULK, layout),
    deck('a.bdf'),
  ]),
  ['CSV', 'Rig 4\nt;"F, x"\n[s];[kN]\n0;1.234,5\n0,5;-2\n1;3e-2\n', table],
  ['a spaced table in UTF-16', utf16('\ufeff# t [s]  F [N]\n0 1.5\n1 2.5\n'), table],
  [
    'JSON',
    '{ // note\n"a": [1, -2.5e3, "x\\n", { "b": null }],\n"c": true }',
    (bytes) => readJson(bytes, 'a.json', () => {}),
  ],
])('mutating %s gives a result or an InputError', async (_, sample, read) => {
  await read(bytesOf(sample))
  const holds = async (edits) => {
    try {
      await read(mutate(bytesOf(sample), edits))
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      expect(error.message).toMatch(/^a\.\w+\b.*\.$/s)
    }
  }
  await fc.assert(fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), holds), { seed: 9, numRuns: RUNS })
})
