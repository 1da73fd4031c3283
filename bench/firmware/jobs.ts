// What the benchmark's two firmware images and the PC agree on. bench/xs/firmware has the images' source.

/** The PC starts a job by sending its index as a byte. */
export const JOB_NAMES = Object.freeze([
  "nmea",
  "gps-fix",
  "gga",
  "lines",
  "echo",
  "compose",
  "parse",
] as const);
export type JobName = (typeof JOB_NAMES)[number];

/** The bytes that have a job with no input do its work, and that ask for the tally as a line of JSON. */
export const WORK = 0x21;
export const REPORT = 0x3f;

export const BAUD = 115200;
/** How many texts "compose" makes, and how often "parse" reads each of `DECIMALS`. */
export const COMPOSED = 200;
export const PARSE_ROUNDS = 25;
export const DECIMALS = "21.56,-4.5,1013.25,0.64,4552.20078,17030.00042,12,123519.00,";

/** Where each of `DECIMALS` ends. */
export const endsOfDecimals = (): number[] =>
  DECIMALS.split("").flatMap((character, index) => (character === "," ? [index] : []));

/** What a job has found. The two sides must agree on it. */
export interface Tally {
  count: number;
  sum: number;
}
