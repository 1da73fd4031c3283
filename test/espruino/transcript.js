// What a subscriber sees of some input, as lines of text that are the same on every engine.
import { CobsReader, LineReader, NmeaReader, SlipReader } from "steadyio/codec";
import { seeded } from "../support/bytes.js";

const READERS = {
  lines: (uart, maxLength) => new LineReader(uart, { maxLength }),
  crlf: (uart, maxLength) => new LineReader(uart, { maxLength, ending: "\r\n" }),
  nmea: (uart, maxLength) => new NmeaReader(uart, { maxLength }),
  fixes: (uart, maxLength) =>
    new NmeaReader(uart, { maxLength, types: ["GGA", "RMC"], checksum: "optional" }),
  slip: (uart, maxLength) => new SlipReader(uart, { maxLength }),
  cobs: (uart, maxLength) => new CobsReader(uart, { maxLength }),
};
const bits = new DataView(new ArrayBuffer(8));

/** A number to its last bit, or an error's kind. */
function exactly(value) {
  if (typeof value !== "number") return value.kind;
  bits.setFloat64(0, value);
  return bits.getInt32(0) + ":" + bits.getInt32(4);
}

/** `host` has a `uart`, `push`, which delivers text to it, and `crc`, which sums up a frame. */
export function transcribe({ reader: name, maxLength, text, longestChunk }, host) {
  const reader = READERS[name](host.uart, maxLength);
  const random = seeded(text.length);
  const lines = [];
  const fields = () => [
    reader.time(1),
    reader.coordinate(2),
    reader.coordinate(3),
    reader.integer(6),
    reader.decimal(9),
  ];
  reader.subscribe(
    (frame, length) =>
      lines.push(
        length + " " + host.crc(frame, length) + (name === "fixes" ? " " + fields().map(exactly).join() : ""),
      ),
    (error) => lines.push(error.message),
  );
  for (let at = 0, size; at < text.length; at += size)
    host.push(text.substr(at, (size = 1 + random(longestChunk))));
  host.uart.close();
  return lines.join("\n");
}
