import { Box, Circle, Cylinder, Globe, Square } from 'lucide-vue-next'
import type { Component } from 'vue'
import type { Dimension } from '../../solver/core/vector'

export interface Primitive {
  kind: string
  label: string
  icon: Component
}

const PRIMITIVES: Record<Dimension, Primitive[]> = {
  2: [
    { kind: 'box', label: 'Rectangle', icon: Square },
    { kind: 'circle', label: 'Circle', icon: Circle },
  ],
  3: [
    { kind: 'box', label: 'Box', icon: Box },
    { kind: 'cylinder', label: 'Cylinder', icon: Cylinder },
    { kind: 'sphere', label: 'Sphere', icon: Globe },
  ],
}

export const primitivesIn = (dimension: Dimension): Primitive[] => PRIMITIVES[dimension]

export const MOVABLE_KINDS = ['box', 'cylinder', 'sphere', 'circle', 'polygon']
