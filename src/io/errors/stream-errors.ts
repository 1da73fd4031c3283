// The kinds that rings and helpers return. They are apart from the rest so that a small board loads only these.
import { defineError, type IoError } from "./error.js";

/** Nothing can move now. No byte was lost, and the same call can be repeated. */
export type WouldBlock = IoError<"WouldBlock">;
export const WouldBlock: WouldBlock = defineError("WouldBlock", "not ready");

/** Bytes were lost at this place in the stream. Reading continues after the gap. */
export type Overrun = IoError<"Overrun">;
export const Overrun: Overrun = defineError("Overrun", "bytes were lost here");

/** There are no more frames or records. */
export type EndOfStream = IoError<"EndOfStream">;
export const EndOfStream: EndOfStream = defineError("EndOfStream", "end of stream");

/** The stream ended before the bytes that were asked for. */
export type UnexpectedEof = IoError<"UnexpectedEof">;
export const UnexpectedEof: UnexpectedEof = defineError("UnexpectedEof", "stream ended early");

/** The sink can take no more bytes, now or later. */
export type WriteZero = IoError<"WriteZero">;
export const WriteZero: WriteZero = defineError("WriteZero", "sink is full");

/** The call moved nothing and can be repeated at once. */
export type Interrupted = IoError<"Interrupted">;
export const Interrupted: Interrupted = defineError("Interrupted", "interrupted");

/** The request can never succeed. */
export type InvalidInput = IoError<"InvalidInput">;
export const InvalidInput: InvalidInput = defineError("InvalidInput", "invalid input");

/** The stream was closed. */
export type BrokenPipe = IoError<"BrokenPipe">;
export const BrokenPipe: BrokenPipe = defineError("BrokenPipe", "stream is closed");

/** A failure that fits no other kind. */
export type Other = IoError<"Other">;
export const Other: Other = defineError("Other", "I/O failed");
