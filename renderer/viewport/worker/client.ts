import { toError } from '../../../main/protocol/problem'
import type { Reply } from '../../../main/protocol/requests'
import type { Tasks } from './tasks'

export interface TaskRequest {
  id: number
  task: keyof Tasks
  inputs: unknown[]
}

export interface TaskReply {
  id: number
  reply: Reply
}

/** Runs geometry off the window's thread, one task after another. The worker starts at first use. */
class GeometryWorker {
  private worker?: Worker
  private lastId = 0
  private readonly waiting = new Map<number, (reply: Reply) => void>()

  call<Task extends keyof Tasks>(task: Task, ...inputs: Parameters<Tasks[Task]>): Promise<ReturnType<Tasks[Task]>> {
    const request: TaskRequest = { id: ++this.lastId, task, inputs }
    return new Promise((resolve, reject) => {
      ;(this.worker ??= this.start()).postMessage(request)
      this.waiting.set(request.id, (reply) =>
        'problem' in reply ? reject(toError(reply.problem)) : resolve(reply.value as ReturnType<Tasks[Task]>),
      )
    })
  }

  private start(): Worker {
    const worker = new Worker(new URL('./geometry.worker.ts', import.meta.url), { type: 'module' })
    worker.onmessage = ({ data }: MessageEvent<TaskReply>) => {
      this.waiting.get(data.id)?.(data.reply)
      this.waiting.delete(data.id)
    }
    worker.onerror = ({ message = 'It could not start.' }) => {
      const reason = `Preparing the picture failed. ${message}`
      for (const settle of this.waiting.values()) settle({ problem: { kind: 'failed', reason, path: [] } })
      this.waiting.clear()
      worker.terminate()
      this.worker = undefined
    }
    return worker
  }
}

export const geometryWorker = new GeometryWorker()
