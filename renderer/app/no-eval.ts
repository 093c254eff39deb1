import * as z from 'zod'

// Imported before any schema is built: Zod would otherwise try `new Function`, which the content policy forbids.
z.config({ jitless: true })
