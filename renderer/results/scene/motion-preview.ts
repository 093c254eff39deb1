import type { Problem } from '../../../main/protocol'
import { meshBounds } from '../../../solver/geometry/mesh/measure'
import { gridAround } from '../../../solver/geometry/voxel/voxelize'
import type { Study } from '../../../solver/study/schema'
import { loadSolids, solidsStudy } from '../../viewport/setup/setup-model'
import { geometryWorker } from '../../viewport/worker/client'
import type { Source } from './source'

/** The mechanism's motion with every body rigid, as far as it goes. `problem` says why it goes no further. */
export async function loadMotionPreview(study: Study): Promise<{ source: Source; problem?: Problem }> {
  const { parts } = await loadSolids(solidsStudy(study))
  const surfaces = Object.fromEntries(parts.map(({ name, solid }) => [name, solid.mesh]))
  const { motion, problem } = await geometryWorker.call('previewMotion', study, surfaces)
  const shapes = parts.map(({ name, solid, mesh, dimension }, i) => {
    const grid = gridAround(meshBounds(solid.mesh), dimension, study.parts[i].elementSize)
    return { part: name, grid, surface: mesh, optimized: false }
  })
  return {
    source: { study, units: study.units, shapes, views: [{ analysis: 'Motion', frames: [], tables: [], motion }] },
    problem,
  }
}
