import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseNmeaSentence } from "nmea-simple";
import { EndOfStream, isError, RingBuffer } from "steadyio";
import { EmptyField, NmeaReader } from "steadyio/codec";
import { corpusOrSkip } from "../support/skip.js";

function eachSentence(bytes, options, visit) {
  const ring = new RingBuffer(bytes.length);
  ring.write(bytes);
  ring.close();
  const reader = new NmeaReader(ring, options);
  for (let result; (result = reader.next()) !== EndOfStream;) if (!isError(result)) visit(reader, result);
}

function eachCapture(context, visit) {
  const folder = join(corpusOrSkip(context), "nmea");
  const captures = Object.entries(JSON.parse(readFileSync(join(folder, "expected.json"), "utf8")));
  assert.ok(captures.length > 0);
  for (const [name, expected] of captures) visit(readFileSync(join(folder, name)), expected, name);
}

const isFix = (reader) =>
  reader.isType("GGA") && reader.integer(6) > 0 && reader.coordinate(2) !== EmptyField;

describe("NmeaReader on real captures", () => {
  it("finds every sentence and fix", function () {
    eachCapture(this, (bytes, expected, name) => {
      const found = { sentences: 0, fixes: 0, filteredFixes: 0 };
      eachSentence(bytes, {}, (reader) => {
        found.sentences++;
        if (isFix(reader)) found.fixes++;
      });
      eachSentence(bytes, { types: ["GGA"] }, (reader) => {
        assert.ok(reader.isType("GGA"));
        if (isFix(reader)) found.filteredFixes++;
      });
      const { sentences, fixes } = expected;
      assert.deepEqual(found, { sentences, fixes, filteredFixes: fixes }, name);
    });
  });

  it("reads the same fields as nmea-simple", function () {
    eachCapture(this, (bytes, expected, name) => {
      const text = bytes.toString("latin1");
      let compared = 0;
      eachSentence(bytes, {}, (reader, length) => {
        if (!isFix(reader)) return;
        const at = text.indexOf(`$${Buffer.from(reader.frame.subarray(0, length))}*`);
        const peer = parseNmeaSentence(text.slice(at, at + length + 4));
        assert.ok(Math.abs(reader.coordinate(2) - peer.latitude) < 1e-11, name);
        assert.ok(Math.abs(reader.coordinate(4) - peer.longitude) < 1e-11, name);
        assert.equal(reader.integer(7), peer.satellitesInView, name);
        assert.equal(reader.decimal(9), peer.altitudeMeters, name);
        compared++;
      });
      assert.equal(compared, expected.fixes, name);
    });
  });
});
