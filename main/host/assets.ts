import { readFile } from 'node:fs/promises'
import { extname, join } from 'node:path'
import { INSTALLED } from '../installation'
import { isInside } from '../storage/inputs'

const CONTENT_POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "worker-src 'self' blob:",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ')

export const SECURITY_HEADERS = {
  'Content-Security-Policy': CONTENT_POLICY,
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'same-origin',
  'Cache-Control': 'no-store',
}

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.wasm': 'application/wasm',
  '.woff2': 'font/woff2',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
}

export const typeOf = (file: string): string => TYPES[extname(file)] ?? 'application/octet-stream'

/** A file of the built window, by the path of its URL. Undefined for anything else. */
export async function readAsset(urlPath: string): Promise<Buffer | undefined> {
  try {
    const file = join(INSTALLED.renderer, decodeURIComponent(urlPath))
    return isInside(INSTALLED.renderer, file) ? await readFile(file) : undefined
  } catch {
    return undefined
  }
}
