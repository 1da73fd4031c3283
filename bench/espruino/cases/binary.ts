// Binary frames.
import { RingBuffer, unwrap } from "steadyio";
import { CobsReader, PacketReader, PacketWriter, SlipReader, UBX } from "steadyio/codec";
import { defineCases } from "../define.js";
import { input } from "../host.js";
import * as peers from "../peers.js";
import { counting, reading } from "../reading.js";

const LIMIT = { maxLength: 256 };
/** The size of a UBX NAV-PVT message. */
const UBX_PAYLOAD = 92;
/** Decoding is slow on both sides, so those cases take the start of their input. */
const SHORT = 6000;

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

defineCases([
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
]);
