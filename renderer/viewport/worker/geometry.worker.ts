import { toReply } from '../../../main/protocol/problem'
import type { TaskReply, TaskRequest } from './client'
import { tasks } from './tasks'

function buffersIn(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer]
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(buffersIn) : []
}

self.onmessage = async ({ data: { id, task, inputs } }: MessageEvent<TaskRequest>) => {
  const message: TaskReply = { id, reply: await toReply(() => Reflect.apply(tasks[task], undefined, inputs)) }
  self.postMessage(message, { transfer: [...new Set(buffersIn(message))] })
}
