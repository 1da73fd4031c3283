// Arguments: the plan as JSON, and the folder of inputs.
import { DelimiterParser } from "@serialport/parser-delimiter";
import { SlipDecoder } from "@serialport/parser-slip-encoder";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable, type Transform, Writable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { GCProfiler, getHeapStatistics } from "node:v8";
import { type FrameReader, LineReader, SlipReader } from "steadyio/codec";
import { StreamPort } from "steadyio/node";
import { Uart } from "steadyio/uart";
import type { Case, Memory, Plan } from "../case.js";
import { Comparison } from "../compare.js";
import { readFrames } from "../frames.js";
import { lineEndOf } from "../inputs.js";

const LIMIT = { maxLength: 256 };
const plan = JSON.parse(process.argv[2]) as Plan;

function memoryOf(traffic: () => void): Memory {
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  traffic();
  const growth = getHeapStatistics().used_heap_size - before;
  const runs = profiler.stop().statistics;
  const freed = runs.reduce(
    (sum, run) => sum + run.beforeGC.heapStatistics.usedHeapSize - run.afterGC.heapStatistics.usedHeapSize,
    0,
  );
  return { "heap bytes": growth + freed, collections: runs.length };
}

/** Both sides listen to a flowing stream, as a serial port is, and get each chunk in an event of its own. */
function streamCase(
  name: string,
  input: Buffer,
  makeReader: (uart: Uart) => FrameReader,
  makeParser: () => Transform,
): Case {
  const chunks: Buffer[] = [];
  for (let at = 0; at < input.length; at += plan.chunkSize)
    chunks.push(input.subarray(at, at + plan.chunkSize));
  const listening = (listen: (wire: Readable) => void): (() => void) => {
    const wire = new Readable({ read: () => undefined });
    listen(wire);
    return () => {
      for (const chunk of chunks) wire.push(chunk);
    };
  };
  return {
    name,
    chunked: true,
    bytes: input.length,
    ours: (results) =>
      listening((wire) => readFrames(makeReader(new Uart(new StreamPort(wire, new Writable()))), results)),
    peer: (results) =>
      listening((wire) =>
        wire.pipe(makeParser()).on("data", (frame: Buffer) => {
          results.count++;
          if (results.inspect) results.inspect(frame);
        }),
      ),
  };
}

const text = readFileSync(join(process.argv[3], "text"));
const slip = readFileSync(join(process.argv[3], "slip"));
for (const subject of [
  streamCase(
    "lines",
    text,
    (uart) => new LineReader(uart, LIMIT),
    () => new DelimiterParser({ delimiter: lineEndOf(text) }),
  ),
  streamCase(
    "slip",
    slip,
    (uart) => new SlipReader(uart, LIMIT),
    () => new SlipDecoder(),
  ),
]) {
  if (!new RegExp(plan.only).test(subject.name)) continue;
  const comparison = new Comparison(subject, plan);
  // A stream starts to flow on a later turn of the event loop.
  await setImmediate();
  console.log(JSON.stringify(comparison.run({ now: () => performance.now(), memoryOf })));
}
