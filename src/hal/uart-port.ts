import type { WouldBlock } from "../io/errors/stream-errors.js";
import type { BusError } from "./bus-error.js";
import type { LineError } from "./line-errors.js";

/** What a port tells the `Uart` that owns it. A port calls these from the event loop, `poll` or `close`, never from `write`. */
export interface UartListener {
  /** Bytes arrived. `buf` is the port's to reuse once the call returns. */
  received(buf: Uint8Array, offset: number, length: number): void;
  /**
   * Bytes were lost after those delivered so far. `count` is 0 where the platform cannot tell how many.
   * With a `cause` it is one damaged byte, which is not delivered, or a break: `count` is then 0 too.
   */
  lost(count: number, cause?: LineError): void;
  /** The line paused after the bytes delivered so far. Only after `LineControl.markPauses`. */
  paused?(): void;
  /** How many bytes fit now. While it is 0, a port that can hold bytes back should, and should ask again later. */
  room?(): number;
  /** There is room again after a `write` that took less than it was offered, or a `drain` can now succeed. */
  writable(): void;
  /** No more bytes will arrive: the other end finished or, with an `error`, the port failed. */
  ended(error?: BusError): void;
}

/** What a port can do beyond moving bytes. It leaves out what it cannot, and `Uart` then throws and names that. */
export interface LineControl {
  /** How long a byte takes on the wire, start, parity and stop bits included. 0 where there is no baud rate. */
  readonly msPerByte: number;
  /** Succeeds if the last stop bit has left and any break is over. After `WouldBlock`, `writable` follows. */
  drain?(): undefined | WouldBlock | BusError;
  /** Changes the speed, once drained. Throws, naming `baud`, for a rate that the port cannot run at. */
  setBaud?(baud: number): undefined | BusError;
  /** Begins a break of at least `ms`, once drained. Bytes written meanwhile follow it. */
  sendBreak?(ms: number): undefined | BusError;
  /** From now on calls `paused` after each silence of `ms`; 0 ends that. False if the port cannot time it. */
  markPauses?(ms: number): boolean;
}

/** A target's serial port. It needs no queue of its own: `Uart` has them. */
export interface UartPort {
  /** Whether a person types at the other end, so that a console should echo and prompt. */
  readonly isTerminal?: boolean;
  readonly lineControl?: LineControl;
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
