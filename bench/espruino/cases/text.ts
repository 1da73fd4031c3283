// Checked GGA fixes, and lines.
import { LineReader, NmeaReader } from "steadyio/codec";
import type { Uart } from "steadyio/uart";
import type { Results } from "../../case.js";
import { defineCases } from "../define.js";
import { input } from "../host.js";
import * as peers from "../peers.js";
import { counting, onLoss, reading } from "../reading.js";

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

const text = input("text");

defineCases([
  reading("nmea", text, readFixes, peers.nmea),
  reading(
    "lines",
    text,
    counting((uart) => new LineReader(uart, { maxLength: 256 })),
    peers.lines,
  ),
]);
