import { isError } from "../errors/error.js";

/** Whether `result` says only "not now": `WouldBlock` or `Interrupted`. */
export function isTransient(result: unknown): boolean {
  return isError(result) && (result.kind === "WouldBlock" || result.kind === "Interrupted");
}

/** Throws unless `ms` is a timeout: 0 or more, or `Infinity`. */
export function checkTimeout(ms: number): void {
  if (typeof ms !== "number" || !(ms >= 0)) throw new Error("timeoutMs must be 0 or more, not " + ms);
}

/** Throws unless `ms` can be the time between two tries. */
export function checkPollPeriod(ms: number): void {
  if (typeof ms !== "number" || !(ms > 0 && ms <= 60000))
    throw new Error("pollMs must be above 0 and at most 60000, not " + ms);
}
