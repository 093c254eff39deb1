import { meshBounds } from '../../geometry/mesh/measure'
import { outlineLoops } from '../../geometry/mesh/outline'
import type { TriangleMesh } from '../../geometry/types'
import { encodeLines } from '../encoding/text'
import { XML_DECLARATION } from '../encoding/xml'

/** The outlines of a 2D part as one filled path, on a page that is the part's true size in millimetres. */
export function writeSvg(mesh: TriangleMesh, metersPerUnit: number): Uint8Array {
  const { min, max } = meshBounds(mesh)
  const millimeters = (length: number): number => Number((1000 * metersPerUnit * length).toPrecision(9))
  const [width, height] = [0, 1].map((axis) => millimeters(max[axis] - min[axis]))
  // The y axis of SVG points down.
  const paths = outlineLoops(mesh).map(
    (loop) => `M ${loop.map(([x, y]) => `${millimeters(x - min[0])},${millimeters(max[1] - y)}`).join(' ')} Z`,
  )
  return encodeLines([
    XML_DECLARATION,
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}mm" height="${height}mm" viewBox="0 0 ${width} ${height}">`,
    `<path fill-rule="evenodd" d="${paths.join('\n')}"/>`,
    '</svg>',
  ])
}
