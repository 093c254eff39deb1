import { InputError, type Warn } from '../../core/errors'
import { cross, norm, subtract, vec3At } from '../../core/vector'
import type { TriangleMesh } from '../../geometry/types'
import { Scanner } from '../encoding/scanner'
import { encodeText, narrowText, peekText, viewOf } from '../encoding/text'
import { checkTriangleCount } from '../limits'
import { counted, EXPORT_AGAIN } from '../messages'
import { joinOpenPieces, MeshBuilder, type ImportedGeometry, type Solid } from './mesh-builder'

const COUNT_AT = 80
const HEADER_BYTES = 84
const RECORD_BYTES = 50

/** The header proves nothing, since many binary files start with "solid" too. */
export function hasBinaryStlSize(bytes: Uint8Array): boolean {
  if (bytes.length < HEADER_BYTES) return false
  return bytes.length === HEADER_BYTES + RECORD_BYTES * viewOf(bytes).getUint32(COUNT_AT, true)
}

function isText(bytes: Uint8Array): boolean {
  // A count below 16 million has a zero byte, and text has none but as padding at its end.
  return !hasBinaryStlSize(bytes) && (/endsolid|endfacet/i.test(peekText(bytes)) || !peekText(bytes).includes('\0'))
}

function recordCount(bytes: Uint8Array, fileName: string, warn: Warn): number {
  if (bytes.length < HEADER_BYTES) throw new InputError(`${fileName} is too short to be an STL file. ${EXPORT_AGAIN}`)
  const stated = viewOf(bytes).getUint32(COUNT_AT, true)
  const present = (bytes.length - HEADER_BYTES) / RECORD_BYTES
  if (stated === present) return stated
  if (Number.isInteger(present) && (stated < present || stated === 0xffffffff)) {
    warn(`${fileName} states ${counted(stated, 'triangle')} but holds ${present}. All were read.`)
    return present
  }
  if (stated > present) {
    throw new InputError(
      `${fileName} states ${counted(stated, 'triangle')} but holds ${Math.floor(present)}, ` +
        `so it was cut short or is not an STL file. ${EXPORT_AGAIN}`,
    )
  }
  const extra = bytes.length - HEADER_BYTES - RECORD_BYTES * stated
  warn(`${fileName} has ${counted(extra, 'byte')} after its last triangle, which were ignored.`)
  return stated
}

function readBinary(bytes: Uint8Array, fileName: string, warn: Warn): Solid[] {
  const count = recordCount(bytes, fileName, warn)
  checkTriangleCount(count, fileName)
  const view = viewOf(bytes)
  const builder = new MeshBuilder(fileName)
  const corner = (at: number): number =>
    builder.addPoint(view.getFloat32(at, true), view.getFloat32(at + 4, true), view.getFloat32(at + 8, true))
  for (let i = 0, at = HEADER_BYTES; i < count; i++, at += RECORD_BYTES) {
    builder.addTriangle(corner(at + 12), corner(at + 24), corner(at + 36))
  }
  return [{ name: '', mesh: builder.build() }]
}

/** Passes a closing keyword, which some programs write as two words. */
function takeEnd(scanner: Scanner, joined: string): boolean {
  if (scanner.take(joined)) return true
  const start = scanner.at
  if (scanner.take('end') && scanner.lineHasMore() && scanner.take(joined.slice(3))) return true
  scanner.at = start
  return false
}

function readFacet(scanner: Scanner, builder: MeshBuilder): void {
  // The normal is passed unread: it is often zero or "nan", and the corners' order says the same.
  for (let words = 0; scanner.hasMore() && !scanner.take('loop'); words++) {
    if (words === 5) scanner.unexpected('"outer loop"')
    scanner.skipWord()
  }
  const corner = (): number => {
    if (!scanner.hasMore() || !scanner.take('vertex')) scanner.unexpected('"vertex"')
    return builder.addPoint(scanner.number(), scanner.number(), scanner.number())
  }
  builder.addTriangle(corner(), corner(), corner())
  if (!scanner.hasMore() || !takeEnd(scanner, 'endloop')) scanner.unexpected('"endloop"')
  if (!scanner.hasMore() || !takeEnd(scanner, 'endfacet')) scanner.unexpected('"endfacet"')
}

/** The name runs to the end of the line, unless the whole file is on that line. */
function readSolidName(scanner: Scanner): string {
  const start = scanner.at
  const line = scanner.restOfLine()
  const facet = line.search(/\bfacet\s+normal\b/i)
  if (facet < 0) return line
  scanner.at = start
  while (scanner.hasMore() && !scanner.take('facet')) scanner.skipWord()
  scanner.at -= 'facet'.length
  return line.slice(0, facet).trim()
}

function readAscii(bytes: Uint8Array, fileName: string, warn: Warn): Solid[] {
  const scanner = new Scanner(narrowText(bytes), fileName)
  const solids: Solid[] = []
  let builder = new MeshBuilder(fileName)
  let name = ''
  let total = 0
  const close = (): void => {
    if (builder.triangleCount === 0) return
    solids.push({ name, mesh: builder.build() })
    builder = new MeshBuilder(fileName)
  }
  while (scanner.hasMore()) {
    if (scanner.take('facet')) {
      readFacet(scanner, builder)
      checkTriangleCount(++total, fileName)
    } else if (scanner.take('solid')) {
      close()
      name = readSolidName(scanner)
    } else if (takeEnd(scanner, 'endsolid')) {
      close()
      readSolidName(scanner)
    } else if (scanner.take('color') || scanner.take('#')) scanner.skipLine()
    else scanner.unexpected(total === 0 ? '"solid" or "facet"' : '"facet"')
  }
  if (builder.triangleCount > 0) warn(`${fileName} has no "endsolid", so it may have been cut short.`)
  close()
  return solids
}

export function readStl(bytes: Uint8Array, fileName: string, warn: Warn): ImportedGeometry {
  return { solids: joinOpenPieces((isText(bytes) ? readAscii : readBinary)(bytes, fileName, warn), fileName) }
}

/** Binary. A triangle whose corners meet in single precision is left out, which keeps a closed surface closed. */
export function writeStl(mesh: TriangleMesh): Uint8Array {
  const { triangles } = mesh
  const positions = new Float32Array(mesh.positions)
  const bytes = new Uint8Array(HEADER_BYTES + (RECORD_BYTES * triangles.length) / 3)
  const view = viewOf(bytes)
  bytes.set(encodeText('Binary STL from Loadpath'.padEnd(COUNT_AT)))
  let count = 0
  for (let i = 0; i < triangles.length; i += 3) {
    const a = vec3At(positions, triangles[i])
    const b = vec3At(positions, triangles[i + 1])
    const c = vec3At(positions, triangles[i + 2])
    const first = subtract(b, a)
    const second = subtract(c, b)
    if (norm(first) === 0 || norm(second) === 0 || norm(subtract(a, c)) === 0) continue
    const normal = cross(first, second)
    const length = norm(normal) || 1
    const at = HEADER_BYTES + RECORD_BYTES * count++
    for (let axis = 0; axis < 3; axis++) {
      view.setFloat32(at + 4 * axis, normal[axis] / length, true)
      view.setFloat32(at + 12 + 4 * axis, a[axis], true)
      view.setFloat32(at + 24 + 4 * axis, b[axis], true)
      view.setFloat32(at + 36 + 4 * axis, c[axis], true)
    }
  }
  view.setUint32(COUNT_AT, count, true)
  const size = HEADER_BYTES + RECORD_BYTES * count
  return size === bytes.length ? bytes : bytes.slice(0, size)
}
