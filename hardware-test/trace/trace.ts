import type { TraceAnswer, TraceCall } from "../client/call.js";
import type { UnitInfo } from "../client/unit-info.js";

/** The version of the trace format that this release writes, and the newest that it reads. */
export const TRACE_VERSION = 1;

/** The most events that a trace can hold. */
export const MAX_EVENTS = 1_000_000;

/** One operation and what it gave. */
export interface TraceEvent extends TraceCall, TraceAnswer {
  /** When it began, in milliseconds since the recording did. */
  readonly time: number;
}

/** A recording of the traffic on some peripherals. */
export interface Trace {
  readonly units: readonly UnitInfo[];
  readonly events: readonly TraceEvent[];
}
