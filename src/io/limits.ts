/** The largest integer that a number holds exactly: 2^53 - 1. */
export const MAX_EXACT = 9007199254740991;
