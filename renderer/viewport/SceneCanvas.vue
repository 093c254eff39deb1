<script setup lang="ts">
import { computed, onBeforeUnmount, onMounted, ref, useTemplateRef, watch } from 'vue'
import { useAppStore } from '../app/app-store'
import NoticeBox from '../controls/NoticeBox.vue'
import { orbit, pan, zoom, type Camera, type Pixel, type Size } from './drawing/camera'
import { placeLabels } from './drawing/labels'
import { colorOf } from './drawing/palette'
import type { Scene } from './drawing/scene'
import { Stage } from './drawing/stage'

/** In a `flat` view, a plain drag pans. */
const props = defineProps<{ scene: Scene; size: Size; flat: boolean; label: string }>()
const emit = defineEmits<{ hover: [pixel: Pixel | undefined]; tap: [pixel: Pixel] }>()
const camera = defineModel<Camera>('camera', { required: true })
const app = useAppStore()
const canvas = useTemplateRef('canvas')
const unavailable = ref(false)
const pending = ref<number>()
let stage: Stage | undefined

function redraw(): void {
  pending.value ??= requestAnimationFrame(() => {
    pending.value = undefined
    const shot = { scene: props.scene, size: props.size, camera: camera.value, theme: app.theme }
    if (stage?.draw(shot, devicePixelRatio) === false) redraw()
  })
}

onMounted(() => {
  try {
    stage = new Stage(canvas.value as HTMLCanvasElement, redraw)
  } catch {
    unavailable.value = true
  }
})
watch([() => props.scene, () => props.size, camera, () => app.theme], redraw, { immediate: true })
onBeforeUnmount(() => {
  stage?.dispose()
  stage = undefined
})

const labels = computed(() => placeLabels(props.scene, camera.value, props.size))

const DRAG_PIXELS = 4
let press: { last: Pixel; pans: boolean; dragged: boolean } | undefined

function pixelOf({ clientX, clientY, currentTarget }: MouseEvent): Pixel {
  const { left, top } = (currentTarget as HTMLElement).getBoundingClientRect()
  return [clientX - left, clientY - top]
}

function down(event: PointerEvent): void {
  canvas.value?.setPointerCapture(event.pointerId)
  press = { last: pixelOf(event), pans: props.flat || event.button !== 0 || event.shiftKey, dragged: false }
}

function move(event: PointerEvent): void {
  const pixel = pixelOf(event)
  if (!press) return emit('hover', pixel)
  const step: Pixel = [pixel[0] - press.last[0], pixel[1] - press.last[1]]
  if (!press.dragged && Math.hypot(...step) < DRAG_PIXELS) return
  press = { ...press, last: pixel, dragged: true }
  camera.value = press.pans ? pan(camera.value, props.size, step) : orbit(camera.value, step)
}

function up(event: PointerEvent): void {
  if (press && !press.dragged && event.button === 0) emit('tap', pixelOf(event))
  press = undefined
}

const ARROW_STEPS: Record<string, Pixel> = {
  ArrowLeft: [-30, 0],
  ArrowRight: [30, 0],
  ArrowUp: [0, -30],
  ArrowDown: [0, 30],
}
const ZOOM_STEPS: Record<string, number> = { '+': 0.8, '=': 0.8, '-': 1.25 }

function key(event: KeyboardEvent): void {
  const { size, flat } = props
  if (event.key === ' ' && !event.ctrlKey && !event.metaKey) return emit('tap', [size.width / 2, size.height / 2])
  const [step, factor] = [ARROW_STEPS[event.key], ZOOM_STEPS[event.key]]
  if (event.ctrlKey || event.metaKey || (!step && !factor)) return
  event.preventDefault()
  if (factor) camera.value = zoom(camera.value, size, [size.width / 2, size.height / 2], factor)
  else camera.value = flat || event.shiftKey ? pan(camera.value, size, step) : orbit(camera.value, step)
}

function wheel(event: WheelEvent): void {
  camera.value = zoom(camera.value, props.size, pixelOf(event), Math.exp(0.0015 * event.deltaY))
}
</script>

<template>
  <div class="scene" @wheel.prevent="wheel">
    <canvas
      ref="canvas"
      role="application"
      tabindex="0"
      :aria-label="label"
      aria-description="Arrow keys turn the view, and with Shift they pan. Plus and minus zoom. Space clicks the middle."
      :aria-busy="pending !== undefined"
      :data-camera="JSON.stringify({ camera, size })"
      @pointerdown="down"
      @pointermove="move"
      @pointerup="up"
      @pointercancel="press = undefined"
      @pointerleave="emit('hover', undefined)"
      @keydown="key"
      @contextmenu.prevent
    />
    <i class="sight" />
    <template v-for="{ label: each, x, y, box } in labels" :key="each.key">
      <i v-if="each.pinned" class="dot" :style="{ translate: `${x}px ${y}px` }" />
      <span class="tag" :style="{ translate: `${box.left}px ${box.top}px`, color: colorOf(each.color, app.theme) }">
        {{ each.text }}
      </span>
    </template>
    <slot />
    <NoticeBox v-if="unavailable" tone="warning" class="unavailable">
      This computer offers no WebGL 2, so nothing can be drawn. Update its graphics driver. Runs and exports still work.
    </NoticeBox>
  </div>
</template>

<style scoped>
.scene {
  position: relative;
  flex: 1;
  min-width: 0;
  overflow: hidden;
}

canvas {
  position: absolute;
  width: 100%;
  height: 100%;
  touch-action: none;
}

canvas:focus:not(:focus-visible) {
  outline: none;
}

canvas:focus-visible + .sight {
  position: absolute;
  inset: calc(50% - 6px);
  border: 1.5px solid var(--accent);
  border-radius: 50%;
  box-shadow: 0 0 0 1px var(--surface);
  pointer-events: none;
}

.tag,
.dot {
  position: absolute;
  top: 0;
  left: 0;
  pointer-events: none;
}

.tag {
  padding: 0 5px;
  border-radius: 4px;
  background: var(--surface-raised);
  box-shadow: 0 0 0 1px var(--border);
  font-size: var(--text-small);
  font-variant-numeric: tabular-nums;
  font-weight: 550;
  line-height: 18px;
  white-space: nowrap;
}

.dot {
  width: 9px;
  height: 9px;
  margin: -4.5px;
  border: 2px solid #fff;
  border-radius: 50%;
  background: #1b2230;
}

.unavailable {
  position: absolute;
  inset: 40% 20% auto;
}
</style>
