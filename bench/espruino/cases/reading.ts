// From a Serial's `data` events to frames, and for NMEA to checked GGA fixes.
import { type IoError, RingBuffer, unwrap } from "steadyio";
import {
  CobsReader,
  type FrameReader,
  LineReader,
  NmeaReader,
  PacketReader,
  PacketWriter,
  SlipReader,
  UBX,
} from "steadyio/codec";
import type { Uart } from "steadyio/uart";
import type { Case, Results } from "../../case.js";
import { chunksOf, input, type OnData, openUart } from "../host.js";
import * as peers from "../peers.js";

const LIMIT = { maxLength: 256 };
/** The size of a UBX NAV-PVT message. */
const UBX_PAYLOAD = 92;
/** Decoding is slow on both sides, so those cases take the start of their input. */
const SHORT = 6000;

function onLoss(error: IoError): void {
  unwrap(error);
}

function reading(
  name: string,
  text: string,
  subscribe: (uart: Uart, results: Results) => void,
  peer: (results: Results) => OnData,
): Case {
  let chunks: string[] | undefined;
  const playTo = (onData: OnData): (() => void) => {
    const events = (chunks ??= chunksOf(text));
    return () => events.forEach(onData);
  };
  return {
    name,
    bytes: text.length,
    chunked: true,
    ours(results) {
      const port = openUart();
      subscribe(port.uart, results);
      return playTo(port.handler());
    },
    peer: (results) => playTo(peer(results)),
  };
}

function counting(open: (uart: Uart) => FrameReader): (uart: Uart, results: Results) => void {
  return (uart, results) =>
    open(uart).subscribe((frame, length) => {
      results.count++;
      if (results.inspect) results.inspect(frame, length);
    }, onLoss);
}

function readFixes(uart: Uart, results: Results): void {
  const nmea = new NmeaReader(uart, { types: ["GGA"] });
  nmea.subscribe(() => {
    const quality = nmea.integer(6);
    const latitude = nmea.coordinate(2);
    const longitude = nmea.coordinate(4);
    if (
      typeof quality !== "number" ||
      !quality ||
      typeof latitude !== "number" ||
      typeof longitude !== "number"
    )
      return;
    results.count++;
    if (results.inspect) results.inspect(latitude + longitude);
  }, onLoss);
}

/** The start of an input, up to the end of a frame. */
function start(text: string, delimiter: string): string {
  return text.substr(0, text.lastIndexOf(delimiter, SHORT) + 1);
}

function ubxPackets(): string {
  const payloads = E.toUint8Array(input("binary").substr(0, SHORT));
  const ring = new RingBuffer(2 * SHORT);
  const writer = new PacketWriter(ring, { format: UBX, maxLength: UBX_PAYLOAD });
  for (let at = 0; at + UBX_PAYLOAD <= payloads.length; at += UBX_PAYLOAD)
    unwrap(writer.writeFrame(payloads, at, UBX_PAYLOAD));
  return E.toString(ring.buffer).substr(0, ring.length);
}

const text = input("text");

export const readingCases: Case[] = [
  reading("nmea", text, readFixes, peers.nmea),
  reading(
    "lines",
    text,
    counting((uart) => new LineReader(uart, LIMIT)),
    peers.lines,
  ),
  reading(
    "slip",
    start(input("slip"), "\xc0"),
    counting((uart) => new SlipReader(uart, LIMIT)),
    peers.slip,
  ),
  reading(
    "cobs",
    start(input("cobs"), "\0"),
    counting((uart) => new CobsReader(uart, LIMIT)),
    peers.cobs,
  ),
  reading(
    "ubx",
    ubxPackets(),
    counting((uart) => new PacketReader(uart, { format: UBX, maxLength: 256 })),
    peers.ubx,
  ),
];
