import { CellDiscretization } from '../../solver/fem/discretizations/finite-cell/cell-discretization'
import { Model } from '../../solver/fem/model'
import { Structure } from '../../solver/fem/structure'
import { createAnalyses } from '../../solver/run/analyses'
import { cellShapeOf } from '../../solver/run/verify/cell-shapes'
import { prepared } from './studies'

/** Hands `work` the finite cells of a study's part, after `refine` has split what it likes of the octree. */
export const withCells = (study, refine, work) =>
  prepared(study, async ({ model }) => {
    const [{ part, compute, grid, warn }] = model.structures
    const shape = cellShapeOf(model.study, model.structures[0])
    refine(shape.tree)
    const cells = new CellDiscretization(compute, shape, part.material.poissonsRatio)
    return work(cells, new Model(model.study, [new Structure(part, compute, warn, grid, cells)], model.services))
  })

/** The result of a study's first analysis, with no cell larger than `size` design elements. */
export const onUniformCells = (study, size) =>
  withCells(
    study,
    (tree) => {
      const large = () => tree.leaves().filter((cell) => cell.size > size)
      while (large().length > 0) tree.refine(large())
    },
    async (_, model) => (await createAnalyses(model))[0].report().result,
  )
