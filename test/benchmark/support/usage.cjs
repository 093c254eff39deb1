// Preloaded into a measured process, which then reports its own use of the machine as it ends.
if (process.getBuiltinModule('node:worker_threads').isMainThread)
  process.on('exit', () => process.getBuiltinModule('node:fs').writeSync(3, JSON.stringify(process.resourceUsage())))
