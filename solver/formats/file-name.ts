const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i
/** File systems allow 255 bytes, and callers add suffixes. */
const MAX_NAME_BYTES = 180

/** A user's name for something as one file name that is valid on Linux, macOS and Windows. Other scripts are kept. */
export function safeFileName(name: string): string {
  const plain = name
    .normalize('NFC')
    .replace(/[<>:"/\\|?*\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, '_')
    .trim()
    .replace(/^[.-]+/, (start) => '_'.repeat(start.length))
  const { read } = new TextEncoder().encodeInto(plain, new Uint8Array(MAX_NAME_BYTES))
  const short = plain.slice(0, read).replace(/[.\s]+$/, '')
  return short === '' || RESERVED_ON_WINDOWS.test(short) ? `_${short}` : short
}

/** In lower case, without the dot. */
export function fileExtension(fileName: string): string {
  return /\.([^./\\]+)$/.exec(fileName)?.[1].toLowerCase() ?? ''
}

/** Without folders and extension. */
export function fileStem(fileName: string): string {
  const name = fileName.slice(Math.max(fileName.lastIndexOf('/'), fileName.lastIndexOf('\\')) + 1)
  return name.replace(/(?<=.)\.[^.]*$/, '')
}
