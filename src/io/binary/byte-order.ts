export { isLittleEndian } from "#kernels";

/** Which end of a number comes first. */
export type ByteOrder = "big" | "little";

// In a preloaded module a string literal is copied each time it is evaluated, and a constant is not.

/** The byte order "big". */
export const BIG_ENDIAN = "big";
/** The byte order "little". */
export const LITTLE_ENDIAN = "little";
