// Faults that the sweeps do not make, and what the log does beyond keeping its promise.
import assert from "node:assert/strict";
import { EndOfStream, unwrap, WouldBlock } from "steadyio";
import {
  FlashLog,
  FlashLogReader,
  FlashRegion,
  LogDamaged,
  LogForeignData,
  LogFull,
  LogOverrun,
  VerifyFailed,
  WriteProtected,
} from "steadyio/flash";
import { PowerCut, SimNorFlash, SimulatedFailure } from "steadyio/sim";
import {
  append,
  appendRecords,
  drain,
  finish,
  mounted,
  openRig,
  range,
  readAll,
  record,
  relabel,
} from "./support.js";

const OVERWRITE = { whenFull: "overwrite" };
const HEADER = 66;
const sectors = (count, options) => new SimNorFlash({ size: count * 256, eraseSize: 256, ...options });
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** Appends records that fill a sector each. */
function fill(log, count = 1) {
  for (let i = 0; i < count; i++) unwrap(append(log, new Uint8Array(log.maxRecordLength)));
}

/** Lets `decide(address, length, perform)` give an error in place of a method's work. */
function intercept(flash, method, decide) {
  const original = flash[method].bind(flash);
  flash[method] = (address, ...rest) =>
    decide(address, rest.at(-1), () => original(address, ...rest)) ?? original(address, ...rest);
}

describe("FlashLog and wrong reads", () => {
  it("reads and keeps all, whichever two reads in a row come back blank", () => {
    const written = sectors(4);
    appendRecords(mounted(written), 0, 20);
    for (let read = 0, reads = 1; read < reads; read++) {
      const flash = sectors(4, { storage: written.storage.slice() });
      flash.misreadAfter(read);
      flash.misreadAfter(read + 1);
      const log = mounted(flash);
      unwrap(finish(log));
      assert.deepEqual(readAll(log), range(0, 20));
      reads = flash.reads;
      assert.deepEqual(readAll(mounted(flash)), range(0, 20));
    }
  });

  it("does not write over a torn record that one read hides", () => {
    const torn = sectors(3);
    appendRecords(mounted(torn), 0, 1);
    torn.storage[HEADER + 12 + 11] = 0;
    for (let read = 0; read < 20; read++) {
      const flash = sectors(3, { storage: torn.storage.slice() });
      flash.misreadAfter(read);
      appendRecords(mounted(flash), 300, 301);
      assert.deepEqual(readAll(mounted(flash)), [0, 300]);
    }
  });

  it("does not erase the newest sector, even if all of mount's reads missed it", () => {
    const flash = sectors(3);
    fill(mounted(flash, OVERWRITE), 4);
    const newest = flash.storage.slice(0, 256);
    flash.storage.fill(0xff, 0, 256);
    const log = mounted(flash, OVERWRITE);
    flash.storage.set(newest);
    unwrap(finish(log));
    assert.deepEqual([log.endPosition, flash.storage.slice(2, 256)], [4 * 256, newest.slice(2)]);
  });

  it("is not fooled by one wrong status while a chip erases", () => {
    const { flash, chip, clock } = openRig();
    unwrap(flash.startErase(0, 4096));
    const { exchange } = chip;
    chip.exchange = (buf, offset, length) => {
      exchange.call(chip, buf, offset, length);
      if (length === 1) return;
      buf.fill(0, offset, offset + length);
      chip.exchange = exchange;
    };
    assert.deepEqual([flash.poll(), finish(flash, clock)], [WouldBlock, undefined]);
  });
});

describe("FlashLog and cells that are lost for good", () => {
  for (const [where, count] of [
    ["the newest sector", 4],
    ["an older one", 12],
  ])
    it(`reports a record head that went blank in ${where}`, () => {
      const flash = sectors(4);
      appendRecords(mounted(flash), 0, count);
      flash.storage.fill(0xff, HEADER + 12, HEADER + 18);
      const log = mounted(flash);
      appendRecords(log, 100, 101);
      const found = readAll(log);
      assert.deepEqual([found[0], found[1], found.at(-1)], [0, LogDamaged, 100]);
    });

  it("resumes at a position behind the damage, and reports that", () => {
    const flash = sectors(4);
    const log = mounted(flash);
    appendRecords(log, 0, 2);
    const position = log.endPosition;
    appendRecords(log, 2, 12);
    flash.storage.fill(0xff, 0, 256);
    const reader = new FlashLogReader(mounted(flash));
    assert.deepEqual([reader.seek(position), reader.next()], [undefined, LogDamaged]);
  });

  it("keeps a sector that something else erased until its loss is consumed", () => {
    const flash = sectors(3);
    fill(mounted(flash), 2);
    flash.storage.fill(0xff, 0, 256);
    const log = mounted(flash);
    const reader = new FlashLogReader(log);
    assert.deepEqual([append(log, record(0)), reader.next()], [LogFull, LogDamaged]);
    assert.deepEqual([log.consume(reader.position), append(log, record(0))], [undefined, 2]);
  });
});

describe("FlashLog and failed calls", () => {
  it("adds nothing to a sector once the label after it may have been stored", () => {
    const flash = sectors(4);
    const log = mounted(flash);
    appendRecords(log, 0, 1);
    unwrap(finish(log));
    let failing = "record";
    intercept(flash, "program", (address, length, perform) => {
      if (failing === "label" && length === 32) perform();
      return failing === "record" || (failing === "label" && length === 32) ? SimulatedFailure : undefined;
    });
    assert.equal(log.append(record(1)), SimulatedFailure);
    failing = "label";
    assert.equal(log.startClear() || finish(log), SimulatedFailure);
    failing = undefined;
    appendRecords(log, 2, 4);
    assert.deepEqual(readAll(mounted(flash)), [2, 3]);
  });

  for (const [what, error, methods] of [
    ["is locked", WriteProtected, ["program", "startErase"]],
    ["fails every program", SimulatedFailure, ["program"]],
  ])
    it(`reports a chip that ${what}, costs one sector's records at most, and then goes on`, () => {
      for (let attempts = 20; attempts < 40; attempts++) {
        const flash = sectors(8);
        const log = mounted(flash, OVERWRITE);
        fill(log, 10);
        let failing = true;
        for (const method of methods) intercept(flash, method, () => (failing ? error : undefined));
        const results = range(0, attempts).map(() => log.append(record(0)));
        assert.ok(
          results.includes(error) && results.every((result) => result === error || result === WouldBlock),
        );
        assert.ok(sum(flash.eraseCounts) <= 4 + attempts / 8, "it erases seldom");
        failing = false;
        // One refusal may be still to report.
        if (append(log, record(0)) !== 2)
          assert.deepEqual([error, append(log, record(0))], [WriteProtected, 2]);
        assert.ok(log.startPosition <= 5 * 256 + HEADER, "one more sector retired at most");
      }
    });

  it("says at once that blank flash is locked", () => {
    const flash = sectors(8);
    intercept(flash, "program", () => WriteProtected);
    assert.equal(mounted(flash).append(record(0)), WriteProtected);
  });

  it("takes its erase's failure to heart, although a reader met it", () => {
    const flash = sectors(3, { tearing: "weak" });
    const log = mounted(flash, OVERWRITE);
    fill(log, 3);
    assert.equal(log.poll(), WouldBlock);
    flash.failAfter(0, "partial");
    assert.equal(new FlashLogReader(log).next(), SimulatedFailure);
    unwrap(finish(log) || log.consume(log.endPosition));
    appendRecords(log, 0, 1);
    flash.decay();
    assert.deepEqual(readAll(log), [0]);
  });
});

describe("FlashLog and power cuts", () => {
  for (const writeSize of [1, 8, 32])
    it(`erases again a sector whose label was cut, and then its erase, with units of ${writeSize}`, () => {
      const flash = new SimNorFlash({ size: 1536, eraseSize: 512, writeSize, tearing: "weak" });
      let log = mounted(flash, OVERWRITE);
      fill(log, 4);
      unwrap(finish(log));
      for (const [steps, work] of [
        [5, () => append(log, record(0))],
        [1, () => finish(log)],
      ]) {
        flash.cutPowerAfter(steps);
        assert.equal(work(), PowerCut);
        flash.restorePower();
        log = mounted(flash, OVERWRITE);
      }
      // However often it starts, it erases once.
      const erases = sum(flash.eraseCounts);
      for (let starts = 0; starts < 3; starts++) unwrap(finish((log = mounted(flash, OVERWRITE))));
      unwrap(log.consume(log.endPosition));
      appendRecords(log, 0, 2);
      flash.decay();
      assert.deepEqual([readAll(mounted(flash)), sum(flash.eraseCounts) - erases], [[0, 1], 1]);
    });

  it("never finds blank flash foreign, however its first record or a format is cut", () => {
    for (const tearing of ["ordered", "scattered", "weak"])
      for (const count of [2, 3])
        for (let seed = 0; seed < 25; seed++) {
          const flash = sectors(count, { tearing, seed, programOnce: true });
          for (let cuts = 0; cuts < 12; cuts++) {
            const log = mounted(flash);
            flash.cutPowerAfter((seed + cuts * seed) % 25);
            assert.equal(seed % 5 ? append(log, record(0)) : log.startFormat() || finish(log), PowerCut);
            flash.restorePower();
          }
          const log = mounted(flash);
          appendRecords(log, 0, 3);
          flash.decay();
          assert.deepEqual(readAll(mounted(flash)), [0, 1, 2]);
        }
  });

  it("still refuses foreign data beside a torn label", () => {
    const flash = sectors(3);
    flash.storage.fill(0x5a, 0, 256).fill(0, 256 + 20, 256 + 24);
    assert.equal(new FlashLog(flash).mount(), LogForeignData);
  });
});

describe("FlashLog on worn flash", () => {
  for (const verify of [false, true]) {
    it(`loses nothing to one bit stuck at 0, and keeps its sector, with verify ${verify}`, () => {
      for (let address = 256; address < 512; address++) {
        const flash = sectors(3, { verify });
        flash.stickBits(address, 1 << (address % 8), 0);
        const log = mounted(flash, OVERWRITE);
        const reader = new FlashLogReader(log);
        for (let number = 0; number < 45; number++) {
          appendRecords(log, number, number + 1);
          assert.deepEqual(drain(reader), [number]);
        }
        assert.equal(log.badSectors, 0);
      }
    });

    it(`passes over bad sectors and counts them, also after a restart or format, with verify ${verify}`, () => {
      const flash = sectors(8, { verify });
      for (const sector of [1, 2, 7]) flash.stickBits(sector * 256 + 100, 0x11, 0);
      let log = mounted(flash, OVERWRITE);
      appendRecords(log, 0, 150);
      const kept = readAll(log);
      assert.deepEqual([log.badSectors, kept], [3, range(kept[0], 150)]);
      assert.ok(kept.length > 24 && Math.max(...flash.eraseCounts) <= 8);
      log = mounted(flash, OVERWRITE);
      assert.deepEqual([log.badSectors, readAll(log)], [3, kept]);
      unwrap(log.startFormat() || finish(log));
      assert.ok(flash.storage.filter((byte) => byte !== 0xff).length <= HEADER + 3);
      appendRecords(log, 0, 20);
      assert.deepEqual(readAll(mounted(flash)), range(0, 20));
    });
  }

  it("makes good a record that a chip with verify finds wrong", () => {
    const { flash, chip, clock } = openRig({}, { verify: true });
    const log = mounted(new FlashRegion(flash, { address: 0, size: 0x2000 }));
    appendRecords(log, 0, 1, clock);
    chip.storage[HEADER + 12 + 10] = 0;
    appendRecords(log, 1, 3, clock);
    assert.deepEqual(readAll(log), [0, 1, 2]);
  });

  it("keeps unconsumed records from the sector behind a bad one, and marks none in it", () => {
    const flash = sectors(4);
    flash.stickBits(256 + 100, 0x11, 0);
    const log = mounted(flash);
    fill(log, 2);
    const reader = new FlashLogReader(log);
    assert.deepEqual([append(log, record(0)), reader.next()], [LogFull, 180]);
    unwrap(log.consume(reader.position));
    assert.equal(flash.storage[256], 0xff);
    const fresh = new FlashLogReader(mounted(flash));
    assert.deepEqual([fresh.next(), fresh.next(), append(log, record(0))], [180, EndOfStream, 2]);
  });

  it("stops erasing when too few good sectors are left, and keeps the newest records", () => {
    const flash = sectors(3);
    for (const sector of [1, 2]) flash.stickBits(sector * 256 + 100, 0x11, 0);
    const log = mounted(flash, OVERWRITE);
    fill(log);
    for (let i = 0; i < 20; i++) assert.equal(append(log, record(0)), VerifyFailed);
    assert.deepEqual([[...flash.eraseCounts], new FlashLogReader(log).next()], [[0, 2, 2], 180]);
  });

  it("refuses to number a sector past 32 bits", () => {
    const flash = sectors(3);
    appendRecords(mounted(flash), 0, 1);
    for (const copy of [2, 34]) for (const index of range(16, 24)) relabel(flash, copy, index, 0xff);
    const log = mounted(flash, OVERWRITE);
    appendRecords(log, 1, 2);
    assert.equal(append(log, new Uint8Array(180)), LogFull);
    assert.deepEqual(readAll(mounted(flash)), [0, 1]);
  });
});

describe("a reader that has not yet read", () => {
  it("is told once of unconsumed records that were overwritten or cleared since it was made", () => {
    for (const lose of [(log) => fill(log, 3), (log) => log.startClear() || finish(log)]) {
      const log = new FlashLog(sectors(3), OVERWRITE);
      const early = new FlashLogReader(log);
      unwrap(log.mount());
      appendRecords(log, 0, 1);
      const [late, rewound] = [new FlashLogReader(log), new FlashLogReader(log)];
      lose(log);
      rewound.rewind();
      const overruns = [early, late, late, rewound, new FlashLogReader(log)].map(
        (reader) => reader.next() === LogOverrun,
      );
      assert.deepEqual(overruns, [true, true, false, false, false]);
    }
  });

  it("is not told of consumed ones, also after a restart", () => {
    const flash = sectors(3);
    const before = mounted(flash);
    appendRecords(before, 0, 1);
    unwrap(before.consume(before.endPosition));
    const log = mounted(flash, OVERWRITE);
    const reader = new FlashLogReader(log);
    fill(log, 2);
    assert.equal(reader.next(), 180);
  });
});
