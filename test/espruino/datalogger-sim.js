// Runs the data logger on the simulated board over the file "capture". Prints its report, and its memory.
/* global E, print */
import { Simulation } from "../../examples/datalogger/simulation.js";
import { flashSizeFor } from "../../examples/datalogger/used-flash.js";

const PIECES = 8;

// Room for the arrays to be stored flat.
new ArrayBuffer(1 << 20);
const text = global.require("fs").readFileSync("capture");
const size = Math.ceil(text.length / PIECES);
const pieces = [];
for (let at = 0; at < text.length; at += size)
  pieces.push(new Uint8Array(E.toUint8Array(text.substr(at, size))));

const simulation = new Simulation({ flashChip: { size: flashSizeFor(text.length) } });
const usage = new Int32Array(pieces.length);
let garbage = 0;
process.memory();
for (let i = 0; i < pieces.length; i++) {
  simulation.play(pieces[i]);
  const memory = process.memory();
  garbage += memory.gc;
  usage[i] = memory.usage;
}
const report = simulation.finish();
// `JSON.stringify` keeps only eleven digits.
const last = report.last && {
  lat: Math.round(report.last.lat * 1e7),
  lon: Math.round(report.last.lon * 1e7),
};
print(
  JSON.stringify({
    report: Object.assign({}, report, { last }),
    garbage,
    usage: usage.join().split(",").map(Number),
  }),
);
