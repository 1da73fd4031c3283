import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { getSystemErrorMap } from "node:util";

/** The largest simulated chip holds every fix of a capture this large. */
const MAX_MIB = 256;
const MAX_BYTES = MAX_MIB * 1024 * 1024;

/** Reads a capture. Throws an error of one line that names the file and the cause. */
export async function readCapture(path: string): Promise<Uint8Array> {
  let bytes: Buffer;
  try {
    bytes = await buffer(createReadStream(path, { end: MAX_BYTES }));
  } catch (error) {
    const { errno, message } = error as NodeJS.ErrnoException;
    const cause = errno === undefined ? message : getSystemErrorMap().get(errno)?.[1];
    throw new Error(`cannot read ${quote(path)}: ${cause ?? message}`, { cause: error });
  }
  if (bytes.length > MAX_BYTES) throw new Error(`${quote(path)} is larger than ${MAX_MIB} MiB: split it`);
  // Windows PowerShell saves a program's output as UTF-16. NMEA is ASCII, so the other bytes are all zero.
  const isUtf16 = bytes.includes(Buffer.from("$G", "utf16le")) && !bytes.includes("$G");
  return isUtf16 ? bytes.filter((byte) => byte !== 0) : bytes;
}

/** Says why a capture gave no good sentence. */
export function explainNoNmea(path: string, capture: Uint8Array): string {
  const start = Buffer.from(capture.subarray(0, 65536)).toString("latin1");
  let cause = "check that the receiver sends NMEA, and the baud rate of the capture";
  if (!capture.length) cause = "the file is empty";
  else if (start.startsWith("\x1f\x8b") || start.startsWith("PK"))
    cause = "the file is compressed, so unpack it first";
  else if (/\$G[A-Z]{4},/.test(start)) cause = "each has a wrong or missing checksum";
  return `no NMEA sentences in ${quote(path)}: ${cause}`;
}

/** A file's name, as text that cannot steer a terminal. */
export function quote(path: string): string {
  const escape = (character: string): string => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return `"${path.replace(/\p{Cc}/gu, escape)}"`;
}
