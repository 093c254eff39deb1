import { add, subtract, vec3At, type Vec3 } from '../../core/vector'
import { checkCount, FILE_LIMITS } from '../limits'
import { Tally } from '../messages'
import { frameAbout, radians, transformPoint, type Transform } from '../transform'

export type ReadFile = (path: string) => Promise<Uint8Array>

export type ElementShape = 'tetrahedron' | 'pyramid' | 'wedge' | 'brick'

/** Corner nodes, then any mid-side nodes, in the order of Abaqus. -1 stands for a mid-side node that is left out. */
export interface SolidElement {
  shape: ElementShape
  nodes: number[]
}

/** A side of an element is numbered `SIDES_PER_ELEMENT` · element + side. */
export const SIDES_PER_ELEMENT = 6

export interface DeckSet {
  name: string
  kind: 'nodes' | 'elements' | 'sides'
  members: Set<number>
  /** Made by a preprocessor for its own use. */
  isInternal?: boolean
}

export interface DeckMaterial {
  name: string
  youngsModulus?: number
  poissonsRatio?: number
  density?: number
  yieldStrength?: number
}

export interface CoordinateSystem extends Transform {
  kind: 'rectangular' | 'cylindrical' | 'spherical'
}

/** A remote point that is tied to a surface. */
export interface Coupling {
  name: string
  surface: DeckSet
  isRigid: boolean
  node?: number
  /** CalculiX keeps a rigid body's rotations as the displacements of a second node. */
  rotationNode?: number
}

export interface PointMass {
  node: number
  mass: number
  /** The tensor's xx, yy, zz, xy, yz and zx. */
  inertia?: number[]
}

/** Directions 0 to 2 move along the nodes' own axes, and 3 to 5 turn about them. */
export interface BoundaryConditions {
  label: string
  nodes: number[]
  direction: number
  value: number
}

/** In global axes. */
export interface NodalLoad {
  label: string
  node: number
  kind: 'force' | 'moment'
  vector: Vec3
}

/** A pressure, or with `direction` a force for each unit of area. */
export interface SideLoad {
  label: string
  side: number
  value: number
  direction?: Vec3
}

export type BodyLoad =
  { gravity: Vec3 } | { rotation: { speed: number; axis: Vec3; center: Vec3; acceleration?: number } }

export interface StepSettings {
  name: string
  type: 'static' | 'modal' | 'buckling'
  modes?: number
  /** The static step whose stresses this one starts from. */
  preload?: StepSettings
  inertiaRelief?: boolean
  largeDeformation?: boolean
}

/** All that acts in one step, including what it inherits from the steps before. */
export interface Step {
  settings: StepSettings
  restraints: BoundaryConditions[]
  nodalLoads: NodalLoad[]
  sideLoads: SideLoad[]
  bodyLoads: BodyLoad[]
}

const SMALLER_DECK = 'Export a coarser mesh of the one part; Loadpath makes its own grid.'

/** A finite element model, whichever program it was written for. Nodes and elements are numbered from 0. */
export class Deck {
  title = ''
  readonly positions: number[] = []
  readonly elements: SolidElement[] = []
  readonly sets: DeckSet[] = []
  readonly sections: { material: DeckMaterial; elements: Set<number> }[] = []
  /** The names of the element sets that the deck itself declares as design space. */
  readonly designSets: string[] = []
  /** For nodes whose directions are not the global ones. */
  readonly nodeSystems = new Map<number, CoordinateSystem>()
  readonly couplings: Coupling[] = []
  readonly masses: PointMass[] = []
  readonly steps: Step[] = []
  /** What was not understood. */
  readonly unread = new Tally()
  /** Output requests and solver settings, which do not change the model. */
  readonly unneeded = new Set<string>()
  /** What was assumed or approximated. */
  readonly notes = new Set<string>()
  private references = 0

  constructor(readonly fileName: string) {}

  addNode(position: Vec3): number {
    const count = this.positions.push(...position) / 3
    checkCount(count, FILE_LIMITS.deckItems, 'nodes', this.fileName, SMALLER_DECK)
    return count - 1
  }

  addElement(element: SolidElement): number {
    checkCount(this.elements.push(element), FILE_LIMITS.deckItems, 'elements', this.fileName, SMALLER_DECK)
    return this.elements.length - 1
  }

  /** Ranges, sets of sets and inherited loads let a short deck stand for any amount of work, so it is counted. */
  spend(count: number): void {
    const items = 'members of sets, supports and loads'
    checkCount((this.references += count), FILE_LIMITS.deckReferences, items, this.fileName, SMALLER_DECK)
  }

  position(node: number): Vec3 {
    return vec3At(this.positions, node)
  }
}

/** The unit directions of a system at a point: x, y, z, or radial, tangential and axial, or radial, polar and azimuthal. */
export function axesAt(system: CoordinateSystem, position: Vec3): Transform {
  if (system.kind === 'rectangular') return system
  const frame = frameAbout(position, system.axes[2], subtract(position, system.origin)) ?? system
  if (system.kind === 'cylindrical') return frame
  const azimuthal = frame.axes[1]
  return frameAbout(position, azimuthal, subtract(position, system.origin)) ?? system
}

/** Angles are in degrees. */
export function toGlobal(system: CoordinateSystem, [a, b, c]: Vec3): Vec3 {
  const around = (radius: number, angle: number): Vec3 => [radius * Math.cos(angle), radius * Math.sin(angle), 0]
  if (system.kind === 'rectangular') return transformPoint(system, [a, b, c])
  if (system.kind === 'cylindrical') return transformPoint(system, add(around(a, radians(b)), [0, 0, c]))
  return transformPoint(system, add(around(a * Math.sin(radians(b)), radians(c)), [0, 0, a * Math.cos(radians(b))]))
}
