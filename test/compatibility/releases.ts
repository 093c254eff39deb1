// Each folder release-VERSION holds what that release offered and stored. Never edit one: add a folder at a release.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { readJsonFile } from '../support/command-line'

export const RELEASES = readdirSync(import.meta.dirname)
  .filter((name) => name.startsWith('release-'))
  .map((name) => {
    const folder = join(import.meta.dirname, name)
    return { name, folder, read: (file) => readJsonFile(folder, file) }
  })

/** The path and type of every value, with all entries of a list under one path. */
export function keysOf(value, path = '') {
  if (typeof value !== 'object' || value === null) return [`${path}: ${typeof value}`]
  const keys = Object.entries(value).flatMap(([key, item]) =>
    keysOf(item, Array.isArray(value) ? `${path}[]` : `${path}.${key}`),
  )
  return [...new Set(keys)]
}

/** A released list may only grow. */
export const expectKept = (released, present) => expect(released.filter((each) => !present.includes(each))).toEqual([])
