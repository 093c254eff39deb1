import type { Warn } from '../../core/errors'
import { decodeText } from '../encoding/text'
import { checkCount, checkSize, FILE_LIMITS } from '../limits'
import type { ReadFile } from './deck'

export interface SourceText {
  fileName: string
  text: string
  /** The line on which the text starts, less one. */
  linesBefore: number
}

/**
 * A deck's text in order, with each included file in the place of the statement that names it. `include` is a global
 * pattern whose first group is that name, which is taken relative to the main file as the solvers do.
 */
export async function readWithIncludes(
  bytes: Uint8Array,
  mainName: string,
  include: RegExp,
  readFile: ReadFile,
  warn: Warn,
): Promise<SourceText[]> {
  const folder = /^.*[\\/]/.exec(mainName)?.[0] ?? ''
  const texts: SourceText[] = []
  let [size, files] = [0, 0]
  const add = async (content: Uint8Array, fileName: string, depth: number): Promise<void> => {
    const remedy = 'Check that no file includes itself.'
    checkCount(depth, FILE_LIMITS.nesting, 'files included in one another', mainName, remedy)
    checkCount(files++, FILE_LIMITS.includedFiles, 'included files', mainName, remedy)
    checkSize((size += content.length), FILE_LIMITS.textBytes, mainName, 'Export a coarser mesh.')
    const text = decodeText(content, fileName, warn)
    let [from, linesBefore] = [0, 0]
    for (const match of text.matchAll(include)) {
      texts.push({ fileName, text: text.slice(from, match.index), linesBefore })
      const end = match.index + match[0].length
      for (; from < end; from++) if (text[from] === '\n') linesBefore++
      const name = match[1]
        .replace(/["']|\n[ \t]*/g, '')
        .trim()
        .replaceAll('\\', '/')
      const path = /^([a-z]:)?\//i.test(name) ? name : folder + name
      await add(await readFile(path), path, depth + 1)
    }
    texts.push({ fileName, text: text.slice(from), linesBefore })
  }
  await add(bytes, mainName, 0)
  return texts
}
