// Agreement with independent packages, on random input and on the real captures.
import { SlipDecoder, SlipEncoder } from "@serialport/parser-slip-encoder";
import cobs from "cobs";
import * as crc from "crc";
import fc from "fast-check";
import { encodeNmeaPacket, parseNmeaSentence } from "nmea-simple";
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { RingBuffer, unwrap } from "steadyio";
import * as codec from "steadyio/codec";
import { corpusOrSkip } from "../support/skip.js";
import { contentOf, encoded, framesOf } from "./frames.js";

const SEEDED = { seed: 1055, numRuns: 200 };
const maxLength = 700;
const latin1 = (bytes) => Buffer.from(bytes).toString("latin1");
const bytes = (text) => Buffer.from(text, "latin1");

function through(stream, input) {
  const output = [];
  stream.push = (chunk) => chunk && output.push(latin1(chunk));
  stream.write(input);
  return output;
}

const CHECKS = {
  SLIP(payload) {
    const ours = encoded((sink) => new codec.SlipWriter(sink, { maxLength }), payload);
    assert.deepEqual(through(new SlipDecoder(), bytes(ours)).filter(Boolean), [payload]);
    const theirs = through(new SlipEncoder(), bytes(payload));
    assert.deepEqual(
      framesOf((source) => new codec.SlipReader(source, { maxLength }), theirs),
      [payload],
    );
  },
  COBS(payload) {
    const ours = encoded((sink) => new codec.CobsWriter(sink, { maxLength }), payload);
    assert.equal(latin1(cobs.decode(bytes(ours.slice(0, -1)))), payload);
    const theirs = `${latin1(cobs.encode(bytes(payload)))}\0`;
    assert.deepEqual(
      framesOf((source) => new codec.CobsReader(source, { maxLength }), [theirs]),
      [payload],
    );
  },
  CRC(payload) {
    const pairs = [
      [codec.CRC8_SMBUS, crc.crc8],
      [codec.CRC16_MODBUS, crc.crc16modbus],
      [codec.CRC16_XMODEM, crc.crc16xmodem],
      [codec.CRC16_IBM_3740, crc.crc16ccitt],
      [codec.CRC32, crc.crc32],
      [
        { width: 24, poly: 0x864cfb, init: 0xb704ce, reflectIn: false, reflectOut: false, xorOut: 0 },
        crc.crc24,
      ],
    ];
    for (const [model, peer] of pairs)
      assert.equal(new codec.Crc(model).update(bytes(payload)).value, peer(bytes(payload)));
  },
};

// Runs of one byte reach the lengths and marks that uniform bytes rarely do.
const run = fc
  .tuple(fc.constantFrom(..."\x00\x01\xc0\xdb\xdc\xdd"), fc.constantFrom(1, 2, 253, 254, 255))
  .map(([byte, count]) => byte.repeat(count));
const randomPayload = fc
  .array(fc.oneof(run, fc.uint8Array({ minLength: 1, maxLength: 200, size: "max" }).map(latin1)), {
    minLength: 1,
    maxLength: 4,
  })
  .map((parts) => parts.join("").slice(0, maxLength));

for (const [name, agree] of Object.entries(CHECKS))
  describe(`${name} and its peer`, () => {
    it("agree on random payloads", () => fc.assert(fc.property(randomPayload, agree), SEEDED));

    it("agree on the real captures", function () {
      const folder = join(corpusOrSkip(this), "nmea");
      for (const file of readdirSync(folder).filter((entry) => entry.endsWith(".log"))) {
        const capture = readFileSync(join(folder, file), "latin1");
        for (let at = 0; at < capture.length; at += maxLength) agree(capture.substr(at, maxLength));
      }
    });
  });

describe("NMEA and nmea-simple", () => {
  const degrees = (limit) => fc.integer({ min: -limit * 1e6, max: limit * 1e6 }).map((micro) => micro / 1e6);
  const fix = fc.record({
    latitude: degrees(89),
    longitude: degrees(179),
    satellitesInView: fc.nat(40),
    altitudeMeters: fc.integer({ min: -400, max: 9000 }).map((tenths) => tenths / 10),
  });

  function assertSameFix(actual, expected) {
    for (const [key, value] of Object.entries(expected))
      assert.ok(Math.abs(actual[key] - value) < 2e-7, `${key}: ${actual[key]}, not ${value}`);
  }

  it("read our sentences alike", () =>
    fc.assert(
      fc.property(fix, (sent) => {
        const ring = new RingBuffer(128);
        const writer = new codec.NmeaWriter(ring)
          .begin("GNGGA")
          .decimal(1, 2, 6)
          .latitude(sent.latitude)
          .longitude(sent.longitude);
        writer.integer(1).integer(sent.satellitesInView, 2).decimal(0.9, 1).decimal(sent.altitudeMeters, 1);
        unwrap(writer.text("M").empty().empty().empty().empty().end());
        assertSameFix(parseNmeaSentence(contentOf(ring).trimEnd()), sent);
      }),
      SEEDED,
    ));

  it("read its sentences alike", () =>
    fc.assert(
      fc.property(fix, (sent) => {
        const text = encodeNmeaPacket(
          {
            ...sent,
            sentenceId: "GGA",
            time: new Date(0),
            fixType: "fix",
            horizontalDilution: 1,
            geoidalSeperation: 0,
          },
          "GP",
        );
        const ring = new RingBuffer(128);
        ring.write(bytes(text));
        const reader = new codec.NmeaReader(ring);
        unwrap(reader.next());
        const read = {
          latitude: reader.coordinate(2),
          longitude: reader.coordinate(4),
          satellitesInView: reader.integer(7),
          altitudeMeters: reader.decimal(9),
        };
        assertSameFix(parseNmeaSentence(text), read);
      }),
      SEEDED,
    ));
});

describe("UBX on the mixed capture", () => {
  it("finds every packet that a search from each offset finds, and they account for all that is not NMEA", function () {
    const capture = readFileSync(join(corpusOrSkip(this), "nmea/ublox-zed-f9t-ubx_nmea_l5.log"));
    const expected = [];
    let rest = "";
    for (let at = 0; at < capture.length;) {
      const end =
        at + 8 <= capture.length && capture.readUInt16BE(at) === 0xb562
          ? at + 6 + capture.readUInt16LE(at + 4)
          : 0;
      const sums = capture
        .subarray(at + 2, end)
        .reduce(([a, b], byte) => [(a + byte) % 256, (a + byte + b) % 256], [0, 0]);
      if (end && sums[0] === capture[end] && sums[1] === capture[end + 1]) {
        expected.push(latin1(capture.subarray(at + 6, end)));
        at = end + 2;
      } else rest += String.fromCharCode(capture[at++]);
    }
    assert.ok(expected.length > 0);
    assert.equal(rest.replace(/\$[ -~]*/g, "").trim(), "");
    assert.deepEqual(
      framesOf((source) => new codec.PacketReader(source, { format: codec.UBX, maxLength: 4096 }), [capture]),
      expected,
    );
  });
});
