import { computed, ref, watch, type ComputedRef, type Ref, type WritableComputedRef } from 'vue'
import { tellingStep, type Case } from '../cases'

export interface Playback {
  playing: Ref<boolean>
  speed: Ref<number>
  /** Of a sequence. */
  step: WritableComputedRef<number>
  /** Of a mode: from -1 to 1 while it plays, and 1 at rest. */
  swing: ComputedRef<number>
  rewind(): void
}

const SWING_SECONDS = 1.6
const MOTION_SECONDS = 8
const STEP_SECONDS = 0.2
/** More frames would only take time from the solver. */
const FRAME_MILLISECONDS = 30

export function usePlayback(shown: ComputedRef<Case | undefined>, isVisible: () => boolean): Playback {
  const playing = ref(false)
  const speed = ref(1)
  /** From 0 to 1 through the case, so that it keeps its place when a new iteration brings other steps. */
  const phase = ref(0)
  const count = computed(() => shown.value?.steps.length ?? 1)
  const animation = computed(() => shown.value?.animation)

  watch(
    () => playing.value && animation.value !== undefined && isVisible(),
    (running, _, onCleanup) => {
      if (!running) return
      let last = performance.now()
      let request = requestAnimationFrame(function tick(now) {
        request = requestAnimationFrame(tick)
        if (now - last < FRAME_MILLISECONDS) return
        const seconds =
          animation.value === 'oscillate' ? SWING_SECONDS : Math.min(MOTION_SECONDS, STEP_SECONDS * count.value)
        phase.value = (phase.value + (speed.value * (now - last)) / 1000 / seconds) % 1
        last = now
      })
      onCleanup(() => cancelAnimationFrame(request))
    },
  )

  const step = computed({
    get: () => Math.min(count.value - 1, Math.floor(phase.value * count.value)),
    set: (chosen) => {
      playing.value = false
      phase.value = (chosen + 0.5) / count.value
    },
  })

  return {
    playing,
    speed,
    step,
    swing: computed(() => (playing.value && animation.value === 'oscillate' ? Math.cos(2 * Math.PI * phase.value) : 1)),
    rewind: () => (step.value = shown.value ? tellingStep(shown.value) : 0),
  }
}
