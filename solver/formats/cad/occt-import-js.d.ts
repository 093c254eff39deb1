// The package ships no types. These cover what cad.ts uses.
declare module 'occt-import-js' {
  export interface Tessellation {
    linearUnit: 'millimeter'
    linearDeflectionType: 'bounding_box_ratio'
    linearDeflection: number
    angularDeflection: number
  }

  export interface CadMesh {
    name: string
    /** The first and last triangle of each face. */
    brep_faces: { first: number; last: number }[]
    attributes: { position: { array: number[] } }
    index: { array: number[] }
  }

  export type CadResult = { success: true; meshes: CadMesh[] } | { success: false }

  export interface OpenCascade {
    ReadStepFile(content: Uint8Array, tessellation: Tessellation): CadResult
    ReadIgesFile(content: Uint8Array, tessellation: Tessellation): CadResult
  }

  export default function load(options: {
    print(line: string): void
    printErr(line: string): void
  }): Promise<OpenCascade>
}
