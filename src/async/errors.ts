import type { TimedOut } from "../io/errors/device-errors.js";
import { defineError, type IoError } from "../io/errors/error.js";

/** The call was cancelled. Its kind is not `Interrupted`, because loops retry that. */
export type Cancelled = IoError<"ConnectionAborted">;
export const Cancelled: Cancelled = defineError("ConnectionAborted", "cancelled");

/** A call was refused, because an earlier one in the same direction has not finished. */
export type AlreadyWaiting = IoError<"InvalidInput">;
export const AlreadyWaiting: AlreadyWaiting = defineError(
  "InvalidInput",
  "an earlier call is still waiting: await it or cancel it first",
);

/** What any wait can end with, beside the stream's own errors. */
export type WaitError = TimedOut | Cancelled | AlreadyWaiting;
