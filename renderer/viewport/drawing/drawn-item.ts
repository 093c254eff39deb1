import { Constants } from '@babylonjs/core/Engines/constants'
import { ShaderMaterial } from '@babylonjs/core/Materials/shaderMaterial'
import { RawTexture3D } from '@babylonjs/core/Materials/Textures/rawTexture3D'
import { Quaternion, Vector3, Vector4 } from '@babylonjs/core/Maths/math.vector'
import { Mesh } from '@babylonjs/core/Meshes/mesh'
import type { Scene as BabylonScene } from '@babylonjs/core/scene'
import type { Vec3 } from '../../../solver/core/vector'
import type { Theme } from '../../app/app-store'
import { AT_REST } from '../geometry/pose'
import { channelsOf, colorOf, type ColorName } from './palette'
import type { Contour, Look, SceneItem } from './scene'
import { ATTRIBUTES, fragmentSource, UNIFORMS, vertexSource } from './shaders'

interface Pass {
  opacity: number
  lines?: boolean
  /** In place of the item's own. */
  color?: ColorName
  /** Draws only what something else hides. */
  hidden?: boolean
  /** Toward the viewer, in pixels. */
  lift?: number
}

const PASSES: Record<Look, Pass[]> = {
  solid: [{ opacity: 1 }, { opacity: 0.8, lines: true, color: 'edge', lift: 1.5 }],
  fading: [{ opacity: 0.999 }],
  ghost: [
    { opacity: 0.16, lift: 0.7 },
    { opacity: 0.8, lines: true, lift: 2 },
  ],
  outline: [{ opacity: 0.4, lines: true, lift: 1 }],
  patch: [
    { opacity: 0.8, lift: 0.8 },
    { opacity: 0.1, hidden: true, lift: 0.8 },
  ],
  highlight: [
    { opacity: 0.6, lift: 1.3 },
    { opacity: 0.25, hidden: true, lift: 1.3 },
  ],
  symbol: [
    { opacity: 1, lift: 1 },
    { opacity: 0.35, hidden: true, lift: 1 },
  ],
}

const reciprocal = (lengths: Vec3): Vector3 => Vector3.FromArray(lengths.map((length) => 1 / length))

function definesOf({ displacement, section, contour, look, grid }: SceneItem, lines = false): string[] {
  const used = { DISPLACED: displacement, SECTION: section }
  const painted = lines
    ? {}
    : { CONTOUR: contour, COLORED: contour && !contour.plain, FADING: look === 'fading', GRID: grid }
  return Object.entries({ ...used, ...painted }).flatMap(([name, value]) => (value ? [`#define ${name}`] : []))
}

/** The Babylon meshes and materials of one item of a scene. */
export class DrawnItem {
  private readonly passes: { pass: Pass; mesh: Mesh; material: ShaderMaterial }[]
  private texture?: RawTexture3D
  private contour?: Contour

  constructor(
    private readonly scene: BabylonScene,
    private item: SceneItem,
  ) {
    const { edges, triangles } = item.mesh
    this.passes = PASSES[item.look]
      .filter(({ lines }) => (lines ? edges : triangles).length > 0)
      .map((pass) => {
        const material = this.createMaterial(pass)
        return { pass, material, mesh: this.createMesh(pass, material) }
      })
  }

  /** Whether `update` can take the item, with no new buffers or shaders. */
  fits(item: SceneItem): boolean {
    const same = item.mesh === this.item.mesh && item.look === this.item.look
    return same && definesOf(item).join() === definesOf(this.item).join()
  }

  /** `pixelDepth` is the step in depth that one pixel's length makes. */
  update(item: SceneItem, theme: Theme, pixelDepth: number): void {
    const { displacement, contour, grid, section } = item
    const { position, rotation } = item.pose ?? AT_REST
    if (contour && contour !== this.contour) this.upload(contour)
    for (const { pass, mesh, material } of this.passes) {
      if (displacement && displacement !== this.item.displacement) mesh.updateVerticesData('displacement', displacement)
      mesh.position = Vector3.FromArray(position)
      mesh.rotationQuaternion = Quaternion.FromArray(rotation)
      const color = [...channelsOf(colorOf(pass.color ?? item.color, theme)), pass.opacity]
      material.setVector4('color', Vector4.FromArray(color))
      material.setFloat('shading', pass.lines || pass.hidden ? 0 : contour || item.look !== 'solid' ? 0.7 : 1)
      material.setFloat('depthBias', (pass.lift ?? 0) * pixelDepth)
      material.setFloat('exaggeration', item.exaggeration ?? 1)
      if (section) {
        const plane = [0, 0, 0, section.offset].map((value, i) => (i === section.axis ? 1 : value))
        material.setVector4('section', Vector4.FromArray(plane).scale(section.flipped ? -1 : 1))
      }
      if (contour && this.texture && !pass.lines) {
        material.setTexture('contour', this.texture)
        material.setVector3('contourOrigin', Vector3.FromArray(contour.origin))
        material.setVector3('contourScale', reciprocal(contour.extent))
      }
      if (grid) {
        material.setVector3('gridOrigin', Vector3.FromArray(grid.origin))
        material.setVector3('gridScale', reciprocal(grid.spacing))
      }
    }
    this.item = item
  }

  dispose(): void {
    for (const { mesh, material } of this.passes) {
      mesh.dispose()
      material.dispose()
    }
    this.texture?.dispose()
  }

  private createMaterial({ opacity, lines, hidden }: Pass): ShaderMaterial {
    const material = new ShaderMaterial(
      this.item.key,
      this.scene,
      { vertexSource, fragmentSource },
      {
        attributes: ATTRIBUTES.filter((name) => name !== 'displacement' || this.item.displacement),
        uniforms: UNIFORMS,
        samplers: ['contour'],
        defines: definesOf(this.item, lines),
        needAlphaBlending: opacity < 1,
      },
    )
    material.alphaMode = Constants.ALPHA_LAYER_ACCUMULATE
    material.backFaceCulling = this.item.look !== 'solid' && this.item.look !== 'patch'
    material.sideOrientation = Constants.MATERIAL_CounterClockWiseSideOrientation
    if (lines) material.fillMode = Constants.MATERIAL_LineListDrawMode
    if (hidden) material.depthFunction = Constants.GREATER
    return material
  }

  private createMesh({ lines }: Pass, material: ShaderMaterial): Mesh {
    const { mesh: data, displacement, key } = this.item
    const mesh = new Mesh(key, this.scene)
    mesh.setVerticesData('position', data.positions)
    mesh.setVerticesData('normal', data.normals)
    if (displacement) mesh.setVerticesData('displacement', displacement, true, 3)
    mesh.setIndices(lines ? data.edges : data.triangles)
    mesh.material = material
    // Displacements move vertices out of the bounds that Babylon culls by.
    mesh.alwaysSelectAsActiveMesh = true
    mesh.alphaIndex = lines ? 1 : 0
    return mesh
  }

  private upload(contour: Contour): void {
    if (this.texture && contour.counts.join() === this.contour?.counts.join()) this.texture.update(contour.texels)
    else {
      this.texture?.dispose()
      const { TEXTUREFORMAT_RG: format, TEXTURE_BILINEAR_SAMPLINGMODE: sampling } = Constants
      this.texture = new RawTexture3D(contour.texels, ...contour.counts, format, this.scene, false, false, sampling)
      this.texture.wrapU = this.texture.wrapV = this.texture.wrapR = Constants.TEXTURE_CLAMP_ADDRESSMODE
    }
    this.contour = contour
  }
}
