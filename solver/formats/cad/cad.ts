// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- an ambient module cannot be imported
/// <reference path="./occt-import-js.d.ts" />
import type { CadMesh, CadResult, OpenCascade, Tessellation } from 'occt-import-js'
import { InputError, type Warn } from '../../core/errors'
import { decodeName, narrowText } from '../encoding/text'
import { checkSize, checkTriangleCount, FILE_LIMITS } from '../limits'
import { joinOpenPieces, MeshBuilder, type ImportedGeometry, type Solid } from '../mesh/mesh-builder'
import { counted, EXPORT_AGAIN } from '../messages'
import { closeSeams } from './seams'

// Open CASCADE halves the angle on edges, so every circle gets at least 63 sides and loses under 0.2% of its area.
const TESSELLATION: Tessellation = {
  linearUnit: 'millimeter',
  linearDeflectionType: 'bounding_box_ratio',
  linearDeflection: 5e-4,
  angularDeflection: 0.2,
}

/** A WebAssembly memory never shrinks, so the instance is dropped after a file larger than this. */
const KEEP_INSTANCE_BYTES = 2e6

let instance: Promise<OpenCascade> | undefined

async function loadOpenCascade(): Promise<OpenCascade> {
  // Loaded on demand and never bundled: it is 7 MB, and its licence asks that users can replace it.
  const { default: load } = await import('occt-import-js')
  return load({ print: () => {}, printErr: () => {} })
}

async function tessellate(read: keyof OpenCascade, bytes: Uint8Array): Promise<CadResult> {
  const openCascade = await (instance ??= loadOpenCascade())
  if (bytes.length > KEEP_INSTANCE_BYTES) instance = undefined
  try {
    return openCascade[read](bytes, TESSELLATION)
  } catch {
    instance = undefined
    return { success: false }
  }
}

function toSolid({ name, brep_faces, attributes, index }: CadMesh, fileName: string): Solid {
  const faces = new Uint32Array(index.array.length / 3)
  brep_faces.forEach(({ first, last }, face) => faces.fill(face, first, last + 1))
  const builder = new MeshBuilder(fileName)
  const positions = Float64Array.from(attributes.position.array)
  builder.addMesh({ positions, triangles: Uint32Array.from(index.array), faces })
  return { name, mesh: builder.build() }
}

async function readCad(
  read: keyof OpenCascade,
  bytes: Uint8Array,
  fileName: string,
  warn: Warn,
): Promise<ImportedGeometry> {
  checkSize(bytes.length, FILE_LIMITS.cadBytes, fileName, 'Export only the part that the study needs.')
  const result = await tessellate(read, bytes)
  if (!result.success) throw new InputError(`${fileName} is damaged, or holds no solid or surface. ${EXPORT_AGAIN}`)
  checkTriangleCount(
    result.meshes.reduce((count, mesh) => count + mesh.index.array.length / 3, 0),
    fileName,
  )
  const lost = result.meshes.flatMap((mesh) => mesh.brep_faces).filter(({ first, last }) => last < first).length
  if (lost > 0) warn(`${fileName}: ${counted(lost, 'face')} could not be divided into triangles. Check the shape.`)
  const pieces = result.meshes.map((mesh) => toSolid(mesh, fileName))
  const solids = joinOpenPieces(pieces, fileName).map(({ name, mesh }) => ({
    name,
    mesh: closeSeams(mesh, TESSELLATION.linearDeflection),
  }))
  return { metersPerUnit: 1e-3, solids }
}

/** In millimetres, whatever the file's unit. The solids of an assembly are in their places. */
export async function readStep(bytes: Uint8Array, fileName: string, warn: Warn): Promise<ImportedGeometry> {
  const text = narrowText(bytes)
  // A signature may follow the closing line.
  if (!/END-ISO-10303-21/i.test(decodeName(text.subarray(-65_536)))) {
    throw new InputError(`${fileName} lacks the closing line of a STEP file, so it was cut short. ${EXPORT_AGAIN}`)
  }
  return readCad('ReadStepFile', text, fileName, warn)
}

/** In millimetres, whatever the file's unit. */
export async function readIges(bytes: Uint8Array, fileName: string, warn: Warn): Promise<ImportedGeometry> {
  const text = narrowText(bytes)
  if (!/T[ 0]*1\b/.test(decodeName(text.subarray(-1024)))) {
    throw new InputError(`${fileName} lacks the closing line of an IGES file, so it was cut short. ${EXPORT_AGAIN}`)
  }
  return readCad('ReadIgesFile', text, fileName, warn)
}
