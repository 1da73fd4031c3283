// What the logger must do through the Moddable target, as the XS test host runs test/xs/moddable-logger.js.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { generateTrack } from "../../../examples/datalogger/track.ts";
import { root } from "../../../tools/files.js";
import { corpusOrSkip } from "../../support/skip.js";
import { configOf } from "./config.js";

const NOTHING = { slots: 0, chunkBytes: 0 };
const TRACK_SECONDS = 400;
/** A generated track has two sentences a second, and no fix in its first three. */
const TRACK = { sentences: 2 * TRACK_SECONDS, fixes: TRACK_SECONDS - 3 };

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

function assertFigures(result, { sentences, fixes, last }, name) {
  const { stored, dropped, gaps, lostOnWire, sensorError, allocated } = result;
  assert.deepEqual(
    [name, result.sentences, result.fixes, { stored, dropped, gaps, lostOnWire, sensorError, allocated }],
    [
      name,
      sentences,
      fixes,
      { stored: fixes, dropped: 0, gaps: 0, lostOnWire: 0, sensorError: undefined, allocated: NOTHING },
    ],
  );
  for (const axis of last ? ["lat", "lon"] : [])
    assert.ok(Math.abs(result.last[axis] - last[axis]) <= 2e-7, `${name}: ${axis} is ${result.last[axis]}`);
}

/** Declares the tests. `run(...args)` runs the script, and returns what it printed. */
export function loggerCases(run) {
  let folder, track;

  function play(capture, partition) {
    const config = configOf(readJson(root, "examples/datalogger/manifest.json"));
    return JSON.parse(
      run(capture, JSON.stringify({ ...config, gps: { ...config.gps, baud: 115200 }, partition })),
    );
  }

  before(() => {
    folder = mkdtempSync(join(tmpdir(), "steadyio-track-"));
    writeFileSync((track = join(folder, "track.nmea")), generateTrack(TRACK_SECONDS));
  });

  after(() => folder && rmSync(folder, { recursive: true }));

  it("stores a generated track while it erases, and allocates nothing", function () {
    const result = play(track);
    assertFigures(result, TRACK);
    assert.ok(result.erases > 1);
    this.test.title += ` (it holds ${result.held.slots} slots and ${result.held.chunkBytes} chunk bytes)`;
  });

  it("gives the figures of every capture, and allocates nothing", function () {
    const captures = join(corpusOrSkip(this), "nmea");
    const expected = Object.entries(readJson(captures, "expected.json"));
    assert.ok(expected.length);
    for (const [name, figures] of expected) assertFigures(play(join(captures, name)), figures, name);
  });

  it("loses nothing on internal flash, whose erases stop the program, and allocates nothing", () => {
    assertFigures(play(track, "storage"), TRACK);
  });
}
