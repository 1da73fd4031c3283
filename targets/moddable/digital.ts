import type Digital from "embedded:io/digital";

/**
 * The prototype of the `DigitalBank` that `io` extends, if `io` is the SDK's own `Digital`. That class's methods are
 * script that only passes on to the bank's, with all bits set for a high level. @allocates
 */
export function bankOf(io: typeof Digital): Digital | undefined {
  const parent = Object.getPrototypeOf(io);
  return io.Rising !== undefined && parent.Rising === undefined && parent.Output === io.Output
    ? parent.prototype
    : undefined;
}
