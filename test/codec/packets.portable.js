import { RingBuffer } from "steadyio";
import { Crc, CRC32, PacketReader, PacketWriter, UBX, Unframeable } from "steadyio/codec";
import { equal, equalBytes, throws } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";
import { contentOf, encoded, expectFrames, GAP, repeated } from "./frames.js";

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

  it("throws for a format that makes no sense", () => {
    const build = (change) => () => reader(4, Object.assign({}, UBX, change))(new RingBuffer(1));
    throws(build({ sync: [] }), "sync");
    throws(build({ headerLength: 5 }), "headerLength");
    throws(build({ length: { offset: 1, width: 2, byteOrder: "big" } }), "length.offset");
    throws(build({ length: { offset: 2, width: 5, byteOrder: "big" } }), "length.width");
    throws(build({ checksum: { offset: 0, width: 1, byteOrder: "big" } }), "compute");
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
