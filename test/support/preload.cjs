// Loaded first into each test's process, and into those that it starts, to save processor time.
const asyncHooks = require('node:async_hooks')
const { syncBuiltinESMExports } = require('node:module')
const { setFlagsFromString } = require('node:v8')

// tap follows every promise to tell which subtest an uncaught error belongs to, which takes a
// quarter of the time. Such an error fails the file all the same.
asyncHooks.createHook = () => ({ enable() {}, disable() {} })
syncBuiltinESMExports()

// These processes end before most optimised code has paid for its compilation.
if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=1000000')
setFlagsFromString('--liftoff-only')
