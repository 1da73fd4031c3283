import type * as Portable from "../portable/streams.js";

declare function native<F>(name: string): F;

export const writeQueued: typeof Portable.writeQueued = native("steadyio_write_queued");
export const flushQueued: typeof Portable.flushQueued = native("steadyio_flush_queued");
