import type * as Portable from "../portable/ring.js";

declare function native<F>(name: string): F;

export const ringWrite: typeof Portable.ringWrite = native("steadyio_ring_write");
export const ringRead: typeof Portable.ringRead = native("steadyio_ring_read");
export const readReceived: typeof Portable.readReceived = native("steadyio_read_received");
