import {
  BinaryReader,
  BinaryWriter,
  RingBuffer,
  SliceReader,
  SliceWriter,
  UnexpectedEof,
  WouldBlock,
} from "steadyio";
import { equal, equalBytes, errorKind, ok, throws } from "../support/assert.js";

/** Checks both directions and both byte orders against the big-endian `bytes`. */
function agrees(type, value, bytes) {
  ["big", "little"].forEach((order) => {
    const expected = order === "big" ? bytes : bytes.slice().reverse();
    const sink = new SliceWriter(new Uint8Array(bytes.length));
    equal(new BinaryWriter(sink)["write" + type](value, bytes.length, order), bytes.length);
    equalBytes(sink.buffer, expected);
    equal(
      new BinaryReader(new SliceReader(sink.buffer), { byteOrder: order })["read" + type](bytes.length),
      value,
    );
  });
}

describe("BinaryReader and BinaryWriter", () => {
  it("carry unsigned integers up to 53 bits", () => {
    agrees("Uint", 255, [0xff]);
    agrees("Uint", 0x010203, [1, 2, 3]);
    agrees("Uint", 4294967294, [0xff, 0xff, 0xff, 0xfe]);
    agrees("Uint", 9007199254740991, [0, 0x1f, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff]);
  });

  it("carry signed integers to both ends of their range", () => {
    agrees("Int", -128, [0x80]);
    agrees("Int", 32767, [0x7f, 0xff]);
    agrees("Int", -2147483648, [0x80, 0, 0, 0]);
    agrees("Int", -2, [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xfe]);
    agrees("Int", -9007199254740991, [0xff, 0xe0, 0, 0, 0, 0, 0, 1]);
  });

  it("carry floats", () => {
    agrees("Float", -3 / 2, [0xbf, 0xc0, 0, 0]);
    agrees("Float", 1 / 3, [0x3f, 0xd5, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55]);
    agrees("Float", Infinity, [0x7f, 0x80, 0, 0]);
    ok(isNaN(new BinaryReader(new SliceReader(new Uint8Array([0x7f, 0xc0, 0, 0]))).readFloat(4)));
  });

  it("report an integer that a number cannot hold, and go on after it", () => {
    const reader = new BinaryReader(new SliceReader(new Uint8Array([0x20, 0, 0, 0, 0, 0, 1, 7])));
    errorKind(reader.readUint(7), "InvalidData");
    equal(reader.readUint(1), 7);
    equal(reader.readUint(1), UnexpectedEof);
  });

  it("move all of a value through a ring, or none", () => {
    const ring = new RingBuffer(4);
    const reader = new BinaryReader(ring);
    const writer = new BinaryWriter(ring);
    writer.writeUint(0x0102, 2);
    equal(writer.writeFloat(1, 4), WouldBlock);
    equal(reader.readUint(3), WouldBlock);
    writer.writeUint(3, 1);
    equal(reader.readUint(3), 0x010203);
  });

  it("throw on a value, size or order that cannot be, and move nothing", () => {
    const ring = new RingBuffer(8);
    const writer = new BinaryWriter(ring);
    writer.writeUint(0, 4);
    throws(() => writer.writeUint(256, 1), "value");
    throws(() => writer.writeInt(128, 1), "value");
    throws(() => writer.writeInt(-129, 1), "value");
    throws(() => writer.writeUint(0, 9), "size");
    throws(() => writer.writeFloat(0, 2), "size");
    throws(() => writer.writeFloat("1", 4), "number");
    throws(() => new BinaryReader(ring).readFloat(4, true), "byteOrder");
    throws(() => new BinaryReader(ring).readInt(0), "size");
    equal(ring.length, 4);
  });
});
