<script setup lang="ts">
import { computed } from 'vue'
import { add, dot, scale, type Vec3 } from '../../solver/core/vector'
import { cameraAxes, directionFrom, STANDARD_VIEWS, type Direction } from './drawing/camera'
import { AXIS_COLORS } from './drawing/palette'
import { cornersOf } from './geometry/bounds'
import { AXES } from './setup/symbols'

const props = defineProps<{ direction: Direction }>()
const emit = defineEmits<{ look: [direction: Direction] }>()
const HALF = 22
const SIDES = ['front', 'back', 'left', 'right', 'top', 'bottom'] as const
const axes = computed(() => cameraAxes(props.direction))
const flatten = (point: Vec3): number[] => [dot(point, axes.value.right), -dot(point, axes.value.up)]

const faces = computed(() =>
  SIDES.flatMap((name) => {
    const { right, up, toward } = cameraAxes(STANDARD_VIEWS[name])
    const facing = dot(toward, axes.value.toward)
    const matrix = [right, scale(up, -1), scale(toward, HALF)].flatMap(flatten)
    return facing > 0.02 ? [{ name, facing, transform: `matrix(${matrix})` }] : []
  }),
)
const corners = computed(() =>
  cornersOf({ min: [-1, -1, -1], max: [1, 1, 1] })
    .filter((corner) => corner.some((side, axis) => side * axes.value.toward[axis] > 0.02))
    .sort((a, b) => dot(a, axes.value.toward) - dot(b, axes.value.toward))
    .map((corner) => ({ at: flatten(scale(corner, HALF)), direction: directionFrom(corner) })),
)
const triad = computed(() => {
  const origin: Vec3 = [-HALF - 3, -HALF - 3, -HALF - 3]
  return AXES.flatMap((axis, i) => {
    const along = (length: number): number[] => flatten(add(origin, scale(axis, length)))
    const seen = Math.hypot(...flatten(axis))
    const line = `M${along(0)}L${along(2 * HALF + 9)}`
    return seen > 0.3 ? [{ name: 'xyz'[i], color: AXIS_COLORS[i], line, label: along(2 * HALF + 9 + 6 / seen) }] : []
  })
})
</script>

<template>
  <!-- The menu of standard views does the same by keyboard. -->
  <svg class="cube" viewBox="-52 -52 104 104" aria-hidden="true">
    <g v-for="{ name, color, line, label } in triad" :key="name">
      <path :d="line" :stroke="color" stroke-width="1.5" />
      <text class="axis" :x="label[0]" :y="label[1]" :fill="color">{{ name }}</text>
    </g>
    <g
      v-for="{ name, facing, transform } in faces"
      :key="name"
      class="face"
      :transform="transform"
      @click="emit('look', STANDARD_VIEWS[name])"
    >
      <rect :x="-HALF" :y="-HALF" :width="2 * HALF" :height="2 * HALF" />
      <rect class="shade" :x="-HALF" :y="-HALF" :width="2 * HALF" :height="2 * HALF" :opacity="0.16 * (1 - facing)" />
      <text>{{ name }}</text>
    </g>
    <circle
      v-for="({ at, direction: toward }, i) in corners"
      :key="i"
      :cx="at[0]"
      :cy="at[1]"
      r="6"
      @click="emit('look', toward)"
    />
  </svg>
</template>

<style scoped>
.cube {
  width: 104px;
  height: 104px;
  overflow: visible;
  pointer-events: none;
}

.face,
circle {
  cursor: pointer;
  pointer-events: all;
}

rect {
  fill: var(--surface-raised);
  stroke: var(--border-strong);
  stroke-linejoin: round;
}

.shade {
  fill: #000;
}

.face:hover rect:first-child {
  fill: var(--accent-soft);
}

text {
  dominant-baseline: central;
  font-size: 10.5px;
  font-weight: 550;
  text-anchor: middle;
}

.face text {
  fill: var(--text-muted);
  text-transform: capitalize;
}

circle {
  fill: none;
}

circle:hover {
  fill: var(--accent);
}
</style>
