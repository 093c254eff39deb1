import { PenTool } from 'lucide-vue-next'
import type { Dimension } from '../../solver/core/vector'
import type { MenuItem } from '../controls/menu'
import { tidy } from '../controls/quantity-text'
import { HANDY_LENGTH, surroundings } from '../forms/surroundings'
import { withRole, type Role } from '../regions/roles'
import { withItem } from '../study/items'
import { usePickStore } from '../study/pick-store'
import { useStudyStore } from '../study/study-store'
import { startingElementSize, withPart } from './parts'
import { primitivesIn } from './primitives'
import { startingShape } from './starting-shapes'

export function drawOutline(use: (points: number[][]) => void): void {
  usePickStore().ask({
    kind: 'outline',
    prompt: 'Click the corners of the outline',
    onPick: (points) => use(points.map(([x, y]) => [tidy(x), tidy(y)])),
  })
}

export const startingThickness = (): number => tidy(HANDY_LENGTH[useStudyStore().units] / 10)

function addPart(name: string, designSpace: unknown, measure: number, dimension: Dimension): void {
  const store = useStudyStore()
  const elementSize = startingElementSize(measure, dimension)
  const part = { designSpace, elementSize, ...(dimension === 2 && { thickness: startingThickness() }) }
  store.apply(withPart(store.json, name, part))
}

export function addBlock(dimension: Dimension): void {
  const unit = HANDY_LENGTH[useStudyStore().units]
  const max = (dimension === 2 ? [2, 1] : [1.2, 0.4, 0.6]).map((side) => tidy(side * unit))
  const measure = max.reduce((product, side) => product * side)
  addPart(dimension === 2 ? 'plate' : 'block', { box: { min: max.map(() => 0), max } }, measure, dimension)
}

function polygonArea(points: number[][]): number {
  const twice = points.reduce((sum, [x, y], i) => {
    const [nextX, nextY] = points[(i + 1) % points.length]
    return sum + x * nextY - nextX * y
  }, 0)
  return Math.abs(twice) / 2
}

export const drawPart = (): void =>
  drawOutline((points) => addPart('plate', { polygon: { points } }, polygonArea(points) || 1, 2))

/** The ways to make a region, each giving it a role in a part. */
export function regionMenu(part: number, role: Role): MenuItem[] {
  const store = useStudyStore()
  function add(name: string, shape: unknown): void {
    const { json, item } = withItem(store.json, ['regions'], shape, `${name.toLowerCase()} 1`)
    store.apply({ json: withRole(json, part, String(item[1]), role), item })
  }
  const primitives = primitivesIn(store.dimension).map(({ kind, label, icon }) => ({
    label,
    icon,
    action: () => add(label, { [kind]: startingShape(kind, surroundings()) }),
  }))
  const draw = (): void => drawOutline((points) => add('outline', { polygon: { points } }))
  return store.dimension === 2 ? [...primitives, { label: 'Drawn outline', icon: PenTool, action: draw }] : primitives
}
