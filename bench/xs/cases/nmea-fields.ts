// From the port to the values of a sentence's fields, against `split`.
import { NmeaReader } from "steadyio/codec";
import type { Case, Results } from "../../case.js";
import { ignoreLoss } from "../../frames.js";
import { lineEndOf } from "../../inputs.js";
import { defineCases } from "../define.js";
import { degreesOf, sentences } from "../peers/frames.js";
import { bytesOf, serialCase } from "../receiving.js";

const GOAL = { 64: 4, 4: 1.2 };
const SAMPLE = 12000;
const ACTIVE = "A".charCodeAt(0);

/** One job, both ways. Each gives the sum of the values that it read. */
interface Job {
  readonly type: string;
  ours(nmea: NmeaReader): number;
  peer(fields: string[]): number;
}

const GGA: Job = {
  type: "GGA",
  ours: (nmea) =>
    (nmea.decimal(1) as number) +
    (nmea.coordinate(2) as number) +
    (nmea.coordinate(4) as number) +
    (nmea.integer(6) as number) +
    (nmea.integer(7) as number) +
    (nmea.decimal(9) as number),
  peer: (fields) =>
    +fields[1] +
    degreesOf(fields[2], fields[3]) +
    degreesOf(fields[4], fields[5]) +
    +fields[6] +
    +fields[7] +
    +fields[9],
};

/** Whether the fix is good, and its moment in seconds. */
const RMC: Job = {
  type: "RMC",
  ours: (nmea) =>
    nmea.isType("RMC") && !nmea.encapsulated && nmea.character(2) === ACTIVE
      ? ((nmea.date(9) as number) + (nmea.time(1) as number)) / 1000
      : 0,
  peer(fields) {
    if (fields[2] !== "A") return 0;
    const time = +fields[1];
    const date = +fields[9];
    const day = Date.UTC(2000 + (date % 100), (Math.floor(date / 100) % 100) - 1, Math.floor(date / 1e4));
    return day / 1000 + Math.floor(time / 1e4) * 3600 + (Math.floor(time / 100) % 100) * 60 + (time % 100);
  },
};

/** Every field that is there. */
const GSV: Job = {
  type: "GSV",
  ours(nmea) {
    let sum = nmea.hex(1) as number;
    for (let i = 2; nmea.fieldOffset(i) >= 0; i++) if (nmea.fieldLength(i)) sum += nmea.integer(i) as number;
    return sum;
  },
  peer(fields) {
    let sum = parseInt(fields[1], 16);
    for (let i = 2; i < fields.length; i++) if (fields[i]) sum += +fields[i];
    return sum;
  },
};

function caseOf(name: string, input: Uint8Array, job: Job, goal?: Case["goal"]): Case {
  const found = (results: Results, value: number): void => {
    results.count++;
    if (results.inspect) results.inspect(value);
  };
  return serialCase(
    name,
    input,
    (uart, results) => {
      const nmea = new NmeaReader(uart, { types: [job.type] });
      nmea.subscribe(() => found(results, job.ours(nmea)), ignoreLoss);
    },
    (results) => sentences(lineEndOf(input), job.type, (fields) => found(results, job.peer(fields))),
    goal,
  );
}

/** The sentences of one type among the first of the input. */
function only(type: string, text: Uint8Array): Uint8Array {
  const lines = String.fromArrayBuffer(text.slice(0, text.lastIndexOf(10, SAMPLE) + 1).buffer).split("\n");
  return bytesOf(lines.map((line) => (line.startsWith(type, 3) ? line + "\n" : "")).join(""));
}

defineCases(({ text }) => [
  caseOf("gga", only("GGA", text), GGA, GOAL),
  caseOf("gga among others", text, GGA),
  caseOf("rmc", only("RMC", text), RMC),
  caseOf("gsv", only("GSV", text), GSV),
]);
