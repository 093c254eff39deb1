import { cornerCount, cornerNode, nodePosition, type GridMesh } from '../../core/grid'
import type { DeckMaterial } from '../deck/deck'
import { encodeLines } from '../encoding/text'
import { CORNERS_IN_RING_ORDER } from '../mesh/vtk'

/** A node, from 0, and one of its directions, from 0. */
export interface Dof {
  node: number
  axis: number
}

/** CalculiX reads at most 20 characters of a number. */
const format = (value: number): string =>
  value === 0 || (Math.abs(value) > 1e-4 && Math.abs(value) < 1e12)
    ? String(Number(value.toPrecision(12))).replace(/^-?\d+$/, '$&.')
    : value.toExponential(11)
const freedomText = ({ node, axis }: Dof): string => `${node + 1}, ${axis + 1}`

/** Writes keywords that Abaqus and CalculiX share. */
export class InpWriter {
  private readonly lines: string[] = []
  private readonly names = new Set<string>()
  private nodeCount = 0
  private elementCount = 0

  add(...lines: string[]): void {
    this.lines.push(...lines)
  }

  /** On one line, so that a user's text cannot start a keyword. */
  comment(text: string): void {
    this.add(`** ${text.replace(/[\s\p{Cc}]+/gu, ' ').slice(0, 250)}`)
  }

  /** A name in the few characters that both programs take, which no other set or step has. */
  name(text: string): string {
    const plain = text.normalize('NFKD').replace(/\p{M}/gu, '').replace(/\W+/g, '_').slice(0, 60).toUpperCase()
    const stem = /^[A-Z]/.test(plain) ? plain : `SET_${plain}`
    let name = stem
    for (let copy = 2; this.names.has(name); copy++) name = `${stem}_${copy}`
    this.names.add(name)
    return name
  }

  private list(items: ArrayLike<number>): void {
    for (let i = 0; i < items.length; i += 12) {
      this.add(Array.from({ length: Math.min(12, items.length - i) }, (_, j) => items[i + j] + 1).join(', '))
    }
  }

  set(kind: 'NSET' | 'ELSET', text: string, members: ArrayLike<number>): string {
    const name = this.name(text)
    this.add(`*${kind}, ${kind}=${name}`)
    this.list(members)
    return name
  }

  /** Must come first, so that nodes and elements keep the mesh's numbers. */
  mesh(mesh: GridMesh): void {
    const corners = cornerCount(mesh.grid)
    this.add(`*NODE, NSET=${this.name('NALL')}`)
    for (let node = 0; node < mesh.nodeCount; node++)
      this.add(`${++this.nodeCount}, ${nodePosition(mesh, node).map(format).join(', ')}`)
    this.add(`*ELEMENT, TYPE=${corners === 8 ? 'C3D8' : 'CPS4'}, ELSET=${this.name('EALL')}`)
    const ring = CORNERS_IN_RING_ORDER.slice(0, corners)
    for (let element = 0; element < mesh.elementCount; element++) {
      this.add(`${++this.elementCount}, ${ring.map((corner) => cornerNode(mesh, element, corner) + 1).join(', ')}`)
    }
  }

  /** `thickness` is that of a 2D part. */
  section(
    elements: number[],
    material: DeckMaterial & { youngsModulus: number; poissonsRatio: number },
    thickness?: number,
  ): void {
    const name = this.set('ELSET', material.name, elements)
    this.add(
      `*MATERIAL, NAME=${name}`,
      '*ELASTIC',
      `${format(material.youngsModulus)}, ${format(material.poissonsRatio)}`,
    )
    if (material.density) this.add('*DENSITY', format(material.density))
    this.add(`*SOLID SECTION, ELSET=${name}, MATERIAL=${name}`)
    if (thickness) this.add(format(thickness))
  }

  extraNode(text: string, position: number[]): number {
    this.add(`*NODE, NSET=${this.name(text)}`, `${++this.nodeCount}, ${position.map(format).join(', ')}`)
    return this.nodeCount - 1
  }

  /** Σ weight · displacement = 0. The solver eliminates the first term's freedom, so nothing else may hold that one. */
  equation(terms: (Dof & { weight: number })[]): void {
    this.add('*EQUATION', String(terms.length))
    for (let i = 0; i < terms.length; i += 3) {
      this.add(
        terms
          .slice(i, i + 3)
          .map((term) => `${freedomText(term)}, ${format(term.weight)}`)
          .join(', '),
      )
    }
  }

  private pointElement(type: string, node: number): string {
    const name = this.name(type)
    this.add(`*ELEMENT, TYPE=${type}, ELSET=${name}`, `${++this.elementCount}, ${node + 1}`)
    return name
  }

  spring({ node, axis }: Dof, stiffness: number): void {
    this.add(`*SPRING, ELSET=${this.pointElement('SPRING1', node)}`, String(axis + 1), format(stiffness))
  }

  mass(node: number, mass: number): void {
    this.add(`*MASS, ELSET=${this.pointElement('MASS', node)}`, format(mass))
  }

  /** A data line of *BOUNDARY, for a node or a set. */
  hold(nodes: number | string, axis: number, value = 0): void {
    const target = typeof nodes === 'number' ? nodes + 1 : nodes
    this.add(`${target}, ${axis + 1}, ${axis + 1}${value === 0 ? '' : `, ${format(value)}`}`)
  }

  /** A data line of *CLOAD. */
  force(freedom: Dof, value: number): void {
    this.add(`${freedomText(freedom)}, ${format(value)}`)
  }

  finish(): Uint8Array {
    return encodeLines(this.lines)
  }
}
