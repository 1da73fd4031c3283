import { readSync } from "node:fs";
import { Socket } from "node:net";
import type { Readable } from "node:stream";
import type { BusError } from "../../src/hal/bus-error.js";
import { defineError } from "../../src/io/errors/error.js";
import { fromFatalError } from "./errors.js";
import { isTerminalStream, onInputEnd } from "./input.js";

const Unconfirmed = defineError(
  "TimedOut",
  "output may have been lost, because the other end did not finish in time: check it, or raise closeTimeoutMs",
);

/** When a reset arrives together with bytes, Node reports a clean end. The error then still waits in the descriptor. */
function unreportedReset(socket: Socket): BusError | undefined {
  const fd = (socket as { _handle?: { fd?: number } })._handle?.fd ?? -1;
  try {
    if (fd >= 0) readSync(fd, new Uint8Array(1));
    return undefined;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === "ECONNRESET" || code === "EPIPE" ? fromFatalError(error) : undefined;
  }
}

/**
 * Discards a socket's or pipe's input until the other end has finished. Closing it sooner under a peer that still
 * talks resets the socket or kills the child process, and with it goes all that the peer has yet to read.
 *
 * Resolves with the reason, if there is one, to doubt that the peer got our output.
 */
export function linger(input: Readable, isDuplex: boolean, timeoutMs: number): Promise<undefined | BusError> {
  const staysOpen = isTerminalStream(input) || (input as { fd?: unknown }).fd === 0;
  if (!(input instanceof Socket) || staysOpen) return Promise.resolve(undefined);
  return new Promise((resolve) => {
    // Output that lies in a pipe of its own outlives the input, so a silent child is no cause for doubt.
    let inDoubt = isDuplex;
    const deadline = setTimeout(() => resolve(inDoubt ? Unconfirmed : undefined), timeoutMs);
    let reset: BusError | undefined;
    input.prependOnceListener("end", () => (reset = unreportedReset(input)));
    onInputEnd(input, (ending) => {
      clearTimeout(deadline);
      resolve((isDuplex && (ending || reset)) || undefined);
    });
    input.on("data", () => (inDoubt = true)).resume();
  });
}
