import type { BusError } from "./bus-error.js";

/** What a port tells the `Uart` that owns it. A port calls these from the event loop or from `poll`, never from `write`. */
export interface UartListener {
  /** Bytes arrived. `buf` is the port's to reuse once the call returns. */
  received(buf: Uint8Array, offset: number, length: number): void;
  /** Bytes were lost after those delivered so far. `count` is 0 where the platform cannot tell how many. */
  lost(count: number): void;
  /** There is room again, after a `write` that took less than it was offered. */
  writable(): void;
  /** No more bytes will arrive: the other end finished or, with an `error`, the port failed. */
  ended(error?: BusError): void;
}

/** A target's serial port. It keeps no queue of its own: `Uart` does. */
export interface UartPort {
  /** Whether a person types at the other end, so that a console should echo and prompt. */
  readonly isTerminal?: boolean;
  /** Starts delivering events. Called once. */
  listen(listener: UartListener): void;
  /** Takes what the hardware has room for, and returns how much that was: 0 when full. */
  write(buf: Uint8Array, offset: number, length: number): number | BusError;
  /**
   * Delivers pending events now. Absent where bytes arrive only through the event loop.
   *
   * The app's callbacks do not run meanwhile, so the port then calls `received` with no bytes and `writable`
   * from the event loop, for whichever of them the poll took the place of.
   */
  poll?(): void;
  /** Frees the port and its pins. Safe to call twice. */
  close(): void;
}
