import { WouldBlock } from "steadyio";
import {
  CobsReader,
  Crc,
  CRC32,
  DelimitedReader,
  forEachFrame,
  type FrameReader,
  LineReader,
  NmeaReader,
  ReplyWaiter,
  SlipReader,
} from "steadyio/codec";
import { ModdableClock } from "steadyio/moddable";
import type { Uart } from "steadyio/uart";
import type { Results } from "../../case.js";
import { ignoreLoss, readFrames } from "../../frames.js";
import { lineEndOf } from "../../inputs.js";
import { defineCases } from "../define.js";
import * as peers from "../peers/frames.js";
import { bytesOf, serialCase } from "../receiving.js";

const LIMIT = { maxLength: 256 };
const REPLIES = ["OK", "ERROR", "+CME ERROR:*"];
const DIALOGUE =
  '\r\n+CSQ: 21,99\r\n\r\nOK\r\n\r\n+COPS: 0,0,"Example Mobile",7\r\n\r\nOK\r\n\r\n+CME ERROR: 10\r\n\r\nRING\r\n\r\nERROR\r\n';

function framing(makeReader: (uart: Uart) => FrameReader): (uart: Uart, results: Results) => void {
  return (uart, results) => readFrames(makeReader(uart), results);
}

/** With no subscription. */
function pulling(uart: Uart, results: Results): void {
  const reader = new LineReader(uart, LIMIT);
  uart.onReadable = (): void => {
    let length;
    while ((length = reader.next()) !== WouldBlock)
      if (typeof length === "number") {
        results.count++;
        if (results.inspect) results.inspect(reader.frame, length);
      }
  };
}

function looping(uart: Uart, results: Results): void {
  const reader = new LineReader(uart, LIMIT);
  const onFrame = (frame: Uint8Array, length: number): void => {
    results.count++;
    if (results.inspect) results.inspect(frame, length);
  };
  uart.onReadable = (): unknown => forEachFrame(reader, onFrame, ignoreLoss);
}

function awaitingReplies(uart: Uart, results: Results): void {
  const modem = new ReplyWaiter(new LineReader(uart, LIMIT), new ModdableClock(), {
    onUnsolicited: (line, length) => results.inspect?.(line, length),
  });
  modem.expect(REPLIES, 1000);
  uart.onReadable = (): void => {
    let index;
    while (typeof (index = modem.poll()) === "number") {
      results.count++;
      if (results.inspect) results.inspect(index);
      if (!modem.waiting) modem.expect(REPLIES, 1000);
    }
  };
}

function checksumming(uart: Uart, results: Results): void {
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

defineCases(({ text, slip, cobs, binary }) => {
  const lineEnd = lineEndOf(text);
  const lines = (results: Results): ReturnType<typeof peers.lines> => peers.lines(results, lineEnd);
  return [
    serialCase(
      "lines",
      text,
      framing((uart) => new LineReader(uart, LIMIT)),
      lines,
      { 64: 1.5 },
    ),
    serialCase("lines, next", text, pulling, lines),
    serialCase("lines, forEachFrame", text, looping, lines),
    serialCase(
      "delimited",
      text,
      framing((uart) => new DelimitedReader(uart, { ...LIMIT, delimiter: bytesOf(lineEnd) })),
      lines,
    ),
    serialCase(
      "nmea",
      text,
      framing((uart) => new NmeaReader(uart)),
      (results) => peers.nmea(results, lineEnd),
      { 64: 8 },
    ),
    serialCase(
      "slip",
      slip,
      framing((uart) => new SlipReader(uart, LIMIT)),
      peers.slip,
      { 64: 10 },
    ),
    serialCase(
      "cobs",
      cobs,
      framing((uart) => new CobsReader(uart, LIMIT)),
      peers.cobs,
      { 64: 10 },
    ),
    serialCase("replies", bytesOf(DIALOGUE.repeat(20)), awaitingReplies, peers.replies),
    serialCase("crc32", binary, checksumming, peers.crc32, { 64: 10 }),
  ];
});
