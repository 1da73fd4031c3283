import { EndOfStream, unwrap, WouldBlock } from "steadyio";
import {
  FlashLog,
  FlashLogReader,
  FlashRegion,
  LogBadPosition,
  LogDamaged,
  LogDoesNotFit,
  LogForeignData,
  LogFull,
  LogMarkDamaged,
  LogNotMounted,
  LogOverrun,
  LogRecordTooLong,
  LogWrongGeometry,
  VerifyFailed,
} from "steadyio/flash";
import { PowerCut, SimNorFlash } from "steadyio/sim";
import { deepEqual, equal, equalBytes, ok, throws } from "../support/assert.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { engine } from "../support/engine.js";
import { proveCut, workloadSteps } from "./power-cut.js";
import { append, appendRecords, drain, finish, mounted, range, readAll, record } from "./support.js";

const OVERWRITE = { whenFull: "overwrite" };
/** With a write size of 1, the first record lies here. */
const HEADER = 66;

function smallFlash(options) {
  return new SimNorFlash(Object.assign({ size: 1024, eraseSize: 256, programOnce: true }, options));
}

/** Appends records that fill a sector each. */
function fillSectors(log, count) {
  for (let i = 0; i < count; i++) unwrap(append(log, new Uint8Array(log.maxRecordLength)));
}

function skip(reader, count) {
  for (let i = 0; i < count; i++) unwrap(reader.next());
  return reader;
}

describe("FlashLog", () => {
  it("is empty on blank flash, and needs mounting first", () => {
    const flash = smallFlash();
    const log = new FlashLog(flash);
    equal(log.append(record(0)), LogNotMounted);
    equal(new FlashLogReader(log).next(), LogNotMounted);
    equal(log.poll(), LogNotMounted);
    equal(log.startClear(), LogNotMounted);
    unwrap(log.mount());
    deepEqual(readAll(log), []);
    equal(flash.steps, 0);
    equal(log.append(record(0)), 2);
  });

  it("keeps records in order across sectors and mounts, whatever the write and erase sizes", () => {
    [
      { writeSize: 1, eraseSize: 1 },
      { writeSize: 8, eraseSize: 64 },
      { writeSize: 6, eraseSize: 264, size: 1584 },
      { writeSize: 256, eraseSize: 2048, size: 20480 },
    ].forEach((options) => {
      const flash = smallFlash(options);
      const half = engine === "espruino" ? 2 : 5;
      appendRecords(mounted(flash), 0, half);
      appendRecords(mounted(flash), half, 2 * half);
      deepEqual(readAll(mounted(flash)), range(0, 2 * half));
    });
  });

  it("takes records from empty to maxRecordLength, from any range", () => {
    const log = mounted(smallFlash({ size: 3072, eraseSize: 1024, writeSize: 4 }));
    equal(log.maxRecordLength, 1024 - 72 - 16);
    const bytes = randomBytes(seeded(1), 1000);
    equal(log.append(bytes, 0, 937), LogRecordTooLong);
    equal(log.append(bytes, 3, 936), 936);
    equal(append(log, new Uint8Array(0)), 0);
    throws(() => log.append(bytes, 999, 2));
    const reader = new FlashLogReader(log, { maxLength: 936 });
    equal(reader.next(), 936);
    equalBytes(reader.frame, bytes.subarray(3, 939));
    equal(reader.next(), 0);
    const short = new FlashLogReader(log);
    deepEqual([short.next(), short.next(), short.next()], [LogRecordTooLong, 0, EndOfStream]);
  });

  it("lets a reader follow the appends", () => {
    const log = mounted(smallFlash());
    const reader = new FlashLogReader(log);
    for (let number = 0; number < 10; number++) {
      equal(reader.next(), EndOfStream);
      appendRecords(log, number, number + 1);
      deepEqual(drain(reader), [number]);
    }
  });

  it("refuses when full, until the oldest sector is consumed", () => {
    const flash = smallFlash();
    let log = mounted(flash);
    appendRecords(log, 0, 2);
    fillSectors(log, 2);
    equal(append(log, record(2)), LogFull);
    const reader = skip(new FlashLogReader(log), 1);
    unwrap(log.consume(reader.position));
    equal(append(log, record(2)), LogFull);
    unwrap(log.consume(skip(reader, 1).position));
    log = mounted(flash);
    equal(append(log, record(2)), 16);
  });

  it("overwrites the oldest sector if asked to, and wears all evenly, however often it is mounted", () => {
    const flash = smallFlash();
    const laps = engine === "espruino" ? 1 : 3;
    for (let sector = 0; sector < (laps + 1) * 4 - 1; sector++) {
      fillSectors(mounted(flash, OVERWRITE), 1);
      unwrap(finish(mounted(flash)) || finish(mounted(flash)));
    }
    equalBytes(flash.eraseCounts, [laps, laps, laps, laps]);
    const reader = skip(new FlashLogReader(mounted(flash)), 3);
    equal(reader.next(), EndOfStream);
  });

  it("gives WouldBlock during an erase, unless poll has erased ahead", () => {
    const log = mounted(smallFlash(), OVERWRITE);
    fillSectors(log, 4);
    const end = log.endPosition;
    equal(log.append(record(0)), WouldBlock);
    equal(new FlashLogReader(log).next(), WouldBlock);
    equal(log.endPosition, end);
    fillSectors(log, 1);
    equal(finish(log), undefined);
    equal(log.append(record(0)), 2);
  });

  it("keeps consumed marks across mounts, and can still seek to consumed records", () => {
    const flash = smallFlash();
    const log = mounted(flash);
    appendRecords(log, 0, 14);
    const reader = skip(new FlashLogReader(log), 11);
    const before = flash.steps;
    unwrap(log.consume(reader.position) || log.consume(log.startPosition));
    equal(flash.steps - before, 2);
    deepEqual(readAll(mounted(flash)), range(11, 14));
    unwrap(reader.seek(log.startPosition));
    equal(drain(reader).length, 14);
    unwrap(log.consume(log.endPosition));
    reader.rewind();
    deepEqual(drain(reader), []);
    deepEqual(readAll(mounted(flash)), []);
  });

  it("keeps the mark of a record that ends its sector", () => {
    const flash = smallFlash();
    const log = mounted(flash);
    fillSectors(log, 1);
    unwrap(log.consume(log.endPosition));
    equal(new FlashLogReader(mounted(flash)).next(), EndOfStream);
  });

  it("does not program a spoilt mark again on flash with wide units, and says so", () => {
    const flash = smallFlash({ writeSize: 4 });
    const log = mounted(flash);
    appendRecords(log, 0, 2);
    flash.storage[72] = 0xfe;
    equal(log.consume(skip(new FlashLogReader(log), 1).position), LogMarkDamaged);
    deepEqual([readAll(log), readAll(mounted(flash))], [[1], [0, 1]]);
  });

  it("resumes at a saved position after a restart, and refuses numbers that are none", () => {
    const flash = smallFlash();
    const log = mounted(flash);
    appendRecords(log, 0, 4);
    const saved = skip(new FlashLogReader(log), 2).position;
    const reader = new FlashLogReader(mounted(flash));
    unwrap(reader.seek(saved));
    [saved + 1, 5, log.endPosition + 1].forEach((position) => equal(reader.seek(position), LogBadPosition));
    equal(log.consume(saved + 1), LogBadPosition);
    throws(() => reader.seek(-1));
    deepEqual(drain(reader), [2, 3]);
  });

  it("tells a reader once that records retired under it, unless it had read them all", () => {
    const log = mounted(smallFlash(), OVERWRITE);
    appendRecords(log, 0, 2);
    const behind = skip(new FlashLogReader(log), 1);
    const done = skip(new FlashLogReader(log), 2);
    fillSectors(log, 3);
    deepEqual([behind.next(), behind.next(), done.next()], [LogOverrun, 180, 180]);
  });

  it("clears with no more than one erase, and lets old positions go stale", () => {
    const flash = smallFlash();
    const log = mounted(flash);
    appendRecords(log, 0, 3);
    const reader = skip(new FlashLogReader(log), 1);
    unwrap(log.startClear() || finish(log));
    deepEqual(readAll(mounted(flash)), []);
    appendRecords(log, 3, 4);
    deepEqual(drain(reader), [LogOverrun, 3]);
    equalBytes(flash.eraseCounts, [0, 0, 0, 0]);
  });

  it("formats every sector, and lets old positions go stale", () => {
    const flash = smallFlash();
    const log = mounted(flash);
    appendRecords(log, 0, 3);
    const reader = skip(new FlashLogReader(log), 1);
    unwrap(log.startFormat());
    equal(log.append(record(3)), WouldBlock);
    unwrap(finish(log));
    ok(flash.storage.every((byte, at) => byte === 0xff || (at >= 256 && at < 256 + HEADER)));
    appendRecords(log, 3, 4);
    deepEqual(drain(reader), [LogOverrun, 3]);
  });

  it("refuses foreign data wherever it lies, and erases it only when asked", () => {
    [0, 200, 256 + 200, 768 + 5].forEach((address) => {
      const flash = smallFlash();
      flash.storage.set([0x12, 0x34, 0x56], address);
      const log = new FlashLog(flash, OVERWRITE);
      let result = log.mount();
      for (let i = 0; i < 4 && typeof result !== "object"; i++) result = append(log, new Uint8Array(180));
      equal(result, LogForeignData, "at " + address);
      equalBytes(flash.eraseCounts, [0, 0, 0, 0]);
      unwrap(log.startFormat() || finish(log));
      fillSectors(log, 5);
    });
  });

  it("refuses a log that another program has written over", () => {
    const flash = smallFlash();
    fillSectors(mounted(flash, OVERWRITE), 8);
    flash.storage.fill(0x5a, 0, 768);
    equal(new FlashLog(flash).mount(), LogForeignData);
  });

  it("formats foreign data that lies next to a log's newest sector", () => {
    const flash = smallFlash();
    const log = mounted(flash);
    appendRecords(log, 0, 1);
    flash.storage[400] = 0;
    unwrap(log.startFormat() || finish(log));
    equal(flash.storage[400], 0xff);
  });

  it("refuses a log that was made for another region or sector size", () => {
    const flash = smallFlash();
    appendRecords(mounted(flash), 0, 1);
    equal(new FlashLog(flash, { sectorSize: 512 }).mount(), LogWrongGeometry);
    equal(new FlashLog(new FlashRegion(flash, { address: 0, size: 768 })).mount(), LogWrongGeometry);
    equal(new FlashLog(smallFlash({ storage: flash.storage, writeSize: 4 })).mount().kind, "InvalidData");
  });

  it("refuses flash and options that cannot hold a log", () => {
    equal(new FlashLog(smallFlash({ size: 256 })).mount(), LogDoesNotFit);
    equal(new FlashLog(smallFlash(), { sectorSize: 384 }).mount(), LogDoesNotFit);
    equal(new FlashLog(smallFlash({ eraseSize: 64 }), { sectorSize: 64 }).startFormat(), LogDoesNotFit);
    throws(() => new FlashLog(smallFlash(), { whenFull: "wrap" }), "whenFull");
    throws(() => new FlashLogReader(mounted(smallFlash()), { maxLength: 0 }), "maxLength");
  });

  it("reads no more than the headers and one sector to mount", () => {
    const flash = smallFlash();
    appendRecords(mounted(flash), 0, 12);
    flash.bytesRead = 0;
    mounted(flash);
    ok(flash.bytesRead <= 4 * HEADER + 256, flash.bytesRead + " bytes");
  });

  it("loses one record to a damaged payload, none to one bit of a length, and the rest of the sector to two", () => {
    const flash = smallFlash();
    const log = mounted(flash);
    appendRecords(log, 0, 3);
    flash.storage[HEADER + 10] ^= 4;
    deepEqual(readAll(log), [LogDamaged, 1, 2]);
    flash.storage[HEADER + 12 + 2] ^= 4;
    deepEqual(readAll(log), [LogDamaged, 1, 2]);
    flash.storage[HEADER + 12 + 2] ^= 1;
    deepEqual(readAll(log), [LogDamaged, LogDamaged]);
    appendRecords(log, 3, 4);
    deepEqual(readAll(mounted(flash)), [LogDamaged, LogDamaged, 3]);
  });

  it("reports a sector that something else erased", () => {
    const flash = smallFlash();
    fillSectors(mounted(flash), 3);
    flash.storage.fill(0xff, 256, 512);
    const reader = new FlashLogReader(mounted(flash));
    deepEqual([reader.next(), reader.next(), reader.next()], [180, LogDamaged, 180]);
  });

  it("keeps a record whose commit mark fades, once others follow it", () => {
    const flash = smallFlash();
    appendRecords(mounted(flash), 0, 3);
    flash.storage[HEADER + 12 + 1] = 0xff;
    deepEqual(readAll(mounted(flash)), [0, 1, 2]);
  });

  it("carries on after a failed program, without a new mount", () => {
    const flash = smallFlash();
    const log = mounted(flash);
    appendRecords(log, 0, 1);
    flash.cutPowerAfter(6);
    equal(log.append(record(1)), PowerCut);
    flash.restorePower();
    appendRecords(log, 2, 3);
    deepEqual(readAll(log), [0, 2]);
  });

  it("reports an erase that did not work", () => {
    const flash = smallFlash();
    const log = mounted(flash, OVERWRITE);
    fillSectors(log, 4);
    Object.defineProperty(flash, "startErase", { value: () => undefined });
    equal(append(log, record(0)), VerifyFailed);
  });

  it("shares a chip with another log, whose erase it waits for", () => {
    const flash = smallFlash();
    const first = mounted(new FlashRegion(flash, { address: 0, size: 512 }), OVERWRITE);
    const second = mounted(new FlashRegion(flash, { address: 512 }));
    fillSectors(first, 2);
    equal(first.poll(), WouldBlock);
    equal(second.append(record(0)), WouldBlock);
    appendRecords(second, 0, 1);
    appendRecords(first, 1, 2);
    deepEqual([readAll(first), readAll(second)], [[1], [0]]);
  });

  it("survives a sample of the power cuts that Node tries in full", () => {
    const setup = { writeSize: 4, eraseSize: 64, sectorSize: 192, size: 576, whenFull: "refuse" };
    const steps = engine === "espruino" ? 400 : workloadSteps(setup);
    for (let step = 130; step < steps; step += engine === "espruino" ? 300 : 61)
      proveCut(setup, step, [step % 50]);
  });
});
