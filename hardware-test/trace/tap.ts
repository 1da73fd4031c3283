import { checkRange } from "#kernels";
import type { IoError } from "../../src/io/errors/error.js";
import type { TraceAnswer, TraceCall } from "../client/call.js";

/**
 * Stands between a traced peripheral and its user. A recorder calls `perform` on the real peripheral and notes
 * the answer. A replay has no peripheral, and answers from its trace.
 */
export type Tap<Real> = (call: TraceCall, perform: (real: Real) => TraceAnswer) => TraceAnswer;

/** A copy of a range, which a caller may reuse afterwards. */
export function copyOf(buf: Uint8Array, offset: number, length: number): Uint8Array {
  checkRange(buf, offset, length);
  return new Uint8Array(buf.subarray(offset, offset + length));
}

/** The answer for a result that carries nothing but success or an error. */
export function answerOf(result: undefined | number | IoError): TraceAnswer {
  return typeof result === "object" ? { error: result } : {};
}

/** Taps a call that fills a range. `perform` gives an error, a count, or `undefined` for the whole range. */
export function tapRead<Real>(
  tap: Tap<Real>,
  call: TraceCall,
  buf: Uint8Array,
  offset: number,
  length: number,
  perform: (real: Real) => undefined | number | IoError,
): TraceAnswer {
  checkRange(buf, offset, length);
  const answer = tap(call, (real) => {
    const result = perform(real);
    return typeof result === "object"
      ? { error: result }
      : { received: copyOf(buf, offset, result ?? length) };
  });
  if (answer.received) buf.set(answer.received, offset);
  return answer;
}
