import { Matrix } from 'ml-matrix'
import { symmetricEigen } from '../../algebra/dense/symmetric'
import { dotProduct } from '../../core/arrays'
import { InputError } from '../../core/errors'
import { cross, norm, normalize, scale, subtract, toVec3, type Dimension, type Vec3 } from '../../core/vector'
import { AXES, rigidDofs } from '../../fem/boundary/rigid-motion'
import { directionInBody, pointInBody } from '../../study/pads'
import { triad } from '../mechanism/joints'
import type { Link, Site } from '../mechanism/linkage'
import { RowBasis } from '../mechanism/row-basis'

/** The work of `wrench` on a site's motion is held at zero. */
export interface Condition {
  site: number
  wrench: number[]
}

export interface GivenCondition {
  site: number
  type: 'pinned' | 'sliding' | 'clamped'
  axis?: Vec3
}

/** A support whose lever is under this fraction of the body's size holds too loosely to measure from. */
const MIN_LEVER = 0.05

const push = (direction: Vec3): number[] => [...direction, 0, 0, 0]
const twist = (direction: Vec3): number[] => [0, 0, 0, ...direction]

/** The reference conditions that a link's study gives, on its sites. */
export function givenConditions({ spec, sites, path }: Link, size: number): GivenCondition[] {
  return (spec.reference ?? []).map(({ type, at, axis }, i) => {
    const point = pointInBody(spec, toVec3(at))
    const site = sites.findIndex(({ pad, forces }) => forces && norm(subtract(pad.at, point)) <= 1e-3 * size)
    if (site >= 0) return { site, type, axis: axis && directionInBody(spec, normalize(toVec3(axis))) }
    throw new InputError('is at no joint, spring or load of this body. Give the point of one.', [
      ...path,
      'reference',
      i,
      'at',
    ])
  })
}

/**
 * Just enough conditions to fix a body's frame, so that they restrain no deformation. After those given come a clamp
 * where a joint is one, and otherwise a pin at the first joint and sliders at the farthest ones.
 * Undefined when the given conditions are too many.
 */
export function chooseConditions(
  sites: Site[],
  dimension: Dimension,
  size: number,
  given: GivenCondition[],
): Condition[] | undefined {
  const freedoms = rigidDofs(dimension)
  const loaded = sites.flatMap((site, i) => (site.forces ? [i] : []))
  const clamp = loaded.find((i) => sites[i].clamped)
  const first = given[0]?.site ?? clamp ?? loaded.find((i) => sites[i].holds) ?? loaded[0]
  const arm = (site: number): Vec3 => subtract(sites[site].pad.at, sites[first].pad.at)
  const held = new RowBasis(freedoms.length)
  const conditions: Condition[] = []
  const rowOf = ({ site, wrench }: Condition): number[] => {
    const moment = scale(cross(arm(site), toVec3(wrench)), 1 / size)
    return freedoms.map((c) => wrench[c] + (c < 3 ? 0 : moment[c - 3]))
  }
  const take = (site: number, wrench: number[], least: number): boolean => {
    const row = rowOf({ site, wrench })
    const isNew = held.add(row, 0, least) > least
    if (isNew) conditions.push({ site, wrench })
    return isNew || row.every((value) => value === 0)
  }
  /** The directions at a site, by how firmly holding them would stop what is still free. */
  const firmest = (site: number, kind: typeof push): { direction: Vec3; lever: number } => {
    const rests = AXES.map((axis) => held.remainder(rowOf({ site, wrench: kind(axis) })))
    const { values, vectors } = symmetricEigen(new Matrix(rests.map((a) => rests.map((b) => dotProduct(a, b)))))
    return { direction: toVec3(vectors.getColumn(2)), lever: Math.sqrt(Math.max(0, values[2])) }
  }
  const exhaust = (site: number, kind: typeof push, least: number): void => {
    for (let next = firmest(site, kind); next.lever > least; next = firmest(site, kind))
      take(site, kind(next.direction), 0)
  }

  for (const { site, type, axis } of given) {
    const along = axis ?? (norm(arm(site)) > 0 ? arm(site) : AXES[0])
    const wrenches = (type === 'sliding' ? triad(along).slice(0, 2) : AXES).map(push)
    if (type === 'clamped') wrenches.push(...AXES.map(twist))
    if (!wrenches.every((wrench) => take(site, wrench, 1e-3))) return undefined
  }
  exhaust(first, push, MIN_LEVER)
  if (first === clamp) exhaust(first, twist, MIN_LEVER)
  for (const candidates of [loaded.filter((i) => sites[i].holds), loaded]) {
    for (let round = 0; round < Math.min(2, candidates.length); round++) {
      const levers = candidates.map((site) => firmest(site, push).lever)
      exhaust(candidates[levers.indexOf(Math.max(...levers))], push, MIN_LEVER)
    }
  }
  exhaust(first, twist, 1e-6)
  exhaust(first, push, 1e-6)
  return conditions
}

/** Unit forces and moments at the sites, less those that the conditions and the ones before already stand for. */
export function interfaceLoads(sites: Site[], dimension: Dimension, conditions: Condition[]): Condition[] {
  const known = new RowBasis(6 * sites.length)
  const isNew = ({ site, wrench }: Condition): boolean => {
    const row = new Float64Array(6 * sites.length)
    row.set(wrench, 6 * site)
    return known.add(row, 0, 0.1) > 0.1
  }
  conditions.forEach(isNew)
  const units = sites.flatMap(({ forces, moments }, site) =>
    rigidDofs(dimension)
      .filter((component) => (component < 3 ? forces : moments))
      .map((component) => ({ site, wrench: rigidDofs(3).map((c) => Number(c === component)) })),
  )
  return units.filter(isNew)
}
