import assert from "node:assert/strict";
import { createReadStream, readFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { BufReader, EndOfStream, isError, unwrap, WouldBlock } from "steadyio";
import { NmeaReader } from "steadyio/codec";
import { NodeReader, openFile, StreamPort } from "steadyio/node";
import { Uart } from "steadyio/uart";
import { corpusOrSkip } from "../support/skip.js";

const CAPTURE = "ublox-zed-f9t-ubx_nmea_l5.log";

async function countSentences(source) {
  const reader = new NmeaReader(source);
  let count = 0;
  for (let result; (result = reader.next()) !== EndOfStream;) {
    if (result === WouldBlock) await new Promise((resolve) => (source.onReadable = resolve));
    else if (isError(result)) assert.equal(result.kind, "InvalidData");
    else count++;
  }
  (source.inner ?? source).close();
  return count;
}

describe("one NMEA parser on a real capture", () => {
  const chunks = (path) => createReadStream(path, { highWaterMark: 1000 });
  for (const [name, open] of Object.entries({
    "a file": (path) => new BufReader(unwrap(openFile(path))),
    "a Node stream": (path) => new NodeReader(chunks(path)),
    "a WHATWG stream": (path) => new NodeReader(Readable.toWeb(chunks(path))),
    "a Uart": (path) => new Uart(new StreamPort(chunks(path), new PassThrough())),
  }))
    it(`finds every sentence through ${name}`, async function () {
      const folder = join(corpusOrSkip(this), "nmea");
      const expected = JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"));
      assert.equal(await countSentences(open(join(folder, CAPTURE))), expected[CAPTURE].sentences);
    });
});
