import {
  Activity,
  Anchor,
  ArrowDownToDot,
  AudioWaveform,
  Box,
  ChevronsDownUp,
  CircleDot,
  CircleDotDashed,
  Clapperboard,
  Diamond,
  Factory,
  FileSpreadsheet,
  Layers,
  LocateFixed,
  Repeat,
  Ruler,
  Slash,
  Spline,
  SquareDashed,
  Waves,
  Weight,
} from 'lucide-vue-next'
import type { Component } from 'vue'

export {
  Activity as analysis,
  FileBox as study,
  Grid3x3 as mesh,
  Atom as material,
  Cog as mechanism,
  RotateCw as motor,
  Target as goal,
  Play as run,
  BadgeCheck as result,
} from 'lucide-vue-next'

/** By the key of an item's list, or by its type. */
const ICONS = new Map<string, Component>(
  Object.entries({
    parts: Box,
    regions: SquareDashed,
    supports: Anchor,
    loads: ArrowDownToDot,
    connections: Weight,
    probes: LocateFixed,
    constraints: Ruler,
    manufacturing: Factory,
    bodies: Slash,
    joints: CircleDot,
    trajectories: Spline,
    springs: Activity,
    bushings: CircleDotDashed,
    static: Layers,
    modal: Waves,
    harmonic: AudioWaveform,
    buckling: ChevronsDownUp,
    fatigue: Repeat,
    multibody: Clapperboard,
    loadHistory: FileSpreadsheet,
  }),
)

export const forKey = (key: string, otherwise: Component = Diamond): Component => ICONS.get(key) ?? otherwise
