import { InputError } from '../../core/errors'
import { elementCenter } from '../../core/grid'
import { toVec3 } from '../../core/vector'
import type { Structure } from '../../fem/structure'
import type { ResponseSpecOf } from '../../study/schema/responses'
import { smoothResponse, type Response, type ResponseContext, type Term } from './response'

function onePart(part: string | undefined, { model, path }: ResponseContext): Structure {
  if (part !== undefined || model.structures.length === 1) return model.structure(part)
  throw new InputError('is missing. The study has several parts: name one.', [...path, 'part'])
}

function coordinates(structure: Structure, axis: number): Float64Array {
  return structure.elementVector().map((_, element) => elementCenter(structure.grid.mesh, element)[axis])
}

/** The mean of a value over the material, and the amount of material in elements. */
function meanOver(
  { grid: { volumeFraction }, design: { density } }: Structure,
  values: Float64Array,
): { mean: number; amount: number } {
  let [moment, amount] = [0, 0]
  for (let e = 0; e < values.length; e++) {
    moment += volumeFraction[e] * density[e] * values[e]
    amount += volumeFraction[e] * density[e]
  }
  return { mean: moment / amount, amount }
}

function elementTerm(structure: Structure, value: number, derivative: (element: number) => number): Term {
  return {
    value,
    addGradient: (gradientOf) => {
      const gradient = gradientOf(structure)
      for (let e = 0; e < gradient.length; e++) gradient[e] += structure.grid.volumeFraction[e] * derivative(e)
    },
  }
}

/** c = Σ mₑ xₑ / Σ mₑ */
export function centerOfMassResponse(spec: ResponseSpecOf<'centerOfMass'>, context: ResponseContext): Response {
  const structure = onePart(spec.part, context)
  const axis = 'xyz'.indexOf(spec.axis)
  const { counts, spacing, dimension } = structure.grid.mesh.grid
  if (axis >= dimension) throw new InputError('is z, but the part is 2D. Use x or y.', [...context.path, 'axis'])
  const positions = coordinates(structure, axis)
  return {
    subject: `along ${spec.axis}`,
    geometric: true,
    scale: counts[axis] * spacing[axis],
    ...smoothResponse(() => {
      const { mean, amount } = meanOver(structure, positions)
      return elementTerm(structure, mean, (e) => (positions[e] - mean) / amount)
    }),
  }
}

/** I = Σ mₑ (rₑ² + the element's own inertia). About the centre of mass, its shift adds nothing to the gradient. */
export function inertiaResponse(spec: ResponseSpecOf<'inertia'>, context: ResponseContext): Response {
  const structure = onePart(spec.part, context)
  const elementMass = structure.part.requireDensity('inertia') * structure.grid.elementVolume
  const across = [0, 1, 2].filter((axis) => axis !== 'xyz'.indexOf(spec.axis))
  const positions = across.map((axis) => coordinates(structure, axis))
  const own = across.reduce((total, axis) => total + structure.grid.mesh.grid.spacing[axis] ** 2 / 12, 0)
  return {
    subject: `about ${spec.axis}`,
    geometric: true,
    ...smoothResponse(() => {
      const [a, b] = across.map((axis, i) =>
        spec.about ? toVec3(spec.about)[axis] : meanOver(structure, positions[i]).mean,
      )
      const arms = positions[0].map((x, e) => (x - a) ** 2 + (positions[1][e] - b) ** 2 + own)
      const { mean, amount } = meanOver(structure, arms)
      return elementTerm(structure, elementMass * amount * mean, (e) => elementMass * arms[e])
    }),
  }
}
