import { CobsReader, Crc, CRC32, type FrameReader, LineReader, NmeaReader, SlipReader } from "steadyio/codec";
import { ModdableUartPort } from "steadyio/moddable";
import { Uart } from "steadyio/uart";
import type { Case, Results } from "../../case.js";
import { readFrames } from "../../frames.js";
import { lineEndOf } from "../../inputs.js";
import { defineCases } from "../define.js";
import { Serial } from "../host.js";
import * as peers from "../peers/frames.js";

const LIMIT = { maxLength: 256 };
const GOALS: Record<string, number> = { lines: 1.5, nmea: 8, slip: 10, cobs: 10, crc32: 10 };

function serialCase(
  name: string,
  input: Uint8Array,
  ours: (port: ModdableUartPort, results: Results) => void,
  peer: (results: Results) => (this: Serial) => void,
): Case {
  return {
    name,
    bytes: input.length,
    chunked: true,
    goal: { 64: GOALS[name] },
    ours(results, chunkSize) {
      ours(new ModdableUartPort({ io: Serial, receive: 16 }), results);
      return Serial.passOf(input, chunkSize);
    },
    peer(results, chunkSize) {
      new Serial({ onReadable: peer(results) });
      return Serial.passOf(input, chunkSize);
    },
  };
}

function framing(
  makeReader: (uart: Uart) => FrameReader,
): (port: ModdableUartPort, results: Results) => void {
  return (port, results) => readFrames(port, makeReader, results);
}

function checksumming(port: ModdableUartPort, results: Results): void {
  const uart = new Uart(port);
  const crc = new Crc(CRC32);
  const chunk = new Uint8Array(128);
  uart.onReadable = (): void => {
    const count = uart.read(chunk);
    if (typeof count !== "number") return;
    crc.update(chunk, 0, count);
    results.count++;
    if (results.inspect) results.inspect(crc.value);
  };
}

defineCases((inputs) => {
  const lineEnd = lineEndOf(inputs.text);
  return [
    serialCase(
      "lines",
      inputs.text,
      framing((uart) => new LineReader(uart, LIMIT)),
      (results) => peers.lines(results, lineEnd),
    ),
    serialCase(
      "nmea",
      inputs.text,
      framing((uart) => new NmeaReader(uart)),
      (results) => peers.nmea(results, lineEnd),
    ),
    serialCase(
      "slip",
      inputs.slip,
      framing((uart) => new SlipReader(uart, LIMIT)),
      peers.slip,
    ),
    serialCase(
      "cobs",
      inputs.cobs,
      framing((uart) => new CobsReader(uart, LIMIT)),
      peers.cobs,
    ),
    serialCase("crc32", inputs.binary, checksumming, peers.crc32),
  ];
});
