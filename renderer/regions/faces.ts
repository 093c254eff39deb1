import { formatNumber, formatQuantity, type UnitSystem } from '../../solver/study/units'
import { quantityValue } from '../controls/quantity-text'
import { AXES } from '../forms/wording'
import { asList, valueAt } from '../study/json'
import { useStudyStore } from '../study/study-store'
import { useViewStore, type FaceInfo } from '../viewport/view-store'

/** A cylinder of less than this arc is a rounded edge. */
const MIN_BORE_ARC = 0.9 * Math.PI

export function faceNoun(face: FaceInfo | undefined): string {
  if (!face?.cylinder) return 'face'
  return face.area / (face.cylinder.radius * face.cylinder.length) > MIN_BORE_ARC ? face.kind : 'face'
}

export function faceLabel(face: FaceInfo | undefined, units: UnitSystem): string {
  if (!face) return 'Face'
  if (face.kind === 'plane') {
    const axis = face.normal.findIndex((component) => Math.abs(component) > 0.9999)
    return axis < 0 ? 'Sloping face' : `Flat face, ${face.normal[axis] > 0 ? '+' : '−'}${AXES[axis]}`
  }
  if (!face.cylinder) return 'Curved face'
  const { radius } = face.cylinder
  if (faceNoun(face) === 'face') return `Rounding R${formatQuantity(radius, 'length', units)}`
  return `${face.kind === 'bore' ? 'Bore' : 'Shaft'} Ø${formatQuantity(2 * radius, 'length', units)}`
}

/** Where a face is, as a drawing would give it: a bore by its centre. Round-off shows as 0. */
export function facePlace(face: FaceInfo): string {
  const point = face.cylinder?.center.slice(0, face.at.length) ?? face.at
  const least = 1e-5 * Math.hypot(...point)
  return point.map((x) => formatNumber(Math.abs(x) < least ? 0 : x, 3).replace('-', '−')).join(', ')
}

/** The face that a `{ face: { at } }` shape names on a part, once the part is drawn. */
export function faceOfShape(shape: unknown, part: string | undefined): FaceInfo | undefined {
  const [view, store] = [useViewStore(), useStudyStore()]
  const name = part ?? store.study?.parts[0]?.name
  const at = asList(valueAt(shape, ['face', 'at'])).map((given) => quantityValue(given, 'length', store.units))
  if (name === undefined || at.length < 2 || at.some(Number.isNaN)) return undefined
  return view.faces[name]?.[view.faceIndexAt(name, at)]
}
