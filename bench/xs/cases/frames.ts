import {
  CobsReader,
  Crc,
  CRC32,
  DelimitedReader,
  forEachFrame,
  LineReader,
  NmeaReader,
  ReplyWaiter,
  SlipReader,
} from "steadyio/codec";
import { ModdableClock } from "steadyio/moddable";
import type { Uart } from "steadyio/uart";
import type { Results } from "../../case.js";
import { ignoreLoss } from "../../frames.js";
import { lineEndOf } from "../../inputs.js";
import { defineCases } from "../define.js";
import * as peers from "../peers/frames.js";
import { bytesOf, readerCases, serialCase } from "../receiving.js";

const LIMIT = { maxLength: 256 };
const REPLIES = ["OK", "ERROR", "+CME ERROR:*"];
const DIALOGUE =
  '\r\n+CSQ: 21,99\r\n\r\nOK\r\n\r\n+COPS: 0,0,"Example Mobile",7\r\n\r\nOK\r\n\r\n+CME ERROR: 10\r\n\r\nRING\r\n\r\nERROR\r\n';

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
  const nmea = (results: Results): ReturnType<typeof peers.nmea> => peers.nmea(results, lineEnd);
  const delimited = { ...LIMIT, delimiter: bytesOf(lineEnd) };
  return [
    ...readerCases("lines", text, (uart) => new LineReader(uart, LIMIT), lines, { 64: 1.5 }),
    serialCase("lines, forEachFrame", text, looping, lines),
    ...readerCases("delimited", text, (uart) => new DelimitedReader(uart, delimited), lines),
    ...readerCases("nmea", text, (uart) => new NmeaReader(uart), nmea, { 64: 8 }),
    ...readerCases("slip", slip, (uart) => new SlipReader(uart, LIMIT), peers.slip, { 64: 10 }),
    ...readerCases("cobs", cobs, (uart) => new CobsReader(uart, LIMIT), peers.cobs, { 64: 10 }),
    serialCase("replies", bytesOf(DIALOGUE.repeat(20)), awaitingReplies, peers.replies),
    serialCase("crc32", binary, checksumming, peers.crc32, { 64: 10 }),
  ];
});
