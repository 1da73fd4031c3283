import { InvalidArgumentError } from "commander";

const UNITS: Record<string, number> = { "": 1, k: 1024, m: 1024 * 1024 };

/** Parses an address or a size: decimal or hex, with an optional K or M. */
export function parseSize(text: string): number {
  const match = /^(0x[0-9a-f]+|\d+)([km]?)$/.exec(text.toLowerCase());
  const value = match ? Number(match[1]) * UNITS[match[2]] : NaN;
  if (value <= 0xffffffff) return value;
  throw new InvalidArgumentError("Give a number below 4096M, such as 4096, 0x1000 or 4K.");
}

/** Parses a size of at least one byte. */
export function parseLength(text: string): number {
  const length = parseSize(text);
  if (!length) throw new InvalidArgumentError("Give a length above 0.");
  return length;
}

/** Parses a whole number above 0, such as a baud rate. */
export function parseCount(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number above 0.");
}
