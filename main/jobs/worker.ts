import { toReply } from '../protocol/problem'
import type { Reply } from '../protocol/requests'
import { Control } from './control'
import type { TaskMessage } from './pool'
import { Task } from './task'
import { tasks } from './tasks'

export default function work({ name, params, root, flag, port }: TaskMessage): Promise<Reply> {
  const task = new Task(new Control(flag), (event) => port.postMessage(event), root)
  return toReply<unknown>(async () => {
    try {
      task.control.interrupt()
      return await tasks[name](params as never, task)
    } catch (error) {
      if (process.env.LOADPATH_DEBUG) console.error(error)
      throw error
    }
  })
}
