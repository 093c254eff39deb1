import { cornerCount, cornerNode, nodePosition, pointCounts, type Grid, type GridMesh } from '../../core/grid'
import type { Frame } from '../../core/views'
import { encodeLines, joinBytes } from '../encoding/text'
import { escapeXml, XML_DECLARATION } from '../encoding/xml'
import { unusedName } from '../messages'

export interface VtkField {
  name: string
  /** Values for each cell or point. 1 by default. */
  components?: number
  values: ArrayLike<number>
}

const VTK_QUAD = 9
const VTK_HEXAHEDRON = 12
/** VTK goes round each face, where the grid counts corners in binary. */
export const CORNERS_IN_RING_ORDER = [0, 1, 3, 2, 4, 5, 7, 6]

const base64 = ({ buffer, byteOffset, length }: Uint8Array): string =>
  Buffer.from(buffer, byteOffset, length).toString('base64')

function dataArray(
  name: string,
  components: number,
  values: Float32Array | Float64Array | Int32Array | Uint8Array,
): string {
  const type = values instanceof Uint8Array ? 'UInt8' : values.constructor.name.replace('Array', '')
  const size = new Uint8Array(Uint32Array.of(values.byteLength).buffer)
  const data = base64(joinBytes([size, new Uint8Array(values.buffer, values.byteOffset, values.byteLength)]))
  const attributes = `type="${type}" Name="${escapeXml(name)}" NumberOfComponents="${components}" format="binary"`
  return `<DataArray ${attributes}>${data}</DataArray>`
}

/** ParaView warps and draws arrows only by vectors of three components. */
function inSpace(values: ArrayLike<number>): Float32Array {
  const padded = new Float32Array((3 * values.length) / 2)
  for (let i = 0; i < values.length; i++) padded[i + (i >> 1)] = values[i]
  return padded
}

function* fieldSection(tag: 'PointData' | 'CellData', fields: VtkField[]): Iterable<string> {
  const scalar = fields.find(({ components = 1 }) => components === 1)
  yield scalar ? `<${tag} Scalars="${escapeXml(scalar.name)}">` : `<${tag}>`
  const taken = new Set<string>()
  for (const { name, components = 1, values } of fields) {
    // A reader keeps only one array of each name.
    const unique = unusedName(name, taken)
    taken.add(unique)
    yield components === 2
      ? dataArray(unique, 3, inSpace(values))
      : dataArray(unique, components, new Float32Array(values))
  }
  yield `</${tag}>`
}

function* vtkFile(type: string, attributes: string, piece: string, sections: Iterable<string>[]): Iterable<string> {
  yield XML_DECLARATION
  yield `<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt32">`
  yield `<${type}${attributes}>\n<Piece ${piece}>`
  for (const section of sections) yield* section
  yield `</Piece>\n</${type}>\n</VTKFile>`
}

/** VTK image data, with values for every cell or point of the grid. A 2D grid is a flat image. */
export function writeVti(grid: Grid, cellFields: VtkField[], pointFields: VtkField[] = []): Uint8Array {
  const extent = pointCounts(grid)
    .flatMap((count) => [0, count - 1])
    .join(' ')
  const attributes = ` WholeExtent="${extent}" Origin="${grid.origin.join(' ')}" Spacing="${grid.spacing.join(' ')}"`
  const sections = [fieldSection('PointData', pointFields), fieldSection('CellData', cellFields)]
  return encodeLines(vtkFile('ImageData', attributes, `Extent="${extent}"`, sections))
}

function* meshSection(mesh: GridMesh): Iterable<string> {
  const points = new Float64Array(3 * mesh.nodeCount)
  for (let node = 0; node < mesh.nodeCount; node++) points.set(nodePosition(mesh, node), 3 * node)
  yield `<Points>\n${dataArray('Points', 3, points)}\n</Points>`
  const corners = cornerCount(mesh.grid)
  const connectivity = new Int32Array(corners * mesh.elementCount)
  for (let element = 0, at = 0; element < mesh.elementCount; element++)
    for (let corner = 0; corner < corners; corner++)
      connectivity[at++] = cornerNode(mesh, element, CORNERS_IN_RING_ORDER[corner])
  yield '<Cells>'
  yield dataArray('connectivity', 1, connectivity)
  yield dataArray(
    'offsets',
    1,
    mesh.cells.map((_, element) => corners * (element + 1)),
  )
  yield dataArray('types', 1, new Uint8Array(mesh.elementCount).fill(corners === 8 ? VTK_HEXAHEDRON : VTK_QUAD))
  yield '</Cells>'
}

/** A VTK unstructured grid with each frame's fields and displacement. Several frames' arrays start with their label. */
export function writeVtu(mesh: GridMesh, frames: Frame[]): Uint8Array {
  const nameIn = (frame: Frame, name: string): string => (frames.length > 1 ? `${frame.label}: ${name}` : name)
  const cellFields = frames.flatMap((frame) =>
    frame.fields.map(({ name, values }) => ({ name: nameIn(frame, name), values })),
  )
  const pointFields = frames.flatMap((frame) =>
    frame.displacement
      ? [{ name: nameIn(frame, 'displacement'), components: mesh.grid.dimension, values: frame.displacement }]
      : [],
  )
  const sections = [fieldSection('PointData', pointFields), fieldSection('CellData', cellFields), meshSection(mesh)]
  const piece = `NumberOfPoints="${mesh.nodeCount}" NumberOfCells="${mesh.elementCount}"`
  return encodeLines(vtkFile('UnstructuredGrid', '', piece, sections))
}
