import { RingBuffer } from "steadyio";
import { Uart } from "steadyio/uart";
import { ManualPort } from "../support/port.js";
import {
  Crc,
  CRC32,
  FrameSplitter,
  LineReader,
  NmeaReader,
  PacketReader,
  PacketWriter,
  RTCM3,
  UBX,
  Unframeable,
} from "steadyio/codec";
import { deepEqual, equal, equalBytes, throws } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { contentOf, encoded, expectFrames, GAP, repeated } from "./frames.js";
import { FORMATS } from "./readers.js";

const reader =
  (maxLength, format = UBX) =>
  (source) =>
    new PacketReader(source, { format, maxLength });
const packet = (payload, format = UBX) =>
  encoded((sink) => new PacketWriter(sink, { format, maxLength: 300 }), payload);
const falseSync = (length) => "\xb5b\x01\x02" + String.fromCharCode(length) + "\x00";

const crc = new Crc(CRC32);
/** Its length counts the whole packet, and its header goes on after the length. */
const COUNTED = {
  sync: [0x7e],
  length: { offset: 1, width: 1, byteOrder: "big", adjust: -7 },
  headerLength: 3,
  checksum: {
    offset: 0,
    width: 4,
    byteOrder: "big",
    compute: (buf, offset, length) => crc.reset().update(buf, offset, length).value,
  },
};

describe("PacketReader", () => {
  it("reads packets among other bytes", () => {
    expectFrames(reader(4), "$GP\xb5" + packet("abcd") + packet("") + "\xb5x\r\n" + packet("e") + "\xb5", [
      "abcd",
      "",
      "e",
    ]);
  });

  it("gives one error for a bad checksum, however many syncs the packet holds", () => {
    const damaged = packet(falseSync(0) + "xx" + falseSync(200)).slice(0, -1) + "?";
    expectFrames(reader(32), damaged + damaged + packet("a"), ["<sum>", "<sum>", "a"]);
  });

  it("finds good packets within what a false sync claimed", () => {
    expectFrames(reader(32), falseSync(20) + packet("a") + packet("b") + packet("c"), [
      "<sum>",
      "a",
      "b",
      "c",
    ]);
  });

  it("finds them at the end of the stream, and before a gap", () => {
    expectFrames(reader(64), falseSync(60) + packet("a") + packet("b"), ["<bad>", "a", "b"]);
    expectFrames(
      reader(64),
      [falseSync(60) + packet("a") + falseSync(9), GAP, packet("b")],
      ["a", "<gap>", "b"],
    );
  });

  it("does not wait for a packet that is too long", () => {
    expectFrames(reader(2), packet("abc") + packet("abcd") + packet("ab"), ["<long>", "<long>", "ab"]);
  });

  it("does not join halves across a gap", () => {
    expectFrames(
      reader(4),
      [packet("ab").slice(0, 7), GAP, packet("ab").slice(7) + packet("c")],
      ["<gap>", "c"],
    );
  });

  it("follows another format's length and checksum", () => {
    equal(packet("", COUNTED).slice(0, 3), "~\x07\x00");
    expectFrames(reader(4, COUNTED), packet("ab", COUNTED) + "~\x03\x00" + packet("", COUNTED), [
      "ab",
      "<bad>",
      "",
    ]);
  });

  it("reads a fixed length, and checks a trailer", () => {
    equal(packet("\x01\x02", FORMATS.fixed), "F\x01\x02\xfdZ");
    equal(packet("a", FORMATS.fixed), Unframeable);
    const fixed = (source) => new PacketReader(source, { format: FORMATS.fixed });
    expectFrames(fixed, "F\x01\x02\xfdYF\x01\x02\xfcZFF\x01\x02\xfdZ", [
      "<bad>",
      "<sum>",
      "<bad>",
      "\x01\x02",
    ]);
  });

  it("takes a length from some bits of a field, and needs no checksum", () => {
    expectFrames(reader(4, FORMATS.masked), "$M\xbf\xffab$M\x0f\x00$M\x10\x00", ["ab", "<bad>", ""]);
    const ring = new RingBuffer(16);
    const writer = new PacketWriter(ring, { format: FORMATS.masked, maxLength: 9 });
    writer.header.fill(0xff);
    equal(writer.writeFrame(bytesOf("1234567")), Unframeable);
    writer.writeFrame(bytesOf("ab"));
    equal(contentOf(ring), "$M\xbf\xffab");
  });

  it("takes a length from a type", () => {
    const ring = new RingBuffer(32);
    const writer = new PacketWriter(ring, { format: FORMATS.typed });
    equal(writer.writeFrame(bytesOf("")), 0);
    writer.header[1] = 1;
    equal(writer.writeFrame(bytesOf("ab")), Unframeable);
    equal(writer.writeFrame(bytesOf("abc")), 3);
    const typed = (source) => new PacketReader(source, { format: FORMATS.typed });
    expectFrames(typed, "T\x02\x00" + contentOf(ring), ["<bad>", "", "abc"]);
  });

  it("reads RTCM 3", () => {
    // The empty message that casters send to keep a link alive.
    equal(packet("", RTCM3), "\xd3\x00\x00\x47\xea\x4b");
    expectFrames(reader(1023, RTCM3), "x" + packet(">\xd0\xd3", RTCM3), [">\xd0\xd3"]);
  });

  it("throws for a format that makes no sense", () => {
    const build = (change) => () => reader(4, Object.assign({}, UBX, change))(new RingBuffer(1));
    throws(build({ sync: [] }), "sync");
    throws(build({ headerLength: 5 }), "headerLength");
    throws(build({ length: { offset: 1, width: 2, byteOrder: "big" } }), "length.offset");
    throws(build({ length: { offset: 2, width: 5, byteOrder: "big" } }), "length.width");
    throws(build({ checksum: { offset: 0, width: 1, byteOrder: "big" } }), "compute");
    const field = (change) => ({ length: Object.assign({ offset: 2, width: 1 }, change) });
    [
      [{ sync: 0xb5 }, "sync"],
      [{ sync: [256] }, "sync"],
      [{ trailer: "\n" }, "trailer"],
      [{ length: undefined }, "length"],
      [{ length: 5 }, "length"],
      [{ length: -1 }, "length"],
      [field({ width: 2 }), "length.byteOrder"],
      [field({ mask: 0x100 }), "length.mask"],
      [field({ mask: 5 }), "length.mask"],
      [field({ byType: {} }), "length.byType"],
      [field({ byType: { 256: 1 } }), "length.byType"],
      [field({ byType: { 1: -1 } }), "length.byType"],
      [field({ byType: { 1: 1 }, adjust: 1 }), "length.adjust"],
      [{ checksum: null }, "checksum"],
      [{ checksum: { offset: 9, width: 1, compute: () => 0 } }, "checksum.offset"],
      [{ checksum: { offset: 0, width: 1, crc: CRC32 } }, "checksum.crc"],
      [{ checksum: undefined, crc: CRC32 }, "crc"],
    ].forEach((wrong) => throws(build(wrong[0]), wrong[1]));
    throws(() => new PacketReader(new RingBuffer(1), { maxLength: 1 }), "format");
    throws(() => new PacketReader(new RingBuffer(1), { format: UBX }), "maxLength");
  });
});

describe("PacketWriter", () => {
  it("writes a UBX poll as u-blox documents it, and the reader shows its header", () => {
    const ring = new RingBuffer(16);
    const writer = new PacketWriter(ring, { format: UBX, maxLength: 1 });
    writer.header[2] = 0x0a;
    writer.header[3] = 0x04;
    writer.writeFrame(bytesOf(""));
    const wire = contentOf(ring);
    equal(wire, "\xb5\x62\x0a\x04\x00\x00\x0e\x34");
    ring.write(bytesOf(wire));
    const packets = reader(1)(ring);
    equal(packets.next(), 0);
    equalBytes(packets.header, [0xb5, 0x62, 0x0a, 0x04, 0, 0]);
  });

  it("refuses a payload whose length the field cannot hold", () => {
    equal(packet(repeated("x", 248), COUNTED).length, 255);
    equal(packet(repeated("x", 249), COUNTED), Unframeable);
  });
});

describe("FrameSplitter", () => {
  const readersOf = (source, types) => [
    new NmeaReader(source, { maxLength: 12, types }),
    reader(24)(source),
    reader(24, RTCM3)(source),
    reader(2, FORMATS.fixed)(source),
  ];
  const splitter = (source) => new FrameSplitter(readersOf(source));
  const GGA = "$GPGGA,1*4B\r\n";

  it("takes no byte of one frame for the start of another", () => {
    const inner = "$A*41\xd3\x00\x00\x47\xea\x4b!";
    expectFrames(splitter, packet(inner) + "$F,F*2C\r\n" + packet(falseSync(0) + "$", RTCM3) + GGA, [
      inner,
      "F,F",
      falseSync(0) + "$",
      "GPGGA,1",
    ]);
    expectFrames((source) => new FrameSplitter(readersOf(source, ["GGA"])), "$AF,F*6D\r\n" + GGA, [
      "GPGGA,1",
    ]);
  });

  it("gives one error for a damaged frame, and the frames within and after it", () => {
    const damaged = packet("$A,\xd3\x00\x00!").slice(0, -1) + "?";
    expectFrames(splitter, damaged + GGA + "$GPGGA," + packet("a") + "\xd3\x00\x10" + GGA + packet("b"), [
      "<sum>",
      "GPGGA,1",
      "<bad>",
      "a",
      "<sum>",
      "GPGGA,1",
      "b",
    ]);
    expectFrames(
      splitter,
      ["$0123456789abcdef*00" + GGA + "$GP", GAP, "GGA,1*4B" + GGA + "$A*4"],
      ["<long>", "GPGGA,1", "<gap>", "GPGGA,1", "<bad>"],
    );
  });

  it("tells whose each frame and bad frame is", () => {
    const port = new ManualPort();
    const readers = readersOf(new Uart(port));
    const mixed = new FrameSplitter(readers);
    const seen = [];
    mixed.subscribe(
      (frame, length) => {
        const detail = mixed.reader === readers[0] ? readers[0].integer(1) : mixed.reader.header[0];
        seen.push([readers.indexOf(mixed.reader), textOf(frame, length), detail]);
      },
      (error) => seen.push([readers.indexOf(mixed.reader), error.kind]),
    );
    port.deliver(bytesOf(packet("a", RTCM3) + GGA + falseSync(0) + "xx" + packet("b")));
    deepEqual(seen, [
      [2, "a", 0xd3],
      [0, "GPGGA,1", 1],
      [1, "InvalidData"],
      [1, "b", 0xb5],
    ]);
    deepEqual(
      readers.map((each) => each.badFrames),
      [0, 1, 0, 0],
    );
    throws(() => readers[0].next(), "FrameSplitter");
  });

  it("throws for readers that cannot share a source", () => {
    const ring = new RingBuffer(1);
    const nmea = new NmeaReader(ring);
    throws(() => new FrameSplitter([]), "readers");
    throws(() => new FrameSplitter([nmea, nmea]), "twice");
    throws(() => new FrameSplitter([nmea, new LineReader(ring, { maxLength: 1 })]), "PacketReader");
    throws(() => new FrameSplitter([nmea, reader(1)(new RingBuffer(1))]), "same source");
    throws(() => new FrameSplitter([reader(1)(ring), reader(2)(ring)]), "sync");
  });
});
