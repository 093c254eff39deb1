import { join } from 'node:path'

export { version as VERSION } from '../package.json'

// Every bundle lies in out/main. The sources lie in main, where tests load them from.
const ROOT = join(__dirname, __filename.endsWith('.ts') ? '..' : '../..')

export const INSTALLED = {
  worker: join(ROOT, 'out/main/worker.js'),
  desktopPreload: join(ROOT, 'out/preload/desktop.js'),
  browserPreload: join(ROOT, 'out/preload/browser.js'),
  renderer: join(ROOT, 'out/renderer'),
  licenses: join(ROOT, 'out/THIRD-PARTY-LICENSES.txt'),
  examples: join(ROOT, 'resources/examples'),
  icon: join(ROOT, 'resources/icons/icon.png'),
}
