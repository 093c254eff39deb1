import { sum } from '../../core/arrays'
import { InputError, SolveError, type StudyPath, type Warn } from '../../core/errors'
import type { SurfaceSamples } from '../../geometry/types'
import type { Integrals } from '../discretizations/discretization'
import type { Part } from '../part'
import type { Patch } from './patch'

/** Places a study's regions on one shape, and remembers which faces are in use. */
export class BoundaryFaces {
  /** Where the part was cut in half. Nothing real is there, so nothing stays solid. */
  readonly symmetryPlanes: Patch[] = []
  private readonly patches = new Map<SurfaceSamples, Patch>()

  constructor(
    private readonly part: Part,
    private readonly integrals: Integrals,
    private readonly isExported: boolean,
    private readonly warn: Warn,
  ) {}

  /** The faces that a load, support or measure acts on. By default the material under them stays solid. */
  get loaded(): Patch[] {
    return [...this.patches.values()]
  }

  /** The surface inside a region. It is empty where an exported shape no longer reaches. */
  inRegion(region: string, path: StudyPath): Patch {
    return this.place(this.part.samples(region, path), `region "${region}"`, path)
  }

  /** As `inRegion`, for a plane of symmetry. */
  symmetryPlane(region: string, path: StudyPath): Patch {
    const patch = this.integrals.place(this.part.samples(region, path))
    this.symmetryPlanes.push(patch)
    return patch
  }

  /** As `inRegion`, for a load, which needs material to act on. */
  underLoad(region: string, path: StudyPath): Patch {
    const patch = this.inRegion(region, path)
    if (patch.count > 0) return patch
    throw new SolveError(
      `The optimized "${this.part.name}" does not reach the loaded region "${region}". ` +
        'Allow more material or more iterations, or use smaller elements.',
    )
  }

  /** Places points of the design space's surface on this shape. `what` names them in messages. */
  place(samples: SurfaceSamples, what: string, path: StudyPath): Patch {
    const patch = this.patches.get(samples) ?? this.placeAnew(samples, what, path)
    this.patches.set(samples, patch)
    return patch
  }

  private placeAnew(samples: SurfaceSamples, what: string, path: StudyPath): Patch {
    const patch = this.integrals.place(samples)
    if (!this.isExported) {
      if (patch.count > 0) return patch
      throw new InputError(`${what} lies on a wall too thin for the grid. Use a smaller elementSize.`, path)
    }
    const lost = 1 - patch.measure / sum(samples.weights)
    if (lost > 0.01) {
      const amount = `${Math.round(100 * lost)}% of ${what}`
      const rest = patch.count > 0 ? 'It was checked with the rest.' : 'It was checked without it.'
      this.warn(`The exported "${this.part.name}" has no material at ${amount}. ${rest}`)
    }
    return patch
  }
}
