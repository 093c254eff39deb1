import * as z from 'zod'
import { checkInertiaRelief, inertiaReliefKeys, modesKey, partAnalysisKeys, preloadKey } from './analysis-keys'
import { fatigueSchema, harmonicSchema, transientSchema } from './dynamics'
import { checkLargeDeformation, largeDeformationKeys } from './large-deformation'
import { loadSchema } from './loads'

const loads = z.array(loadSchema).default([]).meta({ title: 'Loads' })

export const staticSchema = z
  .strictObject({
    ...partAnalysisKeys,
    type: z.literal('static'),
    loads,
    ...inertiaReliefKeys,
    ...largeDeformationKeys,
  })
  .check(checkInertiaRelief, checkLargeDeformation)
  .meta({ title: 'Static' })

const modalSchema = z
  .strictObject({
    ...partAnalysisKeys,
    type: z.literal('modal'),
    modes: modesKey('How many natural frequencies to find. 6 by default.'),
    preload: preloadKey,
  })
  .meta({ title: 'Natural frequencies' })

const bucklingSchema = z
  .strictObject({
    ...partAnalysisKeys,
    type: z.literal('buckling'),
    loads,
    modes: modesKey('How many load factors to find. 4 by default.'),
    preload: preloadKey,
    ...inertiaReliefKeys,
  })
  .check(checkInertiaRelief)
  .meta({ title: 'Buckling' })

export type StaticSpec = z.output<typeof staticSchema>
export type ModalSpec = z.output<typeof modalSchema>
export type BucklingSpec = z.output<typeof bucklingSchema>

export const PART_ANALYSES = [
  staticSchema,
  modalSchema,
  bucklingSchema,
  harmonicSchema,
  transientSchema,
  fatigueSchema,
] as const
