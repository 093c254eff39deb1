import { zipSync } from 'fflate'
import { InputError, type Warn } from '../../core/errors'
import { vec3At } from '../../core/vector'
import { flipTriangle } from '../../geometry/mesh/topology'
import type { TriangleMesh } from '../../geometry/types'
import { decodeName, encodeLines, narrowText } from '../encoding/text'
import { escapeXml, XML_DECLARATION } from '../encoding/xml'
import { ZipArchive } from '../encoding/zip'
import { checkCount, checkTriangleCount, FILE_LIMITS } from '../limits'
import { counted, EXPORT_AGAIN, quote } from '../messages'
import { compose, IDENTITY, isMirroring, scaling, transformPoint, type Transform } from '../transform'
import { joinOpenPieces, MeshBuilder, type ImportedGeometry, type Solid } from './mesh-builder'
import { attribute, children, parseXml, readModel, THREE_MF_UNITS, type Model, type Placement } from './three-mf-model'

const MODEL_PATH = '3D/3dmodel.model'
const MODEL_RELATION = 'http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel'
const LONGEST_RELATIONS = 1e6

function rootPath(archive: ZipArchive, fileName: string): string {
  const text = decodeName(narrowText(archive.read('_rels/.rels') ?? new Uint8Array(0)).subarray(0, LONGEST_RELATIONS))
  const relations = children(parseXml(text, fileName), 'Relationships', 'Relationship')
  const relation = relations.find((node) => attribute(node, 'Type') === MODEL_RELATION)
  return (
    (relation && attribute(relation, 'Target')) ?? archive.names().find((name) => name.endsWith('.model')) ?? MODEL_PATH
  )
}

function placeMesh(mesh: TriangleMesh, transform: Transform, fileName: string): TriangleMesh {
  const positions = new Float64Array(mesh.positions.length)
  for (let i = 0; 3 * i < positions.length; i++)
    positions.set(transformPoint(transform, vec3At(mesh.positions, i)), 3 * i)
  const builder = new MeshBuilder(fileName)
  builder.addMesh({ positions, triangles: mesh.triangles })
  const placed = builder.build()
  if (isMirroring(transform)) for (let i = 0; i < builder.triangleCount; i++) flipTriangle(placed.triangles, i)
  return placed
}

/** Each mesh that the build places, directly or as a component, is a solid. */
export function readThreeMf(bytes: Uint8Array, fileName: string, warn: Warn): ImportedGeometry {
  const archive = new ZipArchive(bytes, fileName)
  const models = new Map<string, Model>()
  const modelAt = (path: string): Model => {
    const name = path.replace(/^\//, '').toLowerCase()
    if (!models.has(name)) {
      const content = archive.read(name)
      if (!content) throw new InputError(`${fileName} lacks its model ${quote(path)}. ${EXPORT_AGAIN}`)
      models.set(name, readModel(content, fileName))
    }
    return models.get(name)!
  }

  // Every copy is counted before any is built, since a few nested components can stand for billions.
  const copies: (Solid & { transform: Transform })[] = []
  let [visits, size, helpers] = [0, 0, 0]
  const visit = (placement: Placement, from: Model, outer: Transform, outerName: string, depth: number): void => {
    const remedy = 'Export the part alone, as one mesh.'
    checkCount(++visits, FILE_LIMITS.instances, 'placed objects', fileName, remedy)
    checkCount(depth, FILE_LIMITS.nesting, 'components inside one another', fileName, remedy)
    const model = placement.path ? modelAt(placement.path) : from
    const object = model.objects.get(placement.objectId)
    if (!object) throw new InputError(`${fileName} lacks its object ${quote(placement.objectId)}. ${EXPORT_AGAIN}`)
    const { mesh, components, type } = object
    const name = object.name || outerName
    const transform = compose(outer, placement.transform, scaling(model.metersPerUnit / from.metersPerUnit))
    for (const component of components) visit(component, model, transform, name, depth + 1)
    if (!mesh) return
    if (type !== 'model' && type !== 'surface') return void helpers++
    checkTriangleCount((size += Math.max(mesh.triangles.length, mesh.positions.length) / 3), fileName)
    copies.push({ name, mesh, transform })
  }
  const root = modelAt(rootPath(archive, fileName))
  for (const item of root.items) visit(item, root, IDENTITY, '', 0)
  if (helpers > 0) warn(`${fileName}: left out ${counted(helpers, 'object')} marked as print support or "other".`)
  const pieces = copies.map(({ name, mesh, transform }) => ({ name, mesh: placeMesh(mesh, transform, fileName) }))
  return { metersPerUnit: root.metersPerUnit, solids: joinOpenPieces(pieces, fileName) }
}

function* modelLines(solids: Solid[], metersPerUnit: number): Iterable<string> {
  // Several slicers take every file for millimetres, and all understand them.
  const factor = metersPerUnit / THREE_MF_UNITS.get('millimeter')!
  yield XML_DECLARATION
  yield '<model unit="millimeter" xml:lang="en-US" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">'
  yield '<metadata name="Application">Loadpath</metadata>\n<resources>'
  for (const [index, { name, mesh }] of solids.entries()) {
    const { triangles } = mesh
    const positions = mesh.positions.map((value) => value * factor)
    yield `<object id="${index + 1}" name="${escapeXml(name)}" type="model">\n<mesh>\n<vertices>`
    for (let i = 0; i < positions.length; i += 3) {
      yield `<vertex x="${positions[i]}" y="${positions[i + 1]}" z="${positions[i + 2]}"/>`
    }
    yield '</vertices>\n<triangles>'
    for (let i = 0; i < triangles.length; i += 3) {
      yield `<triangle v1="${triangles[i]}" v2="${triangles[i + 1]}" v3="${triangles[i + 2]}"/>`
    }
    yield '</triangles>\n</mesh>\n</object>'
  }
  yield '</resources>\n<build>'
  for (const index of solids.keys()) yield `<item objectid="${index + 1}"/>`
  yield '</build>\n</model>'
}

/** The solids at their true size, in a file that states its unit. */
export function writeThreeMf(solids: Solid[], metersPerUnit: number): Uint8Array {
  const contentTypes = [
    XML_DECLARATION,
    '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">',
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>',
    '</Types>',
  ]
  const relations = [
    XML_DECLARATION,
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">',
    `<Relationship Id="rel0" Target="/${MODEL_PATH}" Type="${MODEL_RELATION}"/>`,
    '</Relationships>',
  ]
  const entries = {
    '[Content_Types].xml': encodeLines(contentTypes),
    '_rels/.rels': encodeLines(relations),
    [MODEL_PATH]: encodeLines(modelLines(solids, metersPerUnit)),
  }
  // A fixed date makes equal shapes give equal files.
  return zipSync(entries, { level: 3, mtime: new Date(2000, 0, 1) })
}
