import { InputError } from '../../core/errors'
import type { Vec3 } from '../../core/vector'
import { decodeText, forEachLine, peekText } from '../encoding/text'
import { checkCount, FILE_LIMITS } from '../limits'
import { EXPORT_AGAIN, lineError, quote } from '../messages'

/** A group of code 0, and the groups up to the next one. */
export class DxfRecord {
  readonly groups: [code: number, value: string][] = []
  /** The VERTEX records that follow a POLYLINE. */
  readonly vertices: DxfRecord[] = []

  constructor(
    readonly type: string,
    private readonly fileName: string,
    private readonly line: number,
  ) {}

  fail(cause: string): never {
    throw lineError(this.fileName, this.line, `this ${quote(this.type)} ${cause}`)
  }

  /** In upper case, since names in DXF ignore case. */
  text(code: number): string {
    return this.groups.find((group) => group[0] === code)?.[1].toUpperCase() ?? ''
  }

  toNumber(text: string): number {
    const value = text === '' ? NaN : Number(text.replace(',', '.'))
    return Math.abs(value) < 1e21 ? value : this.fail(`has ${quote(text)} for a number. ${EXPORT_AGAIN}`)
  }

  numbers(code: number): number[] {
    return this.groups.filter((group) => group[0] === code).map((group) => this.toNumber(group[1]))
  }

  number(code: number, fallback?: number): number {
    return this.numbers(code)[0] ?? fallback ?? this.fail(`lacks its group ${code}. ${EXPORT_AGAIN}`)
  }

  /** A point's y and z have the codes 10 and 20 above that of its x. */
  point(code: number, fallback?: Vec3): Vec3 {
    return [
      this.number(code, fallback?.[0]),
      this.number(code + 10, fallback?.[1]),
      this.number(code + 20, fallback?.[2] ?? 0),
    ]
  }

  points(code: number): Vec3[] {
    const [xs, ys, zs] = [code, code + 10, code + 20].map((each) => this.numbers(each))
    if (xs.length !== ys.length) this.fail(`has a point without x or y. ${EXPORT_AGAIN}`)
    return xs.map((x, i) => [x, ys[i], zs[i] ?? 0])
  }
}

export interface Drawing {
  /** $INSUNITS, or 0. */
  unitCode: number
  layers: Map<string, DxfRecord>
  blocks: Map<string, { base: Vec3; entities: DxfRecord[] }>
  entities: DxfRecord[]
}

function readRecords(text: string, fileName: string): DxfRecord[] {
  const records: DxfRecord[] = []
  let code: number | undefined
  forEachLine(text, (content, line) => {
    const value = content.trim()
    if (records.at(-1)?.type === 'EOF' || (code === undefined && value === '')) return
    if (code === undefined) {
      if (!/^-?\d+$/.test(value))
        throw lineError(fileName, line, `${quote(value)} is no DXF group code. ${EXPORT_AGAIN}`)
      return void (code = Number(value))
    }
    checkCount(line, 20 * FILE_LIMITS.outlinePoints, 'lines', fileName, 'Export the outline alone.')
    if (code === 0) records.push(new DxfRecord(value.toUpperCase(), fileName, line))
    else records.at(-1)?.groups.push([code, value])
    code = undefined
  })
  return records
}

export function readDrawing(bytes: Uint8Array, fileName: string): Drawing {
  if (peekText(bytes).startsWith('AutoCAD Binary DXF'))
    throw new InputError(`${fileName} is binary. Save it as ASCII DXF.`)
  const drawing: Drawing = { unitCode: 0, layers: new Map(), blocks: new Map(), entities: [] }
  let section = ''
  let entities: DxfRecord[] | undefined
  // Only names depend on the code page, and they are only compared with one another.
  for (const record of readRecords(
    decodeText(bytes, fileName, () => {}),
    fileName,
  )) {
    const { type, groups } = record
    if (type === 'SECTION') {
      section = record.text(2)
      entities = section === 'ENTITIES' ? drawing.entities : undefined
      const unitAt = groups.findIndex((group) => group[1] === '$INSUNITS')
      if (unitAt >= 0) drawing.unitCode = record.toNumber(groups[unitAt + 1]?.[1] ?? '')
    } else if (type === 'ENDSEC') [section, entities] = ['', undefined]
    else if (type === 'LAYER') drawing.layers.set(record.text(2), record)
    else if (type === 'BLOCK')
      drawing.blocks.set(record.text(2), { base: record.point(10, [0, 0, 0]), entities: (entities = []) })
    else if (type === 'VERTEX') entities?.at(-1)?.vertices.push(record)
    else if (type !== 'SEQEND' && type !== 'ENDBLK') entities?.push(record)
  }
  if (section === 'ENTITIES' || section === 'BLOCKS') throw new InputError(`${fileName} was cut short. ${EXPORT_AGAIN}`)
  return drawing
}
