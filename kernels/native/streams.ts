import type { Front, Fronts } from "../portable/front.js";
import type * as Portable from "../portable/streams.js";

declare function native<F>(name: string): F;

export const writeQueued: typeof Portable.writeQueued = native("steadyio_uart_write");
export const flushQueued: typeof Portable.flushQueued = native("steadyio_uart_flush");
export const serialReceiver: typeof Portable.serialReceiver = native("steadyio_serial_receiver");
export const serialWriteFront: Front = native("steadyio_serial_write_front");
export const ensure: typeof Portable.ensure = native("steadyio_ensure");
export const uartFronts: Fronts = /* @__PURE__ */ Object.freeze<Fronts>({
  fillBuf: native("steadyio_uart_fill_buf"),
  consume: native("steadyio_uart_consume"),
  peek: native("steadyio_uart_peek"),
  checkReadable: native("steadyio_uart_check_readable"),
  checkWritable: native("steadyio_uart_check_writable"),
});
