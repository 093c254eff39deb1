<script setup lang="ts">
import { computed } from 'vue'
import { add, scale } from '../../solver/core/vector'
import { tidy } from '../controls/quantity-text'
import { valueAt, withValue } from '../study/json'
import { usePickStore } from '../study/pick-store'
import { useStudyStore } from '../study/study-store'
import { pixelLength, project, type Camera, type Pixel, type Size } from './drawing/camera'
import { AXIS_COLORS } from './drawing/palette'
import { toWorld } from './geometry/pose'
import { handlesOf, type Handle } from './setup/handles'
import { placementsOf } from './setup/mechanism-scene'
import { snap, snapStep } from './setup/pointing'
import { partAt } from './setup/setup-scene'
import { useViewStore } from './view-store'

const props = defineProps<{ camera: Camera; size: Size }>()
const store = useStudyStore()
const picks = usePickStore()
const view = useViewStore()
const ARROW_PIXELS = 56

/** `steps` is how far a unit along each of the handle's directions goes on the screen. */
const drawn = computed(() => {
  const path = picks.movable
  if (!path || !store.parses) return []
  const part = view.model && partAt(view.model, path)
  const pose = part && placementsOf(store.study, part.name)[0].pose
  const { camera, size } = props
  return handlesOf(valueAt(store.study, path)).flatMap((handle) => {
    const [x, y] = project(camera, size, toWorld(pose, handle.at))
    const steps = handle.directions.map((direction): Pixel => {
      const [toX, toY] = project(
        camera,
        size,
        toWorld(pose, add(handle.at, scale(direction, pixelLength(camera, size)))),
      )
      return [toX - x, toY - y]
    })
    const [[dx, dy], other] = steps
    // What points at the viewer cannot be dragged.
    if ((other ? Math.abs(dx * other[1] - dy * other[0]) : Math.hypot(dx, dy)) < 0.15) return []
    const angle = (Math.atan2(dy, dx) * 180) / Math.PI
    const color = handle.axis === undefined ? 'var(--accent)' : AXIS_COLORS[handle.axis]
    return [{ handle, steps, color, transform: `translate(${x} ${y}) rotate(${angle})` }]
  })
})

function apply(handle: Handle, distances: number[], start = store.json, gesture?: object): void {
  const path = picks.movable ?? []
  const changed = handle
    .changes(distances)
    .reduce((json, [at, value]) => withValue(json, [...path, ...at], tidy(value, 10)), start)
  store.replace(changed, { gesture })
}

function drag(event: PointerEvent, handle: Handle, [[ax, ay], second]: Pixel[]): void {
  const target = event.currentTarget as SVGElement
  const { camera, size } = props
  const [start, gesture] = [store.json, {}]
  // Else the view would refit under the pointer as the shape grows.
  view.framing = { target: camera.target, span: camera.span }
  target.setPointerCapture(event.pointerId)
  target.onpointermove = ({ clientX, clientY, altKey }) => {
    const [x, y] = [clientX - event.clientX, clientY - event.clientY]
    const [bx, by] = second ?? [-ay, ax]
    const pixels = [x * by - y * bx, ax * y - ay * x].map((value) => value / (ax * by - ay * bx))
    const step = snapStep(camera, size) / (altKey ? 10 : 1)
    apply(
      handle,
      pixels.map((count) => snap(count * pixelLength(camera, size), step)),
      start,
      gesture,
    )
  }
  target.onlostpointercapture = () => (target.onpointermove = null)
}

function nudge(event: KeyboardEvent, handle: Handle): void {
  const sign = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key]
  if (!sign) return
  event.preventDefault()
  event.stopPropagation()
  const along = /Up|Down/.test(event.key) ? handle.directions.length - 1 : 0
  apply(
    handle,
    handle.directions.map((_, i) => (i === along ? sign * snapStep(props.camera, props.size) : 0)),
  )
}
</script>

<template>
  <svg class="gizmo">
    <g
      v-for="{ handle, steps, color, transform } in drawn"
      :key="handle.label"
      role="button"
      tabindex="0"
      :aria-label="handle.label"
      aria-description="Drag it, or use the arrow keys."
      :transform="transform"
      :style="{ color }"
      @pointerdown.left.stop="drag($event, handle, steps)"
      @keydown="nudge($event, handle)"
    >
      <title>{{ handle.label }}</title>
      <template v-if="handle.kind === 'arrow'">
        <rect class="grip" x="8" y="-8" :width="ARROW_PIXELS - 6" height="16" />
        <path class="arrow" :d="`M9 -1.5H${ARROW_PIXELS - 13}V-5.5l13 5.5l-13 5.5V1.5H9z`" />
      </template>
      <circle v-else class="knob" r="5.5" />
    </g>
  </svg>
</template>

<style scoped>
.gizmo {
  position: absolute;
  inset: 0;
  width: 100%;
  height: 100%;
  pointer-events: none;
}

g {
  outline: none;
  cursor: grab;
  pointer-events: all;
}

.grip {
  fill: none;
}

.arrow {
  fill: currentcolor;
  stroke: var(--surface);
  stroke-width: 2;
  paint-order: stroke;
}

.knob {
  fill: var(--surface);
  stroke: currentcolor;
  stroke-width: 2.5;
}

g:is(:hover, :focus-visible) .knob {
  fill: currentcolor;
}

g:is(:hover, :focus-visible) .arrow {
  stroke: currentcolor;
}
</style>
