import type { Front } from "../portable/front.js";
import type * as Portable from "../portable/streams.js";

declare function native<F>(name: string): F;

export const writeQueued: typeof Portable.writeQueued = native("steadyio_uart_write");
export const flushQueued: typeof Portable.flushQueued = native("steadyio_uart_flush");
export const serialReceiver: typeof Portable.serialReceiver = native("steadyio_serial_receiver");
export const serialWriteFront: Front = native("steadyio_serial_write_front");
export const ensure: typeof Portable.ensure = native("steadyio_ensure");
export const uartFillBufFront: Front = native("steadyio_uart_fill_buf");
export const uartConsumeFront: Front = native("steadyio_uart_consume");
export const uartPeekFront: Front = native("steadyio_uart_peek");
export const uartCheckReadableFront: Front = native("steadyio_uart_check_readable");
export const uartCheckWritableFront: Front = native("steadyio_uart_check_writable");
