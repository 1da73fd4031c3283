/** The largest integer that a number holds exactly: 2^53 - 1. */
export const MAX_EXACT = 9007199254740991;

/** Throws unless `value` is a whole number from `min` to `max`. */
export function checkInteger(name: string, value: number, min: number, max: number): void {
  if (typeof value !== "number" || !(value >= min && value <= max) || value % 1 !== 0)
    throw new Error(name + " must be an integer from " + min + " to " + max + ", not " + value);
}
