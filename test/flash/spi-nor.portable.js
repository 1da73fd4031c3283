import { unwrap, WouldBlock } from "steadyio";
import {
  FlashAsleep,
  FlashNotOpen,
  FlashTimedOut,
  InvalidSfdp,
  Misaligned,
  NoFlashChip,
  OutOfBounds,
  SpiNor,
  UnknownFlashChip,
  VerifyFailed,
  WriteProtected,
} from "steadyio/flash";
import { SpiDevice } from "steadyio/hal";
import { SimClock, SimPin, SimSpiBus } from "steadyio/sim";
import { deepEqual, equal, equalBytes, ok, throws } from "../support/assert.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { basicTable, otherTable, sfdpOf } from "./sfdp-tables.js";
import { erase, finish, openRig, rig } from "./support.js";

const DATA = new Uint8Array([1, 2, 3, 4]);

function geometryOf(chipOptions, driverOptions) {
  const flash = openRig(chipOptions, driverOptions).flash;
  return [flash.geometrySource, flash.size, flash.pageSize, flash.eraseSize];
}

describe("SpiNor.open", () => {
  it("is the first bus traffic, and is needed first", () => {
    const { flash, bus } = rig();
    equal(flash.read(0, new Uint8Array(1)), FlashNotOpen);
    equal(flash.program(0, DATA), FlashNotOpen);
    equal(flash.startErase(0, 4096), FlashNotOpen);
    equal(flash.unlock(), FlashNotOpen);
    equal(flash.wake(), FlashNotOpen);
    equal(bus.clockedBytes, 0);
    unwrap(flash.open());
    equal(flash.jedecId, 0xef400f);
    flash.close();
    flash.close();
    equal(flash.program(0, DATA), FlashNotOpen);
  });

  it("takes the geometry from SFDP, else from the ID, else from the options", () => {
    const options = { size: 0x4000, pageSize: 32, eraseTypes: [{ size: 0x2000, opcode: 0xd8 }] };
    deepEqual(geometryOf({ jedecId: 0xc22014, pageSize: 64 }, options), ["sfdp", 0x8000, 64, 4096]);
    deepEqual(geometryOf({ jedecId: 0xc22014, sfdp: false }, options), ["id", 0x100000, 256, 4096]);
    deepEqual(geometryOf({ jedecId: 0x5a5a14, sfdp: false }, options), ["options", 0x4000, 32, 0x2000]);
    deepEqual(geometryOf({}, { size: 0x4000, detect: false }), ["options", 0x4000, 256, 4096]);
  });

  it("knows the makers' other ways to code a size, and chips without a 4 KiB erase", () => {
    equal(geometryOf({ jedecId: 0x20ba20, sfdp: false, fourByte: "latched-mode" })[1], 0x4000000);
    deepEqual(geometryOf({ jedecId: 0xbf2541, sfdp: false }), ["id", 0x200000, 1, 4096]);
    equal(geometryOf({ jedecId: 0x202015, sfdp: false })[3], 0x10000);
  });

  it("does not guess at an unknown chip", () => {
    equal(rig({ jedecId: 0x010215, sfdp: false }).flash.open(), UnknownFlashChip);
  });

  it("passes over damaged tables, and reports them if nothing else tells the geometry", () => {
    const sfdp = sfdpOf([basicTable({ density: 5 })]);
    equal(geometryOf({ sfdp, jedecId: 0xef4014 })[0], "id");
    equal(rig({ sfdp, jedecId: 0x5a5a5a }).flash.open(), InvalidSfdp);
  });

  it("uses only erase types that the sector map allows everywhere", () => {
    const withMap = (bytes) => ({ sfdp: sfdpOf([basicTable(), otherTable(0xff81, bytes)]) });
    equal(geometryOf(withMap([0xff, 0, 1, 0xff, 0xf3, 0xff, 0, 0, 0xf2, 0xff, 0x0e, 0]))[3], 0x10000);
    const detection = [0xfd, 0x65, 0xff, 0x08, 0x02, 0, 0, 0];
    const hybrid = [0xff, 0, 1, 0xff, 0xf1, 0x7f, 0, 0, 0xf2, 0x7f, 0x0f, 0];
    equal(rig(withMap(detection.concat(hybrid))).flash.open(), UnknownFlashChip);
  });

  it("reports a missing chip at once, whichever way the line floats", () => {
    [0x00, 0xff].forEach((idleByte) => {
      const clock = new SimClock();
      const flash = new SpiNor(new SpiDevice(new SimSpiBus(clock, { idleByte }), new SimPin(1)), clock);
      equal(flash.open(), NoFlashChip);
      ok(clock.now() < 1);
    });
    ok(NoFlashChip.message.indexOf("wiring") >= 0);
  });

  it("wakes a chip from deep power-down", () => {
    const { flash, chip } = rig();
    chip.asleep = true;
    equal(flash.open(), undefined);
    equal(flash.size, 0x8000);
  });

  it("waits for an erase that is still running, up to its deadline", () => {
    const { flash, chip, clock } = rig({}, { openTimeoutMs: 20 });
    chip.busyUntil = 30;
    equal(flash.open(), FlashTimedOut);
    ok(clock.now() >= 20 && clock.now() < 23);
    equal(flash.open(), undefined);
  });

  it("writes neither status nor content", () => {
    const { flash, chip } = rig();
    chip.status = 0x9c;
    unwrap(flash.open());
    deepEqual([chip.status, chip.statusWrites, chip.programs, chip.erases], [0x9c, 0, 0, 0]);
  });

  it("throws on options that cannot be right", () => {
    throws(() => rig({}, { size: 5000 }), "size");
    throws(() => rig({}, { detect: false }), "size");
    throws(() => rig({}, { pageSize: 100 }), "pageSize");
    throws(() => rig({}, { eraseTypes: [] }), "eraseTypes");
    throws(() => rig({}, { eraseTimeoutMs: Infinity }), "eraseTimeoutMs");
  });
});

describe("SpiNor", () => {
  it("programs across page ends, and reads back", () => {
    [256, 128].forEach((pageSize) => {
      const { flash, chip } = openRig({ pageSize });
      const bytes = randomBytes(seeded(1), 310);
      equal(flash.program(250, bytes, 10, 300), 300);
      equal(chip.programs, pageSize === 256 ? 3 : 4);
      const back = new Uint8Array(303);
      equal(flash.read(249, back, 1), 302);
      equalBytes(back.subarray(2, 302), bytes.subarray(10));
      deepEqual([back[0], back[1], back[302]], [0, 0xff, 0xff]);
    });
  });

  it("changes nothing on a bounds or alignment error", () => {
    const { flash, bus } = openRig();
    const before = bus.clockedBytes;
    equal(flash.program(0x7ffd, DATA), OutOfBounds);
    equal(flash.read(0x8000, new Uint8Array(1)), OutOfBounds);
    equal(flash.startErase(0x7000, 0x2000), OutOfBounds);
    equal(flash.startErase(0x800, 0x1000), Misaligned);
    equal(flash.startErase(0, 0x1800), Misaligned);
    equal(flash.program(0x8000, DATA, 0, 0), 0);
    equal(flash.startErase(0, 0), undefined);
    throws(() => flash.program(-1, DATA));
    throws(() => flash.program(0, DATA, 2, 3));
    equal(bus.clockedBytes, before);
  });

  it("erases by start and poll, and blocks other calls meanwhile", () => {
    const { flash, chip, clock } = openRig();
    chip.storage.fill(0);
    const before = clock.now();
    equal(flash.startErase(0x1000, 0x2000), undefined);
    equal(flash.poll(), WouldBlock);
    equal(flash.read(0, new Uint8Array(1)), WouldBlock);
    equal(flash.program(0, DATA), WouldBlock);
    equal(flash.startErase(0, 0x1000), WouldBlock);
    equal(flash.sleep(), WouldBlock);
    equal(flash.open(), WouldBlock);
    ok(clock.now() - before < 0.1);
    equal(finish(flash, clock), undefined);
    deepEqual(
      [chip.storage[0xfff], chip.storage[0x1000], chip.storage[0x2fff], chip.storage[0x3000]],
      [0, 255, 255, 0],
    );
  });

  it("gives up on a hung chip at the deadline, and never passes its noise on as data", () => {
    const { flash, chip, clock } = openRig({ programMs: 1e6 }, { programTimeoutMs: 1, eraseTimeoutMs: 100 });
    equal(flash.program(0, DATA), FlashTimedOut);
    ok(clock.now() < 2);
    equal(flash.read(0, new Uint8Array(4)), FlashTimedOut);
    chip.busyUntil = 0;
    unwrap(flash.startErase(0, 4096));
    chip.busyUntil = Infinity;
    equal(finish(flash, clock), FlashTimedOut);
    ok(clock.now() >= 100 && clock.now() < 120);
    equal(flash.read(0, new Uint8Array(4)), FlashTimedOut);
    chip.busyUntil = 0;
    equal(flash.read(0, new Uint8Array(4)), 4);
  });

  it("does not blame the chip for a late poll", () => {
    const { flash, clock } = openRig();
    unwrap(flash.startErase(0, 4096));
    clock.delay(60000);
    equal(flash.poll(), undefined);
  });

  it("reports a chip that stops answering", () => {
    const { flash, chip } = openRig();
    chip.asleep = true;
    equal(flash.program(0, DATA), NoFlashChip);
    equal(flash.startErase(0, 4096), NoFlashChip);
  });

  it("sleeps and wakes", () => {
    const { flash, chip } = openRig();
    unwrap(flash.sleep() || flash.sleep());
    ok(chip.asleep);
    equal(flash.read(0, new Uint8Array(1)), FlashAsleep);
    unwrap(flash.wake() || flash.wake());
    equal(flash.program(0, DATA), 4);
  });

  it("lets bytes be programmed over others, unless it verifies", () => {
    [undefined, true].forEach((verify) => {
      const { flash, chip } = openRig({ programMs: 0 }, { verify });
      chip.storage[2] = 0xf1;
      equal(flash.program(0, DATA), verify ? VerifyFailed : 4);
      equal(chip.storage[2], 1);
    });
  });

  it("finds a bit that an erase left behind, if it verifies", () => {
    const { flash, chip, clock } = openRig({}, { verify: true });
    unwrap(flash.startErase(0, 4096));
    chip.storage[4095] = 0xfe;
    equal(finish(flash, clock), VerifyFailed);
  });
});

describe("SpiNor on a protected chip", () => {
  [false, true].forEach((refusesSilently) => {
    it("reports a " + (refusesSilently ? "silent" : "plain") + " refusal, and writes elsewhere", () => {
      const { flash, chip, clock } = openRig({ refusesSilently });
      chip.status = 6 << 2;
      equal(flash.isProtected(), true);
      equal(flash.program(0x4000, DATA), WriteProtected);
      equal(erase(flash, clock, 0x4000, 0x1000), WriteProtected);
      equal(erase(flash, clock, 0x3000, 0x2000), WriteProtected);
      equal(flash.program(0x3000, DATA), 4);
      equal(chip.statusWrites, 0);
    });

    it("unlocks an SST26 that refuses " + (refusesSilently ? "silently" : "plainly"), () => {
      const { flash, chip, clock } = openRig({ sst26: true, refusesSilently });
      equal(flash.program(0, DATA), WriteProtected);
      equal(erase(flash, clock, 0, 0x1000), WriteProtected);
      unwrap(flash.unlock());
      equal(flash.program(0, DATA), 4);
      chip.powerCycle();
      equal(flash.program(4, DATA), WriteProtected);
    });
  });

  it("unlocks without touching quad enable, and only if there is a lock", () => {
    const { flash, chip } = openRig();
    chip.status2 = 0x42;
    equal(flash.program(0, DATA), WriteProtected);
    unwrap(flash.unlock() || flash.unlock());
    deepEqual([flash.isProtected(), chip.status2, chip.statusWrites], [false, 0x02, 1]);
    const macronix = openRig({ jedecId: 0xc22014 });
    macronix.chip.status = 0x7c;
    unwrap(macronix.flash.unlock());
    equal(macronix.chip.status, 0x40);
  });

  it("reports a status register that the WP pin locks", () => {
    const { flash, chip } = openRig();
    chip.status = 0x9c;
    chip.writeProtectPin = true;
    equal(flash.unlock(), WriteProtected);
    chip.writeProtectPin = false;
    equal(flash.unlock(), undefined);
  });
});

// The chip's storage is smaller than its table says, so that these run on every engine.
describe("SpiNor past 16 MiB", () => {
  const claiming = (fields) => sfdpOf([basicTable(Object.assign({ density: 0x0fffffff }, fields))]);

  it("uses 4-byte mode, also after the chip has lost it, and ends it at close", () => {
    const { flash, chip } = openRig({ sfdp: claiming({ addressBytes: 1 }), fourByte: "latched-mode" });
    chip.powerCycle();
    equal(flash.program(0x1000010, DATA), 4);
    equalBytes(chip.storage.subarray(0x10, 0x14), DATA);
    flash.close();
    equal(chip.fourByteMode, false);
  });

  it("ends a 4-byte mode that a small chip was left in", () => {
    [0xef4014, 0x9d6014].forEach((jedecId) => {
      const { flash, chip } = rig({ fourByte: "mode", jedecId });
      chip.fourByteMode = true;
      unwrap(flash.open());
      unwrap(flash.program(0x10, DATA));
      equalBytes(chip.storage.subarray(0x10, 0x14), DATA);
    });
  });

  it("stops at 16 MiB where nothing shows that the chip can go further", () => {
    equal(geometryOf({ sfdp: claiming(), fourByte: "none" })[1], 0x1000000);
    equal(geometryOf({ sfdp: claiming(), fourByte: "mode", jedecId: 0x5a5a19 })[1], 0x1000000);
    equal(geometryOf({ sfdp: claiming({ addressBytes: 1, waysIn: 0x04 }), fourByte: "none" })[1], 0x1000000);
    equal(openRig({ sfdp: claiming(), fourByte: "none" }).flash.program(0xfffffe, DATA), OutOfBounds);
  });
});
