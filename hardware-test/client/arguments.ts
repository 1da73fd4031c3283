import { checkInteger } from "../../src/io/check.js";

/** Bytes to send: a `Uint8Array`, a `Buffer` or an array of numbers from 0 to 255. */
export type Bytes = Uint8Array | readonly number[];

/** Checks bytes from a user, and copies them: they are sent later, and the user may reuse the array. */
export function bytesFrom(data: Bytes, min: number, max: number): Uint8Array {
  if (Array.isArray(data)) for (const value of data) checkInteger("a byte", value, 0, 255);
  else if (!(data instanceof Uint8Array))
    throw new Error("bytes must be a Uint8Array or an array of numbers");
  checkInteger("the number of bytes", data.length, min, max);
  return new Uint8Array(data);
}

/** The longest delay that Node's timers can hold, less room for what is added to it. */
const MAX_WAIT_MS = 2 ** 30;

/** Checks a duration from a user, and gives it or its default. */
export function durationOf(name: string, ms: number | undefined, byDefault: number, min: number = 0): number {
  checkInteger(name, ms ?? byDefault, min, MAX_WAIT_MS);
  return ms ?? byDefault;
}
