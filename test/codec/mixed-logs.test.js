import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { FrameSplitter, NmeaReader, PacketReader, RTCM3, UBX } from "steadyio/codec";
import { Uart } from "steadyio/uart";
import { ManualPort } from "../support/port.js";
import { corpusOrSkip, skipBecause } from "../support/skip.js";

/** For each log, what pyubx2 itself reads: the sentences, UBX packets and RTCM 3 messages; and then its bad frames. */
const LOGS = {
  MIXED: [8, 300, 0, 0],
  // Its last sentence has a good checksum and no line end, so pyubx2 counts it as bad.
  MIXED2: [28, 26, 0, 0],
  MIXED3: [4, 3, 0, 0],
  MIXED3BADCK: [3, 1, 0, 1],
  "MIXED-RTCM3": [2, 1, 7, 0],
  "MIXED-RTCM3BADCRC": [2, 1, 6, 1],
  NMEA: [21, 0, 0, 0],
  ALL: [0, 103, 0, 0],
  RXMRAWX: [0, 14, 0, 0],
};

function tally(bytes, chunkSize) {
  const port = new ManualPort();
  const uart = new Uart(port);
  const readers = [
    new NmeaReader(uart),
    new PacketReader(uart, { format: UBX, maxLength: 8192 }),
    new PacketReader(uart, { format: RTCM3, maxLength: 1023 }),
  ];
  const mixed = new FrameSplitter(readers);
  const counts = [0, 0, 0, 0];
  mixed.subscribe(
    () => counts[readers.indexOf(mixed.reader)]++,
    (error) => error.kind === "EndOfStream" || counts[3]++,
  );
  for (let at = 0; at < bytes.length; at += chunkSize) port.deliver(bytes.subarray(at, at + chunkSize));
  uart.close();
  return counts;
}

describe("FrameSplitter on real u-blox receivers", () => {
  it("finds what pyubx2 finds in its logs", function () {
    const folder = process.env.STEADYIO_PYUBX2 || skipBecause(this, "STEADYIO_PYUBX2 is not set");
    for (const [name, expected] of Object.entries(LOGS))
      for (const chunkSize of [1, 64])
        assert.deepEqual(
          tally(readFileSync(join(folder, "tests", `pygpsdata-${name}.log`)), chunkSize),
          expected,
          name,
        );
  });

  it("takes no stray $ in a packet for a sentence", function () {
    const folder = join(corpusOrSkip(this), "nmea");
    const name = "ublox-zed-f9t-ubx_nmea_l5.log";
    const [sentences, packets, , bad] = tally(readFileSync(join(folder, name)), 64);
    assert.equal(sentences, JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"))[name].sentences);
    assert.ok(packets > 0);
    assert.equal(bad, 0);
  });
});
