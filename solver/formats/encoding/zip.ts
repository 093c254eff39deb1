import { Inflate } from 'fflate'
import { InputError } from '../../core/errors'
import { checkSize, COARSER_EXPORT, FILE_LIMITS } from '../limits'
import { EXPORT_AGAIN } from '../messages'
import { decodeName, viewOf } from './text'

interface Entry {
  isDeflated: boolean
  checksum: number
  size: number
  packedSize: number
  headerAt: number
}

const DIRECTORY_END = 0x06054b50
const ZIP64_LOCATOR = 0x07064b50
const DIRECTORY_ENTRY = 0x02014b50
const IN_ZIP64_FIELD = 0xffffffff
/** Deflate expands at most a thousandfold, so one piece cannot run far past an entry's stated size. */
const PIECE_BYTES = 16_384

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0)
  return crc
})

function crc32(bytes: Uint8Array): number {
  let crc = -1
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[i]) & 0xff]
  return ~crc >>> 0
}

/** Reads single entries of a ZIP archive. fflate's own reader neither checks them nor stops when one outgrows its size. */
export class ZipArchive {
  /** By name in lower case. */
  private readonly entries = new Map<string, Entry>()
  private readonly view: DataView
  private expanded = 0

  constructor(
    private readonly bytes: Uint8Array,
    private readonly fileName: string,
  ) {
    this.view = viewOf(bytes)
    let end = bytes.length - 22
    while (this.number(end, 4) !== DIRECTORY_END) if (--end < bytes.length - 22 - 0xffff) this.refuse()
    const isZip64 = end >= 20 && this.number(end - 20, 4) === ZIP64_LOCATOR
    let at = isZip64 ? this.number(this.number(end - 12, 8) + 48, 8) : this.number(end + 16, 4)
    while (this.number(at, 4) === DIRECTORY_ENTRY && this.entries.size < FILE_LIMITS.instances) at = this.addEntry(at)
  }

  names(): string[] {
    return [...this.entries.keys()]
  }

  read(name: string): Uint8Array | undefined {
    const entry = this.entries.get(name.toLowerCase())
    if (!entry) return undefined
    checkSize((this.expanded += entry.size), FILE_LIMITS.expandedBytes, `${this.fileName}, unpacked,`, COARSER_EXPORT)
    const start = entry.headerAt + 30 + this.number(entry.headerAt + 26, 2) + this.number(entry.headerAt + 28, 2)
    const packed = this.bytes.subarray(start, start + entry.packedSize)
    const content = entry.isDeflated ? this.inflate(packed, entry.size) : packed
    return content.length === entry.size && crc32(content) === entry.checksum ? content : this.refuse()
  }

  private inflate(packed: Uint8Array, size: number): Uint8Array {
    const content = new Uint8Array(size)
    let filled = 0
    // `set` throws once the stream outgrows the stated size.
    const inflater = new Inflate((piece) => content.set(piece, (filled += piece.length) - piece.length))
    try {
      for (let at = 0; at < packed.length; at += PIECE_BYTES) {
        inflater.push(packed.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= packed.length)
      }
    } catch {
      this.refuse()
    }
    return content
  }

  /** Returns where the next one starts. */
  private addEntry(at: number): number {
    const extraAt = at + 46 + this.number(at + 28, 2)
    const extraEnd = extraAt + this.number(at + 30, 2)
    let wideAt = extraAt
    while (wideAt < extraEnd && this.number(wideAt, 2) !== 1) wideAt += 4 + this.number(wideAt + 2, 2)
    const [size, packedSize, headerAt] = [24, 20, 42].map((offset) => {
      const value = this.number(at + offset, 4)
      return value === IN_ZIP64_FIELD ? this.number((wideAt += 8) - 4, 8) : value
    })
    const name = decodeName(this.bytes.subarray(at + 46, extraAt))
      .replaceAll('\\', '/')
      .toLowerCase()
    const [isDeflated, checksum] = [this.number(at + 10, 2) === 8, this.number(at + 16, 4)]
    this.entries.set(name, { isDeflated, checksum, size, packedSize, headerAt })
    return extraEnd + this.number(at + 32, 2)
  }

  private number(at: number, size: 2 | 4 | 8): number {
    if (at < 0 || at + size > this.bytes.length) this.refuse()
    if (size === 8) return Number(this.view.getBigUint64(at, true))
    return size === 4 ? this.view.getUint32(at, true) : this.view.getUint16(at, true)
  }

  private refuse(): never {
    throw new InputError(
      `${this.fileName} is damaged, cut short or not a ZIP archive, as 3MF files are. ${EXPORT_AGAIN}`,
    )
  }
}
