import type { StudyJson } from '../../main/protocol'
import { toVec3, turned } from '../../solver/core/vector'
import { placementAxis, pointInBody } from '../../solver/study/pads'
import type { Study } from '../../solver/study/schema'
import type { BodySpec } from '../../solver/study/schema/mechanism'
import { tidy } from '../controls/quantity-text'
import { itemsOf, withItem } from '../study/items'
import { asList, valueAt, withValue } from '../study/json'
import type { FaceInfo } from '../viewport/view-store'
import { JOINTS } from './linkage'

export interface Bore {
  body: BodySpec
  face: FaceInfo
}

/** A point means a bore when it is this near to its centre, as a fraction of its radius. */
const CENTER_FRACTION = 0.05

/** The bores of flexible bodies that have their centre at a global point. */
export function boresAt(study: Study | undefined, faces: Record<string, FaceInfo[]>, at: number[]): Bore[] {
  return (study?.mechanism?.bodies ?? []).flatMap((body) => {
    const local = pointInBody(body, toVec3(at))
    const centered = ({ kind, cylinder }: FaceInfo): boolean =>
      kind === 'bore' &&
      !!cylinder &&
      Math.hypot(...at.map((_, axis) => cylinder.center[axis] - local[axis])) <= CENTER_FRACTION * cylinder.radius
    const face = body.part === undefined ? undefined : faces[body.part]?.find(centered)
    return face ? [{ body, face }] : []
  })
}

/** Each pin that an edit put into a bore bears on that bore, and turns about its axis. */
export function withPinsInBores(before: StudyJson, after: StudyJson, find: (at: number[]) => Bore[]): StudyJson {
  let json = after
  for (const joint of itemsOf(after, JOINTS).slice(itemsOf(before, JOINTS).length)) {
    const at = valueAt(json, [...joint, 'at']) as number[]
    const joined = asList(valueAt(json, [...joint, 'bodies']))
    for (const { body, face } of find(at).filter((bore) => joined.includes(bore.body.name))) {
      const region = withItem(json, ['regions'], [{ face: { at: face.at } }], 'bore 1')
      json = withValue(region.json, [...joint, 'regions', body.name], region.item[1])
      const axis = face.cylinder && turned(face.cylinder.axis, placementAxis(body), body.angle ?? 0)
      if (at.length === 3 && axis)
        json = withValue(
          json,
          [...joint, 'axis'],
          axis.map((x) => tidy(Number(x.toFixed(9)))),
        )
    }
  }
  return json
}
