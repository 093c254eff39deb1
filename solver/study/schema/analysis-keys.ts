import * as z from 'zod'
import { itemName, point, reference } from './fields'
import { supportSchema } from './supports'

/** The keys of every analysis of one part. */
export const partAnalysisKeys = {
  name: itemName(),
  part: reference('part').optional().meta({ title: 'Part', description: 'Needed when the study has several.' }),
  supports: z
    .array(supportSchema)
    .optional()
    .meta({ title: 'Supports of this analysis', description: "They replace the study's supports.", expert: true }),
}

export const FREE_DIRECTIONS = ['x', 'y', 'z', 'rx', 'ry', 'rz'] as const

export const inertiaReliefKeys = {
  inertiaRelief: z.boolean().optional().meta({
    title: 'Inertia relief',
    description: 'For a part in free flight, or on a hinge or slide: its own inertia balances the loads.',
  }),
  freeDirections: z.array(z.enum(FREE_DIRECTIONS)).min(1).optional().meta({
    title: 'Free directions',
    description: 'In which inertia relief accelerates the part. By default, those that the supports leave free.',
    expert: true,
  }),
  pivot: point().optional().meta({
    title: 'Pivot',
    description: 'The point about which the free directions rx, ry and rz turn.',
    expert: true,
  }),
}

export type InertiaReliefSpec = z.output<z.ZodObject<typeof inertiaReliefKeys>>

export function checkInertiaRelief({ value, issues }: z.core.ParsePayload<InertiaReliefSpec>): void {
  const refuse = (key: string, message: string): number =>
    issues.push({ code: 'custom', message, input: value, path: [key] })
  if (value.freeDirections && !value.inertiaRelief) refuse('freeDirections', 'needs inertiaRelief. Turn that on.')
  if (value.pivot && !value.freeDirections) refuse('pivot', 'needs freeDirections. Name them, or remove the pivot.')
}

export const preloadKey = reference('analysis').optional().meta({
  title: 'Preload',
  description:
    'A static analysis whose load acts all the time. Its tension stiffens the part, and its compression softens it.',
  expert: true,
})

export const MAX_MODES = 100

export const modesKey = (description: string): z.ZodOptional<z.ZodInt> =>
  z.int().min(1).max(MAX_MODES).optional().meta({ title: 'Modes', description })
