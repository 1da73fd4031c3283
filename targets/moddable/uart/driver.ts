// The functions of steadyio-uart-binding.c. uart-core.h explains most of them.
import type { BusError } from "../../../src/hal/bus-error.js";

declare function native<F>(name: string): F;

/** An open UART. These functions throw once it is closed. */
export type Handle = { readonly isHandle: never };

/** The fields of the C's `UartSettings`, in order, as 32-bit numbers. */
export type Settings = ArrayBuffer;

/** What the C needs of a port. It calls `deliver` when there is more to do than to move bytes. */
export interface DriverOwner {
  readonly listener: object | undefined;
  readonly handle: Handle | undefined;
  /** Set while nothing can be sent. */
  readonly refusal: BusError | undefined;
  deliver(hasMoved: boolean): void;
}

export const openUart: (owner: DriverOwner, settings: Settings) => Handle = native("steadyio_driver_open");
export const closeUart: (handle: Handle) => void = native("steadyio_driver_close");
/** Sets the rings aside, and begins to receive. */
export const startUart: (
  handle: Handle,
  receiveSize: number,
  transmitSize: number,
  dropEcho: number,
) => void = native("steadyio_driver_start");
export const setBaud: (handle: Handle, baud: number) => void = native("steadyio_driver_set_baud");
export const setTiming: (
  handle: Handle,
  baud: number,
  bitsPerByte: number,
  latencyUs: number,
  pauseUs: number,
) => boolean = native("steadyio_driver_set_timing");
export const collect: (handle: Handle) => void = native("steadyio_driver_collect");
/** Times a pause and a break. Returns in how many milliseconds to call again, or 0 for no need. */
export const keepTime: (handle: Handle) => number = native("steadyio_driver_keep_time");
export const countHeld: (handle: Handle) => number = native("steadyio_driver_count_held");
/** Moves bytes into the range, and gives how many. At a mark it gives minus its number and 8 times its gap. */
export const take: (handle: Handle, buf: Uint8Array, offset: number, length: number) => number =
  native("steadyio_driver_take");
export const takeWritable: (handle: Handle) => boolean = native("steadyio_driver_take_writable");
export const isDrained: (handle: Handle) => boolean = native("steadyio_driver_drain");
export const beginBreak: (handle: Handle, microseconds: number) => void = native(
  "steadyio_driver_begin_break",
);
/** A port's `write` method. */
export const writeToDriver: (
  this: DriverOwner,
  buf: Uint8Array,
  offset: number,
  length: number,
) => number | BusError = native("steadyio_driver_write");
