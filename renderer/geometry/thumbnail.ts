import type { Vec3 } from '../../solver/core/vector'
import type { TriangleMesh } from '../../solver/geometry/types'

/** For each pixel, the solid that is nearest (or -1) and how brightly it is lit. */
export interface Thumbnail {
  solid: Int32Array
  light: Float32Array
}

const HALF = Math.SQRT1_2
const TILT = 0.55
// Right, down and towards the eye, for a view from the front right with z up.
const VIEW: Vec3[] = [
  [HALF, HALF, 0],
  [HALF * Math.sin(TILT), -HALF * Math.sin(TILT), -Math.cos(TILT)],
  [HALF * Math.cos(TILT), -HALF * Math.cos(TILT), Math.sin(TILT)],
]
const LAMP: Vec3 = [-0.3, -0.6, 0.74]

function projected(meshes: TriangleMesh[], width: number, height: number): Float64Array[] {
  const low = [Infinity, Infinity, Infinity]
  const high = [-Infinity, -Infinity, -Infinity]
  const all = meshes.map(({ positions }) =>
    positions.map((_, i) => {
      const [axis, first] = [i % 3, i - (i % 3)]
      const [x, y, z] = VIEW[axis]
      const along = x * positions[first] + y * positions[first + 1] + z * positions[first + 2]
      low[axis] = Math.min(low[axis], along)
      high[axis] = Math.max(high[axis], along)
      return along
    }),
  )
  const zoom = 0.88 * Math.min(width / (high[0] - low[0]), height / (high[1] - low[1]))
  const middle = [width / 2, height / 2, 0]
  return all.map((points) => points.map((x, i) => middle[i % 3] + zoom * (x - (low[i % 3] + high[i % 3]) / 2)))
}

/** Drawn in software, since the dialog shows a file before any study or 3D scene has it. */
export function renderThumbnail(meshes: TriangleMesh[], width: number, height: number): Thumbnail {
  const solid = new Int32Array(width * height).fill(-1)
  const light = new Float32Array(width * height)
  const depth = new Float32Array(width * height).fill(-Infinity)
  projected(meshes, width, height).forEach((points, index) => {
    const { triangles } = meshes[index]
    for (let corner = 0; corner < triangles.length; corner += 3) {
      const [a, b, c] = [3 * triangles[corner], 3 * triangles[corner + 1], 3 * triangles[corner + 2]]
      const [ux, uy, uz] = [points[b] - points[a], points[b + 1] - points[a + 1], points[b + 2] - points[a + 2]]
      const [vx, vy, vz] = [points[c] - points[a], points[c + 1] - points[a + 1], points[c + 2] - points[a + 2]]
      const [nx, ny, nz] = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx]
      const lit = (Math.sign(nz) * (nx * LAMP[0] + ny * LAMP[1] + nz * LAMP[2])) / Math.hypot(nx, ny, nz)
      const [right, bottom] = [points[a] + Math.max(0, ux, vx), points[a + 1] + Math.max(0, uy, vy)]
      for (let y = Math.ceil(points[a + 1] + Math.min(0, uy, vy)); y <= bottom; y++) {
        for (let x = Math.ceil(points[a] + Math.min(0, ux, vx)); x <= right; x++) {
          const [dx, dy, pixel] = [x - points[a], y - points[a + 1], x + width * y]
          const [s, t] = [(dx * vy - dy * vx) / nz, (dy * ux - dx * uy) / nz]
          const z = points[a + 2] + s * uz + t * vz
          if (!(s >= -1e-9 && t >= -1e-9 && s + t <= 1 + 1e-9 && z > depth[pixel])) continue
          depth[pixel] = z
          solid[pixel] = index
          light[pixel] = 0.55 + 0.5 * Math.max(0, lit)
        }
      }
    }
  })
  return { solid, light }
}
