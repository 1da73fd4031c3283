import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { LogDamaged, LogForeignData, LogOverrun, WriteProtected } from "steadyio/flash";
import { SimBoard, SimNorFlash } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { DataLogger } from "../../../examples/datalogger/logger.js";
import { readReport } from "../../../examples/datalogger/report.js";
import { Simulation } from "../../../examples/datalogger/simulation.js";
import { generateTrack } from "../../../examples/datalogger/track.js";
import { flashSizeFor, makeUsed } from "../../../examples/datalogger/used-flash.js";
import { near } from "../../support/assert.js";
import { bytesOf } from "../../support/bytes.js";
import { corpusOrSkip } from "../../support/skip.js";
import { loggerRig } from "./rig.js";
import { densestCapture } from "./sentences.js";

function play(capture, flashChip) {
  const simulation = new Simulation({ flashChip: { size: flashSizeFor(capture.length), ...flashChip } });
  simulation.play(capture);
  const { board, logger } = simulation;
  return { ...simulation.finish(), erases: board.flashChip.erases, gaps: logger.recorder.gaps };
}

function loggerOn(board, flash) {
  const { uart0, uart1, i2c, clock } = board;
  return new DataLogger({ gps: new Uart(uart0), flash, i2c, clock, console: new Uart(uart1) });
}

describe("the data logger, at length", () => {
  it("gives the expected figures for every real capture, with erases under way", function () {
    const folder = join(corpusOrSkip(this), "nmea");
    const captures = Object.entries(JSON.parse(readFileSync(join(folder, "expected.json"), "utf8")));
    assert.ok(captures.length);
    for (const [name, { sentences, fixes, last }] of captures) {
      const { erases, last: stored, ...counts } = play(readFileSync(join(folder, name)));
      assert.deepEqual(counts, { sentences, fixes, stored: fixes, dropped: 0, gaps: 0 }, name);
      near(stored.lat, last.lat, 2e-7, name);
      near(stored.lon, last.lon, 2e-7, name);
      assert.ok(erases > 0, name);
    }
  });

  it("loses nothing of the densest input, on the smallest chip chosen for it", () => {
    const count = Math.floor((1048576 - 2 * 4096) / 1.25 / 20);
    const capture = densestCapture(count);
    assert.equal(flashSizeFor(capture.length), 1048576);
    const { fixes, stored, dropped, erases } = play(capture);
    assert.deepEqual([fixes, stored, dropped], [count, count, 0]);
    assert.ok(erases > 240);
  });

  it("rides out erases of 400 ms, the datasheet's longest, on a line that is never quiet", () => {
    const { fixes, stored, dropped } = play(generateTrack(1000, 3), { eraseMs: 400 });
    assert.deepEqual([fixes, stored, dropped], [1000, 1000, 0]);
  });

  it("counts the bytes that a far slower chip costs, and stores every fix that it saw", () => {
    const { fixes, stored, dropped, gaps } = play(densestCapture(5000), { eraseMs: 400 });
    assert.ok(dropped > 0);
    assert.equal(stored, fixes);
    // A gap also costs the sentence that it tears at each end.
    const torn = 5000 - fixes - dropped / 20;
    assert.ok(torn >= 0 && torn < 2 * gaps);
  });

  it("erases between bursts, so flash that stops the program costs no byte", () => {
    const board = new SimBoard();
    const flash = new SimNorFlash({ size: 32768, eraseSize: 4096, writeSize: 4 });
    makeUsed(flash, board.clock);
    const startErase = flash.startErase.bind(flash);
    let erases = 0;
    flash.startErase = (address, length) => (erases++, board.clock.delay(45), startErase(address, length));
    const { recorder } = loggerOn(board, flash);
    for (let second = 3; second < 603; second += 4) {
      board.clock.run(300);
      board.uart0.play(generateTrack(4, second));
    }
    board.clock.run(300);
    const { stored, dropped } = readReport(recorder, flash);
    assert.deepEqual([stored, dropped], [600, 0]);
    assert.ok(erases >= 4);
  });

  it("keeps the newest fixes once the log is full", () => {
    const { fixes, stored, last } = play(generateTrack(2000), { size: 16384 });
    assert.ok(fixes === 1997 && stored > 330 && stored < 680);
    assert.deepEqual(last, play(generateTrack(1, 1999)).last);
  });

  it("leaves foreign data alone, says so, and logs after `erase`", () => {
    const board = new SimBoard();
    const storage = new Uint8Array(16384).fill(0x5a);
    const { recorder } = loggerOn(board, new SimNorFlash({ storage, eraseSize: 4096 }));
    const send = (port, bytes) => (port.play(bytes), board.clock.run(500));
    send(board.uart0, generateTrack(2, 3));
    assert.deepEqual([recorder.flashError, recorder.refused], [LogForeignData, 2]);
    assert.ok(storage.every((byte) => byte === 0x5a));
    send(board.uart1, bytesOf("erase\n"));
    send(board.uart0, generateTrack(3, 5));
    assert.deepEqual([recorder.flashError, recorder.stored], [undefined, 3]);
  });

  it("counts what a protected chip refuses, and carries on afterwards", () => {
    const { simulation, board, ask } = loggerRig();
    simulation.play(generateTrack(1, 3));
    board.clock.run(200);
    board.flashChip.status = 0x1c;
    simulation.play(generateTrack(2, 4));
    assert.ok(ask("status").includes(`1 stored, 0 waiting, 2 refused`));
    assert.ok(ask("status").includes(WriteProtected.message));
    assert.equal(ask("erase"), `error: ${WriteProtected.message}\n`);
    board.flashChip.status = 0;
    simulation.play(generateTrack(1, 6));
    assert.equal(simulation.finish().stored, 2);
  });

  it("asks a sensor that hangs the bus only now and then, and uses it once it is back", () => {
    const { simulation, board, recorder } = loggerRig();
    board.tmp102.stretchMs = Infinity;
    simulation.play(generateTrack(100, 3));
    assert.equal(board.i2c.transactions, 1);
    board.tmp102.stretchMs = 0;
    board.clock.run(10000);
    simulation.play(generateTrack(1, 3));
    assert.equal(recorder.latest.celsius, 21.5);
  });

  it("loses no byte while the console dumps, scans and runs a pasted script", () => {
    const { simulation, board, ask } = loggerRig({ flashChip: { size: 1048576 } });
    simulation.play(generateTrack(500, 3));
    board.uart0.play(densestCapture(12000));
    const rows = ask("dump").split("\n").length - 2;
    assert.ok(rows >= 500 && rows < 505, "it ends at the fixes that were there");
    const answer = ask("status\ni2c scan\n".repeat(50));
    assert.deepEqual([answer.match(/^dropped {4}0 /gm).length, answer.match(/^0x48$/gm).length], [50, 50]);
    assert.ok(board.uart0.pending);
    const { stored, dropped } = simulation.finish();
    assert.deepEqual([stored, dropped], [12500, 0]);
  });

  it("dumps what is left of a damaged log, and then says so", () => {
    const { simulation, board, recorder, ask } = loggerRig();
    simulation.play(generateTrack(3, 3));
    const { storage } = board.flashChip;
    storage[(recorder.log.endPosition % storage.length) - 25] ^= 1;
    const lines = ask("dump").split("\n");
    assert.deepEqual([lines.length, lines[3]], [5, `error: ${LogDamaged.message}`]);
  });

  it("says when new fixes have overtaken a dump", () => {
    const { simulation, board, ask } = loggerRig();
    simulation.play(densestCapture(600));
    board.uart0.play(densestCapture(3000));
    assert.ok(ask("dump").endsWith(`error: ${LogOverrun.message}\n`));
  });
});
