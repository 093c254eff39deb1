import { perRevision } from '../../analysis/analysis'
import { formatPath } from '../../core/errors'
import type { Model } from '../../fem/model'
import type { Structure } from '../../fem/structure'
import type { RuleSpec, RuleSpecOf } from '../../study/schema/manufacturing'
import { findKeptSolid } from '../kept-solid'
import type { Limit } from '../measure'
import { scaledTerm } from '../responses/response'
import { accessRule } from './access'
import { cavityRule } from './cavities'
import { extrusionRule } from './extrusion'
import { printingRule } from './printing'
import type { Rule, RuleContext } from './rule'
import { maximumSizeRule, minimumSizeRule } from './sizes'
import { symmetryRule } from './symmetry'
import { isVerified } from '../../study/verification'
import { finerVoxelsOf, voxelsOf, type Voxels } from './voxels'

type Factory<Spec> = (spec: Spec, context: RuleContext) => Rule

/** In the order in which their maps act: symmetry first, since the others keep it. */
const FACTORIES: { [Type in RuleSpec['type']]: Factory<RuleSpecOf<Type>> } = {
  mirror: symmetryRule,
  cyclic: symmetryRule,
  extrusion: extrusionRule,
  printing: printingRule,
  casting: accessRule,
  milling: accessRule,
  minMemberSize: minimumSizeRule,
  minHoleSize: minimumSizeRule,
  maxMemberSize: maximumSizeRule,
  noCavities: cavityRule,
}

/** A rule is met when no more than this fraction of the shape breaks it. */
const ALLOWANCE = 0.01

/** The rules on one part, and a limit for each, by which it is measured and reported like any other. */
export function buildRules(specs: RuleSpec[], model: Model, structure: Structure): { rules: Rule[]; limits: Limit[] } {
  const { name } = structure.part
  let solid: Uint8Array | undefined
  const kept = (): Uint8Array => (solid ??= findKeptSolid(structure, true))
  const voxels = perRevision(model, (): Voxels => {
    const shape = voxelsOf(structure, kept())
    return structure.exported && isVerified(model.study)
      ? { ...shape, finer: () => finerVoxelsOf(structure, shape) }
      : shape
  })
  const order = Object.keys(FACTORIES)
  const built = specs.flatMap((spec, index) => {
    if ((spec.part ?? name) !== name) return []
    const path = ['optimization', 'manufacturing', index]
    const key = `${formatPath(path)}/${name}`
    const state = model.state.declare(key, () => ({ strictness: 0 }))
    const context = { model, structure, path, key, kept, strictness: () => state().strictness }
    const rule = (FACTORIES[spec.type] as Factory<RuleSpec>)(spec, context)
    const limit: Limit = {
      label: `${rule.label}${model.structures.length > 1 ? ` in ${name}` : ''}${rule.isCount ? '' : ', as a share'}`,
      quantity: 'number',
      path,
      max: rule.isCount ? 0 : ALLOWANCE,
      tighten: () => (rule.tightens ? ++state().strictness > 0 : false),
      response: {
        geometric: true,
        value: () => rule.violation(voxels()),
        adapt: rule.constraint?.adapt,
        terms: () => (rule.constraint ? [scaledTerm(rule.constraint.term(), ALLOWANCE)] : []),
      },
    }
    return [{ rule, limit, rank: order.indexOf(spec.type) }]
  })
  return {
    limits: built.map(({ limit }) => limit),
    rules: built.sort((a, b) => a.rank - b.rank).map(({ rule }) => rule),
  }
}
