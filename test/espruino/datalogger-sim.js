// Runs the data logger on the simulated board over the file "capture". Prints its report, and its memory.
/* global E, flashSize, print */
import { Simulation } from "../../examples/datalogger/simulation.js";

const PIECES = 8;

// Room for the arrays to be stored flat.
new ArrayBuffer(1 << 19);
const text = global.require("fs").readFileSync("capture");
const size = Math.ceil(text.length / PIECES);
const pieces = [];
for (let at = 0; at < text.length; at += size)
  pieces.push(new Uint8Array(E.toUint8Array(text.substr(at, size))));

const simulation = new Simulation({ flashChip: { size: flashSize } });
const usage = new Int32Array(pieces.length);
let garbage = 0;
process.memory();
pieces.forEach((piece, i) => {
  simulation.play(piece);
  const memory = process.memory();
  garbage += memory.gc;
  usage[i] = memory.usage;
});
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
