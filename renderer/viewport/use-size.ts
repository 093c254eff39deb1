import { shallowRef, watch, type Ref, type ShallowRef } from 'vue'
import type { Size } from './drawing/camera'

/** The size of an element's content, in whole pixels. */
export function useSize(element: Readonly<Ref<Element | null>>): ShallowRef<Size> {
  const size = shallowRef<Size>({ width: 300, height: 150 })
  watch(element, (observed, _, onCleanup) => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      const [width, height] = [Math.floor(contentRect.width), Math.floor(contentRect.height)]
      if (width > 0 && height > 0) size.value = { width, height }
    })
    if (observed) observer.observe(observed)
    onCleanup(() => observer.disconnect())
  })
  return size
}
