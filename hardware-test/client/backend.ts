import { nameOf, type TraceAnswer, type TraceCall } from "./call.js";
import { HilError } from "./error.js";
import type { Session } from "./session.js";
import type { UnitInfo } from "./unit-info.js";

/** What stands behind a `Board`: an agent, or a trace. */
export interface Backend {
  readonly source: "port" | "simulator" | "replay";
  readonly name: string;
  readonly units: readonly UnitInfo[];
  /** Absent in a replay. */
  readonly session?: Session;
  /** In a recording, the backend beneath it. */
  readonly unrecorded?: Backend;
  /**
   * Carries out one call. While it gives `WouldBlock` it is repeated for up to `waitMs`. That happens here, below
   * any recording, so that a trace does not depend on how fast the board was.
   */
  call(call: TraceCall, waitMs: number): Promise<TraceAnswer>;
  close(): Promise<void>;
}

/** Throws an answer's error, if it has one, with the call's name. */
export function checked(call: TraceCall, answer: TraceAnswer): TraceAnswer {
  if (!answer.error) return answer;
  const { kind, message, outcome = "failed" } = answer.error;
  if (kind === "WouldBlock") throw new HilError("TimedOut", "not-run", `${nameOf(call)}: not ready in time`);
  const doubt = outcome === "unknown" ? "; whether the operation ran is unknown" : "";
  throw new HilError(kind, outcome, `${nameOf(call)}: ${message}${doubt}`);
}

/** Carries out a call, and rejects if it fails. */
export async function perform(backend: Backend, call: TraceCall, waitMs: number = 0): Promise<TraceAnswer> {
  return checked(call, await backend.call(call, waitMs));
}
