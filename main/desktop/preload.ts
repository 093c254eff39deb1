import { contextBridge, ipcRenderer, webUtils } from 'electron'
import type { Transport } from '../protocol/requests'

const transport: Transport = {
  invoke: (method, params) => ipcRenderer.invoke('loadpath', method, params),
  async locate(file) {
    // Older versions of Electron have the path on the file itself.
    const path = webUtils ? webUtils.getPathForFile(file as File) : (Reflect.get(file, 'path') as string)
    const reason = 'What was dropped is not a file on this computer. Save it to a folder first.'
    return path ? { value: path } : { problem: { kind: 'input', reason, path: [] } }
  },
}

contextBridge.exposeInMainWorld('loadpath', transport)
