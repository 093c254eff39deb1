import { addScaled } from '../../core/arrays'
import type { Interrupt } from '../../core/errors'
import type { Grid } from '../../core/grid'
import type { Booleans } from '../mesh/booleans'
import { normalizeAll, shellVolumes, vertexNormals } from '../mesh/measure'
import { polygonAreaVector, type Vec2 } from '../mesh/polygon'
import { sweep, type Loop } from '../mesh/primitives'
import { filterTriangles, labelShells } from '../mesh/topology'
import type { TriangleMesh } from '../types'
import { marchCubes, marchSquares } from '../voxel/marching'
import { voxelize } from '../voxel/voxelize'
import { simplifyLoop, simplifyMesh } from './simplify'
import { Neighborhood } from './smoothing'

// Lengths are in cells throughout.
const OUTLINE_TOLERANCE = 0.01
const SURFACE_TOLERANCE = 0.025

export interface Simplification {
  interrupt: Interrupt
  /** On the tolerance. */
  coarseness?: number
  /** True to make no slivers. */
  isTidy?: boolean
}

/** The free boundary of a design, in units of cells: a surface in 3D, outlines in 2D. */
export interface Skin {
  readonly positions: Float64Array
  /** Three vertices for each. A side of an outline repeats its end. */
  facets(): Uint32Array
  neighborhood(): Neighborhood
  normals(): { normals: Float64Array; areas: Float64Array }
  /** The fraction of each cell that it encloses. */
  volumeFractions(): Float32Array
  simplified(options: Simplification): Skin
  /** In 2D, a prism that reaches well past the one layer of cells. */
  toMesh(booleans: Booleans): TriangleMesh
}

/** The level ½ of a field, without the cavities that are smaller than so many cells. */
export function traceSkin(values: Float32Array, grid: Grid, { smallestCavity = 1, outlineStep = 0.5 } = {}): Skin {
  const isSizable = (volume: number): boolean => volume > 0 || volume < -smallestCavity
  if (grid.dimension === 2) {
    const loops = marchSquares(values, grid.counts, 0.5)
    const isKept = (loop: Vec2[]): boolean => isSizable(polygonAreaVector(loop.map(([x, y]) => [x, y, 0]))[2])
    return new OutlineSkin(
      loops.filter(isKept).map((loop) => resample(loop, outlineStep)),
      grid,
    )
  }
  const mesh = marchCubes(values, grid.counts, 0.5)
  const shells = labelShells(mesh)
  const volumes = shellVolumes(mesh, shells)
  const isKept = (triangle: number): boolean => isSizable(volumes[shells.labels[triangle]])
  return new SurfaceSkin(volumes.every(isSizable) ? mesh : filterTriangles(mesh, isKept), grid)
}

/** Moves a skin outward by a distance. */
export function offsetSkin(skin: Skin, distance: number): void {
  addScaled(skin.positions, distance, skin.normals().normals)
}

class SurfaceSkin implements Skin {
  constructor(
    private readonly mesh: TriangleMesh,
    private readonly grid: Grid,
  ) {}

  get positions(): Float64Array {
    return this.mesh.positions
  }

  facets(): Uint32Array {
    return this.mesh.triangles
  }

  neighborhood(): Neighborhood {
    return Neighborhood.ofTriangles(this.mesh.triangles, this.positions.length / 3)
  }

  normals(): { normals: Float64Array; areas: Float64Array } {
    return vertexNormals(this.mesh)
  }

  volumeFractions(): Float32Array {
    return voxelize(this.mesh, this.grid)
  }

  simplified({ interrupt, coarseness = 1, isTidy }: Simplification): Skin {
    return new SurfaceSkin(simplifyMesh(this.mesh, coarseness * SURFACE_TOLERANCE, interrupt, isTidy), this.grid)
  }

  toMesh(): TriangleMesh {
    return this.mesh
  }
}

class OutlineSkin implements Skin {
  readonly positions: Float64Array
  private readonly next: number[] = []
  private readonly sizes: number[]

  constructor(
    loops: Vec2[][],
    private readonly grid: Grid,
  ) {
    this.positions = Float64Array.from(loops.flat().flatMap(([x, y]) => [x, y, 0]))
    this.sizes = loops.map((loop) => loop.length)
    for (const size of this.sizes) {
      const first = this.next.length
      for (let i = 1; i <= size; i++) this.next.push(first + (i % size))
    }
  }

  facets(): Uint32Array {
    return Uint32Array.from(this.next.flatMap((to, from) => [from, to, to]))
  }

  neighborhood(): Neighborhood {
    const { next } = this
    return new Neighborhood([...next.keys(), ...next], [...next, ...next.keys()], next.length)
  }

  normals(): { normals: Float64Array; areas: Float64Array } {
    const { positions } = this
    const normals = new Float64Array(positions.length)
    this.next.forEach((to, from) => {
      for (const end of [from, to]) {
        normals[3 * end] += (positions[3 * to + 1] - positions[3 * from + 1]) / 2
        normals[3 * end + 1] -= (positions[3 * to] - positions[3 * from]) / 2
      }
    })
    return { normals, areas: normalizeAll(normals) }
  }

  /** With the plane stood upright, the walls alone decide the volume fractions, and the cells keep their numbers. */
  volumeFractions(): Float32Array {
    const positions = new Float64Array(2 * this.positions.length)
    const triangles = new Uint32Array(6 * this.next.length)
    this.next.forEach((to, from) => {
      const [x, y] = [this.positions[3 * from], this.positions[3 * from + 1]]
      positions.set([x, 0, y, x, 1, y], 6 * from)
      triangles.set([2 * from, 2 * to + 1, 2 * to, 2 * from, 2 * from + 1, 2 * to + 1], 6 * from)
    })
    const [nx, ny] = this.grid.counts
    return voxelize({ positions, triangles }, { ...this.grid, counts: [nx, 1, ny] })
  }

  simplified({ coarseness = 1 }: Simplification): Skin {
    return new OutlineSkin(
      this.loops().map((loop) => simplifyLoop(loop, coarseness * OUTLINE_TOLERANCE)),
      this.grid,
    )
  }

  toMesh(booleans: Booleans): TriangleMesh {
    const loops = this.loops().map((loop): Loop => ({
      points: loop.map(([x, y]) => [x, y, -1]),
      faces: loop.map(() => 0),
    }))
    return sweep(loops, booleans.triangulate(loops), [0, 0, 4])
  }

  private loops(): Vec2[][] {
    const { positions } = this
    let vertex = 0
    return this.sizes.map((length) =>
      Array.from({ length }, () => [positions[3 * vertex], positions[3 * vertex++ + 1]]),
    )
  }
}

/** Evenly spaced points along a closed loop. */
function resample(loop: Vec2[], step: number): Vec2[] {
  const end = (side: number): Vec2 => loop[(side + 1) % loop.length]
  const lengths = loop.map(([x, y], side) => Math.hypot(end(side)[0] - x, end(side)[1] - y))
  const total = lengths.reduce((a, b) => a + b)
  const count = Math.max(12, Math.round(total / step))
  let [side, passed] = [0, 0]
  return Array.from({ length: count }, (_, i) => {
    const distance = (i * total) / count
    while (passed + lengths[side] < distance) passed += lengths[side++]
    const along = (distance - passed) / lengths[side]
    return loop[side].map((value, axis) => value + along * (end(side)[axis] - value)) as Vec2
  })
}
