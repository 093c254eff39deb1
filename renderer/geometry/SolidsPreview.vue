<script setup lang="ts">
import { computed, useTemplateRef, watchPostEffect } from 'vue'
import type { TriangleMesh } from '../../solver/geometry/types'
import { renderThumbnail } from './thumbnail'

/** `tokens` names the colour of each solid. */
const props = defineProps<{ meshes: TriangleMesh[]; tokens: string[] }>()
const pointed = defineModel<number>('pointed')
const canvas = useTemplateRef('canvas')

// Twice the size at which it is shown, which smooths the edges.
const [WIDTH, HEIGHT] = [600, 520]
const thumbnail = computed(() => renderThumbnail(props.meshes, WIDTH, HEIGHT))

function colorOf(token: string): number[] {
  const hex = getComputedStyle(document.documentElement).getPropertyValue(token).trim()
  return [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16))
}

watchPostEffect(() => {
  const colors = props.tokens.map((token, i) => colorOf(i === pointed.value ? '--accent' : token))
  const { solid, light } = thumbnail.value
  const image = new ImageData(WIDTH, HEIGHT)
  solid.forEach((index, pixel) => {
    if (index < 0) return
    for (let channel = 0; channel < 3; channel++)
      image.data[4 * pixel + channel] = colors[index][channel] * light[pixel]
    image.data[4 * pixel + 3] = props.tokens[index] === '--border' && index !== pointed.value ? 90 : 255
  })
  canvas.value?.getContext('2d')?.putImageData(image, 0, 0)
})

function point({ offsetX, offsetY }: MouseEvent): void {
  const index = thumbnail.value.solid[2 * Math.floor(offsetX) + 2 * WIDTH * Math.floor(offsetY)]
  pointed.value = index >= 0 && props.meshes.length > 1 ? index : undefined
}
</script>

<template>
  <canvas
    ref="canvas"
    :width="WIDTH"
    :height="HEIGHT"
    role="img"
    aria-label="The solids of the file"
    @mousemove="point"
    @mouseleave="pointed = undefined"
  />
</template>

<style scoped>
canvas {
  flex: none;
  width: 300px;
  height: 260px;
  border-radius: var(--radius);
  background: var(--viewport);
}
</style>
