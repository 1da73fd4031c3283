import { EndOfStream, unwrap, WouldBlock, WriteZero } from "steadyio";
import {
  checkFlashRange,
  FlashAsleep,
  FlashLog,
  FlashLogReader,
  FlashRegion,
  FlashSettings,
  FlashStream,
  FlashTimedOut,
  LogBadPosition,
  LogDamaged,
  LogForeignData,
  LogFull,
  LogOverrun,
  LogRecordTooLong,
  Misaligned,
  OutOfBounds,
  SettingNotFound,
  SettingsDamaged,
  SettingsFull,
  UnknownFlashChip,
  WriteProtected,
} from "steadyio/flash";
import { PowerCut, SimNorFlash } from "steadyio/sim";
import { equal, ok } from "../support/assert.js";
import { allocatesNothing } from "../support/engine.js";
import { basicTable, sfdpOf } from "./sfdp-tables.js";
import { append, erase, finish, rig } from "./support.js";

describe("SpiNor", () => {
  allocatesNothing("opening, unlocking, erasing, programming, reading and sleeping", () => {
    const { flash, chip, clock } = rig({ size: 0x2000 });
    const buf = new Uint8Array(20);
    return () => {
      chip.status = 0x1c;
      unwrap(flash.open());
      ok(flash.jedecId && flash.pageSize && flash.geometrySource && flash.isProtected());
      equal(flash.program(0, buf), WriteProtected);
      unwrap(flash.unlock() || erase(flash, clock, 0, 0x2000));
      equal(flash.program(250, buf), 20);
      equal(flash.read(250, buf), 20);
      equal(flash.read(0x2000, buf), OutOfBounds);
      equal(checkFlashRange(8, 4, 1, 4), Misaligned);
      unwrap(flash.sleep());
      equal(flash.read(0, buf), FlashAsleep);
      unwrap(flash.wake());
      flash.close();
    };
  });

  allocatesNothing("4-byte addresses, verifying and a deadline", () => {
    const sfdp = sfdpOf([basicTable({ density: 0x0fffffff })]);
    const { flash, chip, clock } = rig(
      { size: 0x1000, sfdp, fourByte: "mode" },
      { verify: true, eraseTimeoutMs: 50 },
    );
    const buf = new Uint8Array(4);
    return () => {
      chip.powerCycle();
      unwrap(flash.open());
      equal(flash.program(0x1000000, buf), 4);
      unwrap(flash.startErase(0, 4096));
      chip.busyUntil = Infinity;
      equal(finish(flash, clock), FlashTimedOut);
    };
  });

  allocatesNothing("a chip without SFDP", () => {
    const known = rig({ size: 0x1000, sfdp: false, jedecId: 0xc84014 }).flash;
    const unknown = rig({ size: 0x1000, sfdp: false, jedecId: 0x5a5a5a }).flash;
    return () => equal(known.open() || unknown.open(), UnknownFlashChip);
  });
});

describe("FlashStream on a FlashRegion", () => {
  allocatesNothing("writing, seeking and reading", () => {
    const region = new FlashRegion(new SimNorFlash({ eraseSize: 16, writeSize: 4 }), {
      address: 16,
      size: 16,
    });
    const stream = new FlashStream(region, { autoErase: true });
    const buf = new Uint8Array(10);
    return () => {
      equal(stream.seek(0), 0);
      equal(stream.write(buf), WouldBlock);
      equal(stream.write(buf), 8);
      equal(stream.write(buf, 8), 2);
      unwrap(stream.flush());
      equal(stream.read(buf), 6);
      equal(stream.position, region.size);
      equal(stream.write(buf), WriteZero);
    };
  });
});

describe("FlashLog", () => {
  allocatesNothing("formatting, filling, consuming, wrapping and clearing", () => {
    const flash = new SimNorFlash({ size: 768, eraseSize: 256 });
    const log = new FlashLog(flash);
    const reader = new FlashLogReader(log);
    const bytes = new Uint8Array(150);
    const tooLong = new Uint8Array(200);
    return () => {
      flash.storage.fill(0);
      equal(log.mount(), LogForeignData);
      unwrap(log.startFormat() || finish(log));
      equal(log.append(tooLong, 0, log.maxRecordLength + 1), LogRecordTooLong);
      for (let i = 0; i < 2; i++) equal(append(log, bytes), 150);
      equal(append(log, bytes), LogFull);
      reader.rewind();
      equal(reader.next(), 150);
      unwrap(log.consume(reader.position) || log.consume(log.endPosition));
      equal(reader.seek(log.startPosition + 1), LogBadPosition);
      for (let i = 0; i < 2; i++) equal(append(log, bytes), 150);
      equal(reader.next(), LogOverrun);
      unwrap(log.startClear() || finish(log) || reader.seek(0));
      equal(reader.next(), EndOfStream);
    };
  });

  allocatesNothing("a power cut and damage", () => {
    const flash = new SimNorFlash({ size: 768, eraseSize: 256 });
    const log = new FlashLog(flash);
    const reader = new FlashLogReader(log);
    const bytes = new Uint8Array(10);
    return () => {
      flash.storage.fill(0xff);
      unwrap(log.mount());
      equal(log.append(bytes), 10);
      flash.cutPowerAfter(5);
      equal(log.append(bytes), PowerCut);
      flash.restorePower();
      flash.storage[80] ^= 1;
      unwrap(log.mount());
      reader.rewind();
      equal(reader.next(), LogDamaged);
      equal(append(log, bytes), 10);
      equal(reader.next(), 10);
    };
  });
});

describe("the stores on worn flash", () => {
  allocatesNothing("a log passing over a sector, mending a length and meeting a wrong read", () => {
    const flash = new SimNorFlash({ size: 1024, eraseSize: 256, verify: true });
    const log = new FlashLog(flash);
    const reader = new FlashLogReader(log);
    const bytes = new Uint8Array(150);
    const short = new Uint8Array(60);
    flash.stickBits(256 + 100, 0x03, 0);
    flash.stickBits(512 + 80, 0x01, 1);
    flash.misreadAfter(20, "noise");
    return () => {
      flash.storage.fill(0xff);
      flash.storage[256 + 100] = 0xfc;
      unwrap(log.mount());
      equal(append(log, bytes), 150);
      equal(append(log, short), 60);
      equal(log.badSectors, 1);
      flash.storage[68] ^= 1;
      reader.rewind();
      equal(reader.next(), 150);
      equal(reader.next(), 60);
    };
  });

  allocatesNothing("settings being formatted, changed, moved, listed and damaged", () => {
    const flash = new SimNorFlash({ size: 512, eraseSize: 256 });
    const settings = new FlashSettings(flash, { capacity: 64 });
    const value = new Uint8Array(20);
    return () => {
      flash.storage.fill(0);
      unwrap(settings.startFormat() || finish(settings));
      for (let i = 0; i < 7; i++) {
        value[0] = i;
        while (settings.set(i & 1, value) === WouldBlock);
      }
      equal(settings.set(2, value), SettingsFull);
      while (settings.remove(0) === WouldBlock);
      equal(settings.get(0, value), SettingNotFound);
      equal(settings.get(unwrap(settings.nextKey()), value), 20);
      flash.storage[80] ^= 1;
      flash.storage[256 + 80] ^= 1;
      equal(settings.mount(), SettingsDamaged);
      equal(settings.badSectors, 0);
    };
  });
});
