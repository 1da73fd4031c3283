import { isUnitName } from "../../src/hil/units.js";
import type { TraceAnswer, TraceCall, TraceOperation } from "../client/call.js";
import { kindNamed } from "../client/error.js";
import { printable, quoted } from "../client/text.js";
import type { UnitInfo } from "../client/unit-info.js";
import { Fields } from "./fields.js";
import { MAX_EVENTS, type Trace, TRACE_VERSION, type TraceEvent } from "./trace.js";

/** The value of `format` in a trace's first line. */
export const FORMAT_NAME = "steadyio-trace";

const MAX_NUMBER = Number.MAX_SAFE_INTEGER;
/** About 30 years, which still counts exactly in microseconds. */
const MAX_TIME_MS = 1e12;
const MAX_UNITS = 10000;

type Field = "address" | "level" | "send" | "length" | "received" | "result";

/** The fields of each operation: its arguments, then what it gives unless it fails. */
const FIELDS: Record<TraceOperation, readonly Field[]> = {
  "i2c.probe": ["address"],
  "i2c.write": ["address", "send"],
  "i2c.read": ["address", "length", "received"],
  "i2c.writeRead": ["address", "send", "length", "received"],
  "spi.write": ["send"],
  "spi.transfer": ["send", "received"],
  "spi.writeRead": ["send", "length", "received"],
  "flash.read": ["address", "length", "received"],
  "flash.program": ["address", "send"],
  "flash.startErase": ["address", "length"],
  "flash.poll": [],
  "pin.read": ["result"],
  "pin.write": ["level"],
  "uart.read": ["length", "received"],
  "uart.write": ["send", "result"],
  "uart.flush": [],
};
const OPERATIONS = Object.keys(FIELDS) as TraceOperation[];

function parseUnit(fields: Fields): UnitInfo {
  const name = fields.string("name");
  if (!isUnitName(name)) throw new Error("a unit's name must be 1 to 32 letters, digits, _ and -");
  const type = fields.oneOf("type", ["i2c", "spi", "flash", "pin", "uart"]);
  if (type === "pin") return { name, type, input: fields.boolean("input"), output: fields.boolean("output") };
  const maxTransfer = fields.integer("maxTransfer", 1, MAX_NUMBER);
  if (type === "i2c") {
    const addresses = fields.list("addresses", (item) => item.integer("addresses", 0, 0x7f));
    return { name, type, maxTransfer, addresses };
  }
  if (type !== "flash") return { name, type, maxTransfer };
  const [id, size] = ["id", "size"].map((key) => fields.integer(key, 0, MAX_NUMBER));
  const [writeSize, eraseSize] = ["writeSize", "eraseSize"].map((key) =>
    fields.integer(key, size ? 1 : 0, MAX_NUMBER),
  );
  const ranges = fields.list("ranges", (item) => {
    const range = item.object("ranges");
    const [address, length] = ["address", "length"].map((key) => range.integer(key, 0, size));
    return { address, length, writable: range.boolean("writable") };
  });
  return { name, type, maxTransfer, id, size, writeSize, eraseSize, ranges };
}

function parseAnswer(fields: Fields, call: TraceCall): TraceAnswer {
  if (fields.has("error")) {
    const error = fields.object("error");
    return {
      error: {
        kind: kindNamed(error.string("kind")),
        message: printable(error.string("message")),
        ...(error.has("outcome") && {
          outcome: error.oneOf("outcome", ["not-run", "failed", "unknown"] as const),
        }),
      },
    };
  }
  if (FIELDS[call.op].includes("result"))
    return { result: fields.integer("result", 0, call.send?.length ?? 1) };
  if (!FIELDS[call.op].includes("received")) return {};
  const received = fields.bytes("received");
  const asked = call.length ?? call.send?.length ?? 0;
  if (call.op === "uart.read" ? received.length > asked : received.length !== asked)
    throw new Error(`"received" has ${received.length} bytes, but the operation reads ${asked}`);
  return { received };
}

function parseEvent(fields: Fields, units: ReadonlyMap<string, UnitInfo>): TraceEvent {
  const unit = fields.string("unit");
  const op = fields.oneOf("op", OPERATIONS);
  const type = op.slice(0, op.indexOf("."));
  if (units.get(unit)?.type !== type)
    throw new Error(`no earlier line declares the ${type} unit ${quoted(unit, 40)}`);
  const uses = FIELDS[op];
  const call: TraceCall = {
    unit,
    op,
    ...(uses.includes("address") && {
      address: fields.integer("address", 0, type === "i2c" ? 0x7f : MAX_NUMBER),
    }),
    ...(uses.includes("level") && { level: fields.integer("level", 0, 1) }),
    ...(uses.includes("send") && { send: fields.bytes("send") }),
    ...(uses.includes("length") && { length: fields.integer("length", 0, MAX_NUMBER) }),
  };
  return { time: fields.number("time", 0, MAX_TIME_MS), ...call, ...parseAnswer(fields, call) };
}

function parseJson(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    throw new Error("not valid JSON: is the file cut short?");
  }
}

function checkHeader(line: string): void {
  const header = line.includes(FORMAT_NAME) ? new Fields(parseJson(line)) : undefined;
  if (header?.string("format") !== FORMAT_NAME) throw new Error("this is not a steadyio trace");
  const version = header.integer("version", 1, MAX_NUMBER);
  if (version > TRACE_VERSION)
    throw new Error(
      `the trace has version ${version}, and this steadyio reads up to ${TRACE_VERSION}: upgrade it`,
    );
}

/** The number of the line that holds `text[index]`. A line ends with LF, CR or both. */
function lineNumberAt(text: string, index: number): number {
  let number = 1;
  for (let at = 0; at < index; at++)
    if (text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n")) number++;
  return number;
}

/** Reads the text of a trace. Throws an error that names the line, if one is malformed. */
export function parseTrace(text: string): Trace {
  const units = new Map<string, UnitInfo>();
  const events: TraceEvent[] = [];
  let hasHeader = false;
  // Blank lines and a byte-order mark are passed over unstored, however many there are. The end matches too.
  for (const { 0: padded, index } of text.matchAll(/\S[^\r\n]*|$/g)) {
    try {
      const line = padded.trimEnd();
      if (!hasHeader) {
        checkHeader(line);
        hasHeader = true;
        continue;
      }
      if (!line) break;
      const fields = new Fields(parseJson(line));
      if (fields.has("op")) {
        if (events.push(parseEvent(fields, units)) > MAX_EVENTS)
          throw new Error(`more than ${MAX_EVENTS} events`);
      } else {
        const unit = parseUnit(fields);
        if (units.has(unit.name)) throw new Error(`two units are named ${unit.name}`);
        if (units.set(unit.name, unit).size > MAX_UNITS) throw new Error(`more than ${MAX_UNITS} units`);
      }
    } catch (error) {
      throw new Error(`line ${lineNumberAt(text, index)}: ${(error as Error).message}`, { cause: error });
    }
  }
  return { units: [...units.values()], events };
}
