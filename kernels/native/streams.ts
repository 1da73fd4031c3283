import type * as Portable from "../portable/streams.js";

declare function native<F>(name: string): F;

export const writeQueued: typeof Portable.writeQueued = native("steadyio_uart_write");
export const flushQueued: typeof Portable.flushQueued = native("steadyio_uart_flush");
export const serialReceiver: typeof Portable.serialReceiver = native("steadyio_serial_receiver");
export const serialWriteFront: typeof Portable.serialWriteFront = native("steadyio_serial_write_front");
export const ensure: typeof Portable.ensure = native("steadyio_ensure");
