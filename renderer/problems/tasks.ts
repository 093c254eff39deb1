import type { StudyPath } from '../../solver/core/errors'
import { openPart } from '../app/document-actions'
import { keyTitle, sentence } from '../forms/wording'
import { addLoad, addSupport } from '../loads/load-actions'
import { drawLinks } from '../mechanism/mechanism-actions'
import { pickFacesFor } from '../regions/region-actions'
import { asList, asObject, samePath } from '../study/json'
import { useStudyStore } from '../study/study-store'
import { itemAt, type TreeItem } from '../tree/tree'
import type { StudyProblem } from './problem-store'

/** Something to do before the study can run. */
export interface Task {
  label: string
  hint?: string
  action(): unknown
}

const isFor = (path: StudyPath) => (problem: StudyProblem) => samePath(problem.path, path)

/** These only say that the work is not done yet. They are steps to take, and no item is at fault. */
export const isUnstarted = ({ path, reason }: StudyProblem): boolean =>
  (path.length === 1 && reason.startsWith('is empty')) ||
  (samePath(path, ['mechanism', 'bodies']) && /^(is missing|must have at least)/.test(reason))

export const lacksRegion = ({ reason, path }: StudyProblem): boolean =>
  /but no region|needs one of region|^needs a region/.test(reason) ||
  (path.at(-1) === 'region' && reason.startsWith('is missing'))

export function problemText(problem: StudyProblem, item: TreeItem): string {
  const { json } = useStudyStore()
  if (lacksRegion(problem)) return 'Pick the faces that it acts on.'
  if (problem.reason === 'needs a min or a max.') return 'Give the limit a value.'
  const isItem = problem.path.length <= item.path.length && !item.path.includes('elementSize')
  return sentence(isItem ? 'This' : keyTitle(json, problem.path), problem)
}

function firstSteps(problems: StudyProblem[]): Task[] {
  const { json } = useStudyStore()
  const unstarted = problems.filter(isUnstarted)
  if (json.mechanism !== undefined) {
    const noBody = unstarted.some(isFor(['mechanism', 'bodies']))
    return noBody ? [{ label: 'Draw a link', hint: 'Click its ends in the view', action: drawLinks }] : []
  }
  if (unstarted.some(isFor(['parts']))) {
    return [{ label: 'Add a part', hint: 'Import a CAD file, or add a shape under Geometry', action: () => openPart() }]
  }
  const analyses = asList(json.analyses).map(asObject)
  const statics = analyses.filter(({ type }) => type === 'static')
  const needsSupport = analyses.length === 0 || statics.some((one) => !one.inertiaRelief && one.supports === undefined)
  const tasks: Task[] = []
  if (needsSupport && asList(json.supports).length === 0 && asList(json.connections).length === 0) {
    tasks.push({ label: 'Add a support', hint: 'Click the faces that are held', action: () => addSupport() })
  }
  if (analyses.length === 0) {
    tasks.push({ label: 'Add a load', hint: 'Click the faces that it acts on', action: () => addLoad('force') })
  }
  return tasks
}

export function tasksFor(problems: StudyProblem[], items: TreeItem[]): Task[] {
  const store = useStudyStore()
  const steps = firstSteps(problems)
  const faults = problems.filter((problem) => steps.length === 0 || !isUnstarted(problem))
  const mend = faults.map((problem): Task => {
    const item = itemAt(items, problem.path)
    function action(): void {
      store.select(item.path)
      if (lacksRegion(problem)) pickFacesFor([...item.path, 'region'])
    }
    if (lacksRegion(problem)) return { label: `Pick faces for a ${item.kind.toLowerCase()}`, hint: item.label, action }
    const verb = /^(is missing|needs)/.test(problem.reason) ? 'Complete' : 'Check'
    return { label: `${verb} “${item.label}”`, hint: problemText(problem, item), action }
  })
  const itemOf = (index: number): TreeItem => itemAt(items, faults[index].path)
  const firstOfItem = mend.filter((_, i) => i === 0 || itemOf(i) !== itemOf(i - 1))
  return [...firstOfItem, ...steps]
}
