// Espruino's kernels against the portable ones, on the interpreter whose built-ins they depend on.
import * as portable from "../../../kernels/portable/index.js";
import { MORE } from "../../../kernels/contract.js";
import * as bulk from "../../../kernels/espruino/index.js";
import { deepEqual, equal, equalBytes, ok } from "../../support/assert.js";
import { bytesOf, randomBytes, seeded, textOf } from "../../support/bytes.js";
import { sentence } from "./stand-ins.js";

/** Every result of scanning `text` in pieces of `step` bytes, with the frames, and where each good frame ended. */
function scanAll(kernels, name, text, step, maxLength, types, checksumOptional) {
  const state = { filled: 0, phase: 0, checksumOptional, frame: new Uint8Array(maxLength) };
  const buffer = bytesOf("?" + text + "?").subarray(1);
  state.ring = { buffer: state.frame };
  kernels.prepareNmea(state, types);
  const results = [];
  for (let start = 0; start < text.length; start += step) {
    const ring = { start, length: Math.min(step, text.length - start), buffer };
    for (let result; ring.length || result !== MORE;) {
      result = kernels[name](state, ring);
      if (result >= 0) results.push([textOf(state.frame, result), ring.start]);
      else if (result !== MORE) results.push(result);
    }
  }
  return results;
}

function agrees(name, pieces, maxLength, types = "", checksumOptional = false) {
  it(name + " agrees with the portable kernel on random input " + types, () => {
    const random = seeded(name.length + types.length);
    let frames = 0;
    for (let round = 0; round < 12; round++) {
      let text = "";
      while (text.length < 100) text += pieces[random(pieces.length)];
      const step = [1, 3, 17, 200][round % 4];
      const expected = scanAll(portable, name, text, step, maxLength, types, checksumOptional);
      deepEqual(
        scanAll(bulk, name, text, step, maxLength, types, checksumOptional),
        expected,
        JSON.stringify(text),
      );
      frames += expected.filter(Array.isArray).length;
    }
    ok(frames > 5, "good frames in the input");
  });
}

describe("Espruino's kernels", () => {
  const nmea = ["$", "!", "*", "4", "\r\n", "\xe9", "\0", ",", "$GPGGA", "$GPGGA,1*", "GGA,", "$GPGGA,1*00"];
  ["GPGGA,1", "GGA", "PXGGA,2", "G-GGA,", "G,GGA,", "PUBX,0", "GNRMC,123456", "GNRMC,1234567"].forEach(
    (body) => nmea.push(sentence("$", body), sentence("!", body).toUpperCase()),
  );
  agrees("scanNmea", nmea, 12);
  agrees("scanNmea", nmea, 12, "GGA,");
  agrees("scanNmea", nmea, 12, "PUBX,RMC,G-GGA,");
  agrees("scanNmea", nmea, 4, "GGA,");
  agrees("scanNmea", nmea.concat("$GPGGA\n", "$GPGGA,1\r"), 12, "GGA,", true);
  agrees("scanLine", ["a", "bc", "\0\xff", "\r", "\n", "\r\n"], 4);
  agrees("scanSlip", ["a", "\0c", "\xc0", "\xc0", "\xdb", "\xdc", "\xdb\xdc", "\xdb\xdd"], 4);
  agrees("scanCobs", ["\0", "\x01", "\x01\0", "\x02a", "\x03bc", "\x02a\0", "\xff"], 4);

  it("parse the same decimals", () => {
    const texts =
      "0 -0 +7 12.50 -.5 5. . - 1..2 1.2.3 .-5 --1 1e3 0x10 4807.038247 007 010 -01.0 123456789.012345 0.1 1,";
    texts.split(" ").forEach((text) => {
      const bytes = bytesOf("9" + text + "9");
      const expected = portable.parseDecimal(bytes, 1, text.length);
      const actual = bulk.parseDecimal(bytes, 1, text.length);
      ok(actual === expected || (isNaN(actual) && isNaN(expected)), text + " gave " + actual);
    });
  });

  it("read the same fields", () => {
    const body =
      "GPGGA,,A,4807.038,S,18000.1,E,-07,1.50,0fF,235960.1239,240000,12345,123456.,9000,,1e3,fffffffffffffff";
    const read = (kernels) => {
      const state = { filled: 0, phase: 0, frame: new Uint8Array(120), emptyField: "empty", badField: "bad" };
      const buffer = bytesOf(sentence("$", body));
      kernels.prepareNmea(Object.assign(state, { ring: { buffer } }), "");
      equal(kernels.scanNmea(state, { start: 0, length: buffer.length, buffer }), body.length);
      const values = ["GGA", "GPGGA", "PGGA", "RMC"].map((type) => kernels.nmeaIsType.call(state, type));
      "Character Coordinate Decimal FieldLength Hex Integer Time".split(" ").forEach((name) => {
        for (let index = 0; index < 20; index++)
          values.push(name + index, kernels["nmea" + name].call(state, index));
      });
      return values;
    };
    deepEqual(read(bulk), read(portable));
  });

  it("write the same numbers", () => {
    const written = (kernels, name, value, a, b) => {
      const buf = new Uint8Array(14);
      return kernels[name](buf, 1, 12, value, a, b) + textOf(buf, 14);
    };
    const agree = (name, value, a, b) =>
      equal(written(bulk, name, value, a, b), written(portable, name, value, a, b));
    [0, 7, 255, 1e3, 0x7fffffff, 0x80000000, 2 ** 40].forEach((value) =>
      [0, 2, 5, 13].forEach((width) => {
        agree("putInteger", -value, width, 0x30);
        agree("putInteger", width & 1 ? value : -value, width, 0x20);
        agree("putHex", value, width, width > 2);
      }),
    );
    [0, 0.5, -0.004, 1.005, 21.5625, -99.9999, 0.999999999, 2147483646.5, 2147483647.5, NaN].forEach(
      (value) => [0, 2, 3, 9, 10].forEach((decimals) => agree("putFixed", value, decimals, decimals & 3)),
    );
  });

  it("resume a CRC-32 from any register", () => {
    const table = new Int32Array(16);
    for (let nibble = 0; nibble < 16; nibble++) {
      let register = nibble;
      for (let bit = 0; bit < 4; bit++) register = (register >>> 1) ^ (register & 1 ? 0xedb88320 : 0);
      table[nibble] = register;
    }
    const polynomial = { reflected: true, table };
    const bytes = randomBytes(seeded(1), 600);
    [0, 3, 4, 5, 258, 597].forEach((length) => {
      const register = length % 2 ? -1 : length * 7654321;
      equal(
        bulk.updateCrc.call({ polynomial, register }, bytes, 3, length).register,
        portable.updateCrc.call({ polynomial, register }, bytes, 3, length).register,
      );
    });
  });

  it("reach past byte 65,535, where no view can start", () => {
    const large = new Uint8Array(66000);
    bulk.copyBytes(large, 65900, bytesOf("hello"), 0, 5);
    bulk.copyBytes(large, 65901, large, 65900, 5);
    const copy = new Uint8Array(6);
    bulk.copyBytes(copy, 0, large, 65900, 6);
    equalBytes(copy, bytesOf("hhello"));
    equal(bulk.findByte(large, 65800, 200, 0x65), 65902);
    equal(bulk.findOtherByte(large, 65890, 20, 0), 65900);
    ok(bulk.equalBytes(large, 65900, copy, 0, 6));
  });
});
