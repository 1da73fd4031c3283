// The data logger as firmware, on a line that is never quiet and on flash whose every sector must first be erased.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { EndOfStream, unwrap } from "steadyio";
import { FlashLog, FlashLogReader, SpiNor } from "steadyio/flash";
import { SpiDevice } from "steadyio/hal";
import { SimBoard, SimClock, SimNorFlash } from "steadyio/sim";
import { FixRecord, RECORD_SIZE } from "../../examples/datalogger/record.js";
import { simulate } from "../../examples/datalogger/simulation.js";
import { generateTrack } from "../../examples/datalogger/track.js";
import { makeUsed } from "../../examples/datalogger/used-flash.js";
import { near } from "../support/assert.js";
import { corpusOrSkip } from "../support/skip.js";
import { Board, needsImage, NO_ALLOCATIONS } from "./board.js";
import { chips } from "./chips.js";
import { esp32c3 } from "./esp32c3/chip.js";

const FLASH_SIZE = 65536;
const PROMPT = /^(.*?)> $/s;

/** Each gives a board with the logger, and a way to open its flash apart from the firmware. */
function onFlashChip(chip) {
  const storage = new Uint8Array(FLASH_SIZE).fill(0xff);
  const open = () => {
    const { spi, flashSelect, clock } = new SimBoard({ flashChip: { storage } });
    const flash = new SpiNor(new SpiDevice(spi, flashSelect), clock);
    unwrap(flash.open());
    return { flash, clock };
  };
  return { board: new Board(chip, "datalogger", { flashChip: { storage } }), open };
}

function onInternalFlash(chip) {
  const board = new Board(chip, "datalogger-internal");
  // The SDK puts the partition at the end.
  const storage = board.machine.flash.subarray(-FLASH_SIZE);
  const open = () => ({ flash: new SimNorFlash({ storage }), clock: new SimClock() });
  // Before each write or erase, ESP-IDF looks for read-only partitions with an iterator from the C heap.
  return { board, open, hostAllocations: board.countCalls("esp_partition_is_flash_region_writable") };
}

function readFixes(flash) {
  const log = new FlashLog(flash);
  unwrap(log.mount());
  const reader = new FlashLogReader(log, { maxLength: RECORD_SIZE });
  const fixes = [];
  for (let result; (result = reader.next()) !== EndOfStream;) {
    assert.equal(result, RECORD_SIZE);
    fixes.push(new FixRecord(reader.frame.slice()));
  }
  return fixes;
}

/** Plays the captures with no pause while the console runs `status` and `dump` in turn, and checks every figure. */
function assertStoresAll({ board, open, hostAllocations = () => 0 }, captures, test) {
  const used = open();
  makeUsed(used.flash, used.clock);
  const ask = (command) => (board.console.send(`${command}\r`), board.console.take(PROMPT, 20000)[1]);
  board.console.take(PROMPT);

  const allocations = board.countAllocations();
  const [from, cyclesBefore, hostAllocationsBefore] = [board.now, board.machine.cycles, hostAllocations()];
  for (const { bytes } of captures) board.device.send(bytes);
  let dumps = 0;
  for (; board.device.unsent; dumps++) {
    assert.match(ask("status"), /^dropped +0 bytes in 0 gaps/m);
    assert.doesNotMatch(ask("dump"), /error/);
  }
  const load = (board.machine.cycles - cyclesBefore) / ((board.now - from) * (board.chip.hz / 1000));
  board.run(200);

  const sum = (name) => captures.reduce((total, capture) => total + capture[name], 0);
  const status = ask("status");
  assert.match(status, new RegExp(`^sentences +${sum("sentences")} good`, "m"));
  assert.match(
    status,
    new RegExp(`^fixes +${sum("fixes")} seen, ${sum("fixes")} stored, 0 waiting, 0 refused`, "m"),
  );
  assert.match(status, /^dropped +0 bytes in 0 gaps/m);
  assert.equal(board.device.overflowed, 0);
  assert.deepEqual(allocations(), { ...NO_ALLOCATIONS, c: hostAllocations() - hostAllocationsBefore });

  const stored = readFixes(open().flash);
  assert.equal(stored.length, sum("fixes"));
  assert.ok(stored.every((fix) => fix.celsius === board.tmp102.celsius));
  for (const { name, fixes, last } of captures) {
    const fix = stored.splice(0, fixes).at(-1);
    near(fix.latitude, last.lat, 2e-7, name);
    near(fix.longitude, last.lon, 2e-7, name);
  }
  assert.ok(dumps > 1);
  test.title += ` (${sum("fixes")} fixes, ${dumps} dumps, CPU ${Math.round(100 * load)}% busy)`;
}

const rigs = chips.map((chip) => [chip, "datalogger", onFlashChip]);
rigs.push([esp32c3, "datalogger-internal", onInternalFlash]);

for (const [chip, app, rig] of rigs)
  describe(`${app} on an ${chip.name}`, () => {
    needsImage(chip, app);

    it("stores every fix of a generated track", function () {
      const bytes = generateTrack(200);
      assertStoresAll(rig(chip), [{ ...simulate(bytes), name: "track", bytes }], this.test);
    });

    it("stores every fix of every capture, back to back at 115200 baud", function () {
      const folder = join(corpusOrSkip(this), "nmea");
      const expected = Object.entries(JSON.parse(readFileSync(join(folder, "expected.json"), "utf8")));
      const captures = expected.map(([name, figures]) => ({
        ...figures,
        name,
        bytes: readFileSync(join(folder, name)),
      }));
      assertStoresAll(rig(chip), captures, this.test);
    });
  });
