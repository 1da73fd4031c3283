// What sets the platforms' `Serial` classes apart, from their `serial.c`.
import { copyBytes, tryCall } from "#kernels";
import type Serial from "embedded:io/serial";
import { FramingError, LineBreak, ParityError } from "../../src/hal/line-errors.js";
import type { UartListener } from "../../src/hal/uart-port.js";
import { constant } from "../../src/io/errors/error.js";
import type { Ladder } from "./ladder.js";

export interface SerialQuirks {
  /** The `fifoSize` to assume. */
  readonly fifoSize: number;
  /** Where `read` throws unless it can fill its buffer: how many bytes can wait, hardware included. */
  readonly exactlyHolds?: number;
  /** A full FIFO reads as empty for good. */
  readonly hidesFullFifo?: boolean;
  /** With an `onWritable`, its count of messages leaks and wraps, and it frees the live port. */
  readonly mustBePaced?: boolean;
  /** `onError` tells of the line, not of the port's end. */
  readonly tellsLineErrors?: boolean;
  /** It takes no pins, and so can always both send and receive. */
  readonly hasFixedPins?: boolean;
  /** `read` takes only a count, and `write` only an `ArrayBuffer`. */
  readonly isDesktop?: boolean;
}

export const USUAL: SerialQuirks = constant({ fifoSize: 128 });
export const ESP8266: SerialQuirks = constant({ fifoSize: 128, hidesFullFifo: true, hasFixedPins: true });
export const NRF52: SerialQuirks = constant({ fifoSize: 256, exactlyHolds: 256 });
export const RP2040: SerialQuirks = constant({ fifoSize: 128, exactlyHolds: 128 + 32, mustBePaced: true });
export const ZEPHYR: SerialQuirks = constant({ fifoSize: 256, tellsLineErrors: true, hasFixedPins: true });
export const DESKTOP: SerialQuirks = constant({ fifoSize: 128, hasFixedPins: true, isDesktop: true });

/** Every host can queue this much to send. */
export const LARGEST_PIECE = 128;

/** What Zephyr gives `onError`: a full ring, or these bits. */
const NO_MEMORY = -12;
const OVERRUN = 1;
const PARITY = 2;
const FRAMING = 4;
const BREAK = 8;

export function reportZephyrError(listener: UartListener, code: number, hasReportedFull: boolean): void {
  // Any other negative code says only that the chip's driver cannot tell errors.
  if (code < 0 ? code === NO_MEMORY && !hasReportedFull : code & OVERRUN) listener.lost(0);
  if (code > 0 && code & (BREAK | FRAMING | PARITY))
    listener.lost(0, code & BREAK ? LineBreak : code & FRAMING ? FramingError : ParityError);
}

function readPiece(serial: Serial, piece: Uint8Array, into: Uint8Array, at: number): number {
  if (!tryCall(undefined, serial, serial.read as (into: Uint8Array) => unknown, piece)) return 0;
  copyBytes(into, at, piece, 0, piece.length);
  return piece.length;
}

/**
 * Reads the `known` bytes from a host that `exactlyHolds`, and returns how many it got. If there `mayBeMore` they are
 * found by trying, and each try that fails makes an `Error`.
 */
export function readExactly(
  serial: Serial,
  pieces: Ladder,
  into: Uint8Array,
  known: number,
  mayBeMore: boolean,
): number {
  let count = 0;
  for (let more = 1; more && count < known; count += more)
    more = readPiece(serial, pieces.within(known - count), into, count);
  for (let size = LARGEST_PIECE; size && count && mayBeMore; size >>= 1)
    if (count + size <= into.length) count += readPiece(serial, pieces.within(size), into, count);
  return count;
}
