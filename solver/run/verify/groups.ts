import { DisjointSets, groupByLabel } from '../../geometry/mesh/topology'
import { measuresOf } from '../findings'
import type { Problem } from '../prepare'
import type { Group } from './level'

/** A response and the analyses that it is taken from are solved on one mesh, so that their figures agree. */
export function groupsOf({ analyses, goal }: Problem): Group[] {
  const sources = measuresOf(goal).map(({ sources = [] }) => sources.map((source) => analyses.indexOf(source)))
  const sets = new DisjointSets(analyses.length)
  for (const own of sources) for (const source of own) sets.join(own[0], source)
  return groupByLabel(sets.label()).map((members) => ({
    analyses: members.map((i) => analyses[i].name),
    measures: [...sources.keys()].filter((i) => members.includes(sources[i][0])),
  }))
}
