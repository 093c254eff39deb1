import { Activity, CircleDot, MoveHorizontal, RotateCw, Slash } from 'lucide-vue-next'
import type { StudyJson } from '../../main/protocol'
import { toVec3 } from '../../solver/core/vector'
import { GROUND } from '../../solver/study/schema/mechanism'
import { useAppStore } from '../app/app-store'
import type { MenuItem } from '../controls/menu'
import { tidy } from '../controls/quantity-text'
import { HANDY_LENGTH } from '../forms/surroundings'
import { withItem, type Edit } from '../study/items'
import { asList, valueAt, withValue } from '../study/json'
import { namesOf } from '../study/names'
import { usePickStore, type PointPick } from '../study/pick-store'
import { useStudyStore } from '../study/study-store'
import { useViewStore } from '../viewport/view-store'
import { boresAt, withPinsInBores, type Bore } from './bores'
import { anchorsOf, distance, JOINTS, withLink, withPin, withSlider, type End } from './linkage'
import { STARTING_DURATION, withTiming } from './timing'

/** A click this near to a joint or a link's end, as a fraction of the mechanism's size, means that point. */
const SNAP_FRACTION = 0.02

interface Spot extends End {
  /** All that are there, the newest last. */
  bodies: string[]
}

const boresNear = (at: number[]): Bore[] => boresAt(useStudyStore().study, useViewStore().faces, at)

function applyJoining({ json, item }: Edit): void {
  const store = useStudyStore()
  store.apply({ json: withPinsInBores(store.json, json, boresNear), item })
}

function spotOf(picked: PointPick): Spot {
  const { study, units } = useStudyStore()
  const anchors = anchorsOf(study)
  const point = toVec3(picked.at)
  const size = Math.max(0, ...anchors.map(({ at }) => distance(at, anchors[0].at))) || HANDY_LENGTH[units]
  const [nearest] = anchors.map(({ at }) => at).sort((a, b) => distance(a, point) - distance(b, point))
  const at = nearest && !picked.exact && distance(nearest, point) <= SNAP_FRACTION * size ? nearest : point
  const anchored = anchors.filter((anchor) => distance(anchor.at, at) <= 1e-6 * size).map(({ body }) => body)
  const place = at.slice(0, picked.at.length).map((x) => tidy(x, 12))
  const known = [...boresNear(place).map(({ body }) => body.name), ...anchored]
  const bodies = [...new Set(known.length > 0 ? known : (picked.bodies ?? []))].filter((body) => body !== GROUND)
  return { at: place, bodies, body: bodies.at(-1) }
}

function askForSpot(prompt: string, use: (spot: Spot) => void, trail?: number[][]): void {
  usePickStore().ask({ kind: 'point', prompt, trail, onPick: (picked) => use(spotOf(picked)) })
}

const apart = (a: End, b: End): boolean => distance(toVec3(a.at), toVec3(b.at)) > 0

/** Each click ends a link and starts the next. */
export function drawLinks(): void {
  const store = useStudyStore()
  function continueFrom(from: End): void {
    const onward = (to: Spot): void => {
      if (!apart(from, to)) return
      const edit = withLink(store.json, from, to, store.units)
      applyJoining(edit)
      if (!to.body) continueFrom({ at: to.at, body: String(store.get([...edit.item, 'name'])) })
    }
    askForSpot('Click where the link ends', onward, [from.at])
  }
  askForSpot('Click where the first link starts', continueFrom)
}

function placePin(): void {
  const store = useStudyStore()
  askForSpot('Click where two bodies meet, or a body meets the ground', ({ at, bodies }) => {
    if (bodies.length === 0) return useAppStore().notify('There is no body at that point. Click a link or its end.')
    applyJoining(withPin(store.json, [bodies.at(-2) ?? GROUND, bodies[bodies.length - 1]], at))
  })
}

function placeSlider(): void {
  const store = useStudyStore()
  askForSpot('Click the end of the link that slides', (spot) => applyJoining(withSlider(store.json, spot, store.units)))
}

export const STARTING_SPEED = '600 rpm'

function placeMotor(): void {
  const store = useStudyStore()
  askForSpot('Click the pin that is driven', ({ at }) => {
    const joints = store.parses ? (store.study?.mechanism?.joints ?? []) : []
    const gap = (index: number): number => distance(toVec3(joints[index].at), toVec3(at))
    const [index] = [...joints.keys()].filter((i) => joints[i].type === 'revolute').sort((a, b) => gap(a) - gap(b))
    if (index === undefined)
      return useAppStore().notify('There is no pin to drive. Draw a link, or mend what is listed beside Run.')
    const driven = withValue(
      store.json,
      [...JOINTS, index, 'speed'],
      store.get([...JOINTS, index, 'speed']) ?? STARTING_SPEED,
    )
    store.apply({ json: withTiming(store.json, driven, store.units), item: [...JOINTS, index] })
  })
}

function placeSpring(): void {
  const store = useStudyStore()
  askForSpot('Click the first end of the spring', (from) => {
    const finish = (to: Spot): void => {
      const spring = { bodies: [from.body ?? GROUND, to.body ?? GROUND], ends: [from.at, to.at], stiffness: '1 N/mm' }
      store.apply(withItem(store.json, ['mechanism', 'springs'], spring))
    }
    askForSpot('Click its other end', finish, [from.at])
  })
}

export const mechanismTools = (): MenuItem[] => [
  { label: 'Links', hint: 'A chain of bars, pinned end to end', icon: Slash, action: drawLinks },
  { label: 'Pin', hint: 'Joins two bodies, or one to the ground', icon: CircleDot, action: placePin },
  { label: 'Slider', hint: 'A block that runs on the ground', icon: MoveHorizontal, action: placeSlider },
  { label: 'Motor', hint: 'Turns a pin at a steady speed', icon: RotateCw, action: placeMotor },
  { label: 'Spring', hint: 'Also a damper or an actuator', icon: Activity, action: placeSpring },
]

/** Parts that no analysis is about yet become its flexible bodies. */
function withMechanism(json: StudyJson): StudyJson {
  const idle = asList(json.analyses).length === 0
  const bodies = idle ? namesOf(json, 'part').map((name) => ({ name, part: name })) : []
  const aim = ['optimization', 'minimize', 'response']
  const aimed = idle && valueAt(json, aim) === 'compliance' ? withValue(json, aim, 'meanCompliance') : json
  const moving = { ...aimed, mechanism: { bodies, joints: [] } }
  return withItem(moving, ['analyses'], { type: 'multibody', duration: STARTING_DURATION }, 'motion').json
}

export function startMechanism(): void {
  const store = useStudyStore()
  store.apply({ json: withMechanism(store.json), item: ['mechanism'] })
  drawLinks()
}
