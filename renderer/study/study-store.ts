import { defineStore } from 'pinia'
import { computed, shallowRef } from 'vue'
import type { StudyDocument, StudyJson } from '../../main/protocol'
import type { StudyPath } from '../../solver/core/errors'
import type { Dimension } from '../../solver/core/vector'
import { inspectStudy } from '../../solver/study/parse'
import type { UnitSystem } from '../../solver/study/units'
import { drawableStudy } from './drawable'
import type { Edit } from './items'
import { asList, valueAt, withValue } from './json'

export interface EditOptions {
  /** Successive edits with the same gesture are one step to undo, as are the many moves of one drag. */
  gesture?: unknown
  /** What to select afterwards. */
  select?: StudyPath
}

interface Step {
  json: StudyJson
  selected: StudyPath
}

const MAX_UNDO_STEPS = 500

function dimensionOf(json: StudyJson): Dimension {
  const parts = asList(json.parts)
  if (parts.length > 0) return parts.every((part) => valueAt(part, ['thickness']) !== undefined) ? 2 : 3
  const items = ['bodies', 'joints'].flatMap((key) => asList(valueAt(json, ['mechanism', key])))
  const points = items.map((item) => valueAt(item, ['centerOfMass']) ?? valueAt(item, ['at']))
  return json.mechanism !== undefined && !points.some((point) => asList(point).length === 3) ? 2 : 3
}

/** The open study as the user wrote it, with its history. `json` is never changed in place. */
export const useStudyStore = defineStore('study', () => {
  /** What the host gave when the study was opened. Its `study` is not kept up to date: read `json`. */
  const document = shallowRef<StudyDocument>()
  const json = shallowRef<StudyJson>({})
  const savedJson = shallowRef<StudyJson>()
  /** An item of the tree: a path into the study, [] for the study itself, or ['run'] or ['result']. */
  const selected = shallowRef<StudyPath>([])
  const past = shallowRef<Step[]>([])
  const future = shallowRef<Step[]>([])
  /** A panel may add consequences to each value that is set, by a field or by a gizmo. */
  const follow = shallowRef<(before: StudyJson, after: StudyJson, path: StudyPath) => StudyJson>()
  let lastGesture: unknown

  const inspection = computed(() => inspectStudy(json.value))
  /** For drawing: every quantity is a number, and unfinished items are left out. */
  const study = computed(() => drawableStudy(json.value, inspection.value))

  const units = computed<UnitSystem>(() => {
    const given = json.value.units
    return given === 'mm' || given === 'in' ? given : 'SI'
  })

  function load(opened: StudyDocument | undefined): void {
    past.value = []
    future.value = []
    selected.value = []
    lastGesture = undefined
    json.value = { ...opened?.study }
    savedJson.value = opened?.dirty ? undefined : json.value
    document.value = opened
  }

  function markSaved(state: StudyJson, where: { name: string; path: string }): void {
    savedJson.value = state
    if (document.value) document.value = { ...document.value, ...where }
  }

  const now = (): Step => ({ json: json.value, selected: selected.value })

  function replace(next: StudyJson, { gesture, select }: EditOptions = {}): void {
    if (JSON.stringify(next) !== JSON.stringify(json.value)) {
      if (gesture === undefined || gesture !== lastGesture) past.value = [...past.value, now()].slice(-MAX_UNDO_STEPS)
      lastGesture = gesture
      future.value = []
      json.value = next
    }
    if (select) selected.value = select
  }

  function travel(from: typeof past, to: typeof past): void {
    const step = from.value.at(-1)
    if (!step) return
    to.value = [...to.value, now()]
    from.value = from.value.slice(0, -1)
    lastGesture = undefined
    json.value = step.json
    selected.value = step.selected
  }

  return {
    document,
    json,
    study,
    selected,
    units,
    dimension: computed(() => dimensionOf(json.value)),
    /** What is wrong with the study's keys and values. The problem store adds what only the solver can find. */
    problems: computed(() => inspection.value.problems),
    /** Whether `study` is the whole of `json`. */
    parses: computed(() => inspection.value.study !== undefined),
    dirty: computed(() => document.value !== undefined && json.value !== savedJson.value),
    canUndo: computed(() => past.value.length > 0),
    canRedo: computed(() => future.value.length > 0),
    load,
    markSaved,
    replace,
    apply: (edit: Edit): void => replace(edit.json, { select: edit.item }),
    get: (path: StudyPath): unknown => valueAt(json.value, path),
    /** Undefined removes the value. */
    set(path: StudyPath, value: unknown, options?: EditOptions): void {
      const next = withValue(json.value, path, value)
      replace(follow.value?.(json.value, next, path) ?? next, options)
    },
    follow,
    select: (path: StudyPath): void => void (selected.value = path),
    undo: (): void => travel(past, future),
    redo: (): void => travel(future, past),
  }
})
