// Each job as plain code, on the SDK's Serial.
import Serial from "embedded:io/serial";
import config from "mc/config";
import { BAUD, COMPOSED, DECIMALS, endsOfDecimals, PARSE_ROUNDS, type Tally } from "../../firmware/jobs.js";
import { serve } from "./serve.js";

const CR = 13;

/** Calls `onLine` with a text and the bounds of each line in it. An RP2040 delivers a few bytes at a time, so only they are searched. */
function readLines(onLine: (text: string, start: number, end: number) => void): Serial {
  let pending = "";
  return new Serial({
    ...config.device,
    baud: BAUD,
    format: "buffer",
    onReadable(this: Serial): void {
      const chunk = String.fromArrayBuffer(this.read() as ArrayBuffer);
      let end = chunk.indexOf("\n");
      if (end < 0) {
        pending += chunk;
        return;
      }
      const text = pending + chunk;
      let start = 0;
      for (end += pending.length; end >= 0; end = text.indexOf("\n", start)) {
        onLine(text, start, text.charCodeAt(end - 1) === CR ? end - 1 : end);
        start = end + 1;
      }
      pending = text.slice(start);
    },
  });
}

/** What lies between `$` and `*`, if the checksum is right. */
function bodyOf(text: string, start: number, end: number): string | undefined {
  const body = text.slice(start + 1, end - 3);
  const bytes = new Uint8Array(ArrayBuffer.fromString(body));
  let sum = 0;
  for (let i = bytes.length; i--;) sum ^= bytes[i];
  return sum === parseInt(text.slice(end - 2, end), 16) ? body : undefined;
}

function degreesOf(field: string, isNegative: boolean): number {
  const value = parseFloat(field);
  const whole = Math.floor(value / 100);
  const degrees = whole + (value - 100 * whole) / 60;
  return isNegative ? -degrees : degrees;
}

function nmea(tally: Tally): void {
  readLines((text, start, end) => {
    if (!bodyOf(text, start, end)) return;
    tally.count++;
    tally.sum += end - start - 4;
  });
}

function fixes(tally: Tally): void {
  readLines((text, start, end) => {
    const fields = text.startsWith("GGA", start + 3) && bodyOf(text, start, end)?.split(",");
    const quality = fields && parseInt(fields[6]);
    if (!fields || !quality) return;
    tally.count++;
    tally.sum +=
      parseFloat(fields[1]) +
      degreesOf(fields[2], fields[3] === "S") +
      degreesOf(fields[4], fields[5] === "W") +
      quality +
      parseInt(fields[7]) +
      parseFloat(fields[9]);
  });
}

function lines(tally: Tally): void {
  readLines((text, start, end) => {
    if (!text.slice(start, end)) return;
    tally.count++;
    tally.sum += end - start;
  });
}

function echo(): void {
  let count = 0;
  const serial = readLines((text, start, end) =>
    serial.write(ArrayBuffer.fromString(`${++count}: ${text.slice(start, end)}\r\n`)),
  );
}

function compose(tally: Tally): () => void {
  return () => {
    for (let i = 0; i < COMPOSED; i++) {
      const text = `temp=${(21.56 + i / 16).toFixed(2)} n=${901 + i}`;
      tally.count++;
      tally.sum += text.length;
    }
  };
}

function parse(tally: Tally): () => void {
  const line = DECIMALS;
  const ends = endsOfDecimals();
  const count = ends.length;
  return () => {
    let sum = 0;
    for (let round = 0; round < PARSE_ROUNDS; round++)
      for (let i = 0, start = 0; i < count; i++) {
        const end = ends[i];
        sum += +line.slice(start, end);
        start = end + 1;
      }
    tally.count += PARSE_ROUNDS * count;
    tally.sum += sum;
  };
}

export default function main(): void {
  serve({ nmea, "gps-fix": fixes, gga: fixes, lines, echo, compose, parse });
}
