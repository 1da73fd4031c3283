// Subscribed readers on Espruino, against the same readers on Node.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "crc";
import fc from "fast-check";
import { Uart } from "steadyio/uart";
import { makeInputs } from "../../bench/inputs.js";
import { espruinoCommand, runEspruino } from "../../tools/espruino/script.js";
import { ManualPort } from "../support/port.js";
import { corpusOrSkip } from "../support/skip.js";
import { needsEspruino } from "./interpreter.js";
import { transcribe } from "./transcript.js";

function onNode(job) {
  const port = new ManualPort();
  return transcribe(job, {
    uart: new Uart(port),
    push: (text) => port.deliver(new Uint8Array(Buffer.from(text, "latin1"))),
    crc: (frame, length) => crc32(Buffer.from(frame.subarray(0, length))),
  });
}

async function expectSameResults(jobs) {
  const data = Object.fromEntries(jobs.map(({ text }, index) => [index, Buffer.from(text, "latin1")]));
  const globals = { jobs: jobs.map((job) => ({ ...job, text: undefined })) };
  const output = runEspruino(await espruinoCommand(["test/espruino/transcribe.js"], { data, globals }));
  const transcripts = output.split("===").map((one) => one.trim());
  jobs.forEach((job, index) =>
    assert.equal(transcripts[index], onNode(job), JSON.stringify(job).slice(0, 900)),
  );
}

describe("subscribed readers give Node's results", () => {
  needsEspruino();

  it("on every capture", async function () {
    const folder = join(corpusOrSkip(this), "nmea");
    const captures = readdirSync(folder).filter((name) => name.endsWith(".log"));
    await expectSameResults(
      captures.flatMap((name) => {
        const text = readFileSync(join(folder, name), "latin1");
        return ["nmea", "fixes", "lines"].map((reader) => ({
          reader,
          maxLength: 1024,
          longestChunk: 100,
          text,
        }));
      }),
    );
  });

  it("on damaged streams, for any limit and split", async () => {
    const { text, slip, cobs } = makeInputs();
    const streams = { lines: text, crlf: text, nmea: text, fixes: text, slip, cobs };
    const byte = fc.oneof(fc.constantFrom(...Buffer.from("$!*,.- \r\n\0\xc0\xdb", "latin1")), fc.nat(255));
    const damaged = fc.record({
      reader: fc.constantFrom(...Object.keys(streams)),
      maxLength: fc.constantFrom(3, 60, 70, 128, 128),
      longestChunk: fc.constantFrom(1, 8, 64, 700),
      start: fc.nat(20000),
      edits: fc.array(fc.tuple(fc.nat(699), byte), { maxLength: 12 }),
    });
    const jobs = fc.sample(damaged, { seed: 13, numRuns: 200 }).map(({ start, edits, ...job }) => {
      const bytes = Buffer.from(streams[job.reader].subarray(start, start + 700));
      for (const [at, value] of edits) bytes[at] = value;
      return { ...job, text: bytes.toString("latin1") };
    });
    await expectSameResults(jobs);
  });
});
