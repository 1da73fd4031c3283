// Each stated limit of the log and the settings, from both sides.
import assert from "node:assert/strict";
import { unwrap, WouldBlock } from "steadyio";
import {
  FlashLog,
  FlashLogReader,
  FlashSettings,
  LogDoesNotFit,
  LogForeignData,
  LogFull,
  LogWrongGeometry,
  SettingNotFound,
  SettingsFull,
  SettingsNotMounted,
  VerifyFailed,
} from "steadyio/flash";
import { SimNorFlash, SimulatedFailure } from "steadyio/sim";
import { seeded } from "../support/bytes.js";
import { append, appendRecords, finish, mounted, range, readAll, relabel, settled } from "./support.js";

const MIB = 0x100000;
const HEADER = 66;
/** The longest record in a sector of 256 bytes. */
const WHOLE = new Uint8Array(180);
const sectors = (count, options) => new SimNorFlash({ size: count * 256, eraseSize: 256, ...options });

function spoil(flash, sector) {
  flash.stickBits(sector * 256 + 100, 0x11, 0);
}

describe("FlashLog's limits", () => {
  it("allow sectors from one byte of payload to 1 MiB", () => {
    const mount = (eraseSize, options) =>
      new FlashLog(new SimNorFlash({ size: 2 * eraseSize, eraseSize }), options).mount();
    assert.deepEqual(
      [mount(76, { sectorSize: 76 }), mount(77, { sectorSize: 77 }), mount(MIB), mount(MIB + 1)],
      [LogDoesNotFit, undefined, undefined, LogDoesNotFit],
    );
    assert.throws(() => mount(256, { sectorSize: MIB + 256 }), /sectorSize/);
  });

  it("let a record fill the last byte of a full log, also after a restart", () => {
    const flash = sectors(2);
    appendRecords(mounted(flash), 0, 1);
    assert.deepEqual([mounted(flash).append(WHOLE, 11), mounted(flash).append(WHOLE, 12)], [LogFull, 168]);
  });

  it("allow the last sector number of 32 bits", () => {
    const flash = sectors(2);
    unwrap(append(mounted(flash), WHOLE));
    for (const copy of [2, 34])
      for (const at of range(16, 24)) relabel(flash, copy, at, at % 4 ? 0xff : 0xfe);
    const log = mounted(flash, { whenFull: "overwrite" });
    assert.deepEqual([append(log, WHOLE), append(log, WHOLE), log.endPosition], [180, LogFull, 2 ** 40]);
  });

  it("allow 255 bad sectors in a row, and lose nothing to one more", () => {
    for (const [bad, expected] of [
      [255, [2, [0, 0]]],
      [256, [VerifyFailed, [0]]],
    ]) {
      const flash = sectors(260);
      for (const sector of range(1, 1 + bad)) spoil(flash, sector);
      const log = mounted(flash);
      appendRecords(log, 0, 1);
      // A byte behind the records ends their sector.
      flash.storage[255] = 0;
      assert.deepEqual([append(mounted(flash), Uint8Array.of(0, 0)), readAll(mounted(flash))], expected);
    }
  });

  it("end the search for a first good sector", () => {
    const flash = sectors(3);
    for (const sector of range(0, 3)) spoil(flash, sector);
    assert.equal(append(mounted(flash), WHOLE), VerifyFailed);
    assert.deepEqual([...flash.eraseCounts], [4, 2, 2]);
  });

  it("take seven zero bits in an unused sector for wear, and eight for data to leave alone", () => {
    for (const at of [256 + 3, 256 + 100])
      for (const [byte, expected] of [
        [0x80, 180],
        [0x00, LogForeignData],
      ]) {
        const flash = sectors(3);
        const log = mounted(flash);
        unwrap(append(log, WHOLE));
        flash.storage[at] = byte;
        assert.deepEqual([append(log, WHOLE), flash.eraseCounts[1]], [expected, byte ? 1 : 0]);
      }
  });

  it("let mount find other data in the first sector, or in a header beyond the spare", () => {
    const blank = sectors(4);
    blank.storage[200] = 0;
    const used = sectors(4);
    appendRecords(mounted(used), 0, 1);
    used.storage.fill(0, 2 * 256, 2 * 256 + HEADER);
    for (const flash of [blank, used]) assert.equal(new FlashLog(flash).mount(), LogForeignData);
  });

  it("end the reads of cells that never read the same", () => {
    const flash = sectors(3);
    for (const read of range(0, 200)) flash.misreadAfter(read, "noise");
    assert.equal(new FlashLog(flash).mount(), LogForeignData);
    assert.ok(flash.reads < 100);
  });

  it("let a clear try worn sectors again", () => {
    const flash = sectors(2);
    const log = mounted(flash, { whenFull: "overwrite" });
    unwrap(append(log, WHOLE));
    flash.program = () => VerifyFailed;
    assert.equal(append(log, WHOLE), VerifyFailed);
    delete flash.program;
    assert.deepEqual([append(log, WHOLE), log.startClear() || finish(log)], [VerifyFailed, undefined]);
    assert.equal(append(log, WHOLE), 180);
  });

  it("refuse a log of another write size, or with its sectors out of place, until it is formatted", () => {
    for (const change of [
      (flash) => [2, 34].forEach((copy) => relabel(flash, copy, 6, 2)),
      (flash) => [2, 34].forEach((copy) => relabel(flash, copy, 9, 2)),
      (flash) => flash.storage.copyWithin(256, 0, 256).fill(0xff, 0, 256),
    ]) {
      const flash = sectors(3);
      appendRecords(mounted(flash), 0, 1);
      change(flash);
      const log = new FlashLog(flash);
      assert.deepEqual([log.mount(), log.startFormat() || finish(log)], [LogWrongGeometry, undefined]);
      assert.deepEqual(readAll(mounted(flash)), []);
    }
  });
});

describe("FlashLog's format", () => {
  const SECRET = 0xa5;

  function filled() {
    const flash = new SimNorFlash({ size: 4 * 256, eraseSize: 64 });
    const log = mounted(flash, { whenFull: "overwrite" });
    for (let i = 0; i < 6; i++) unwrap(append(log, WHOLE.slice().fill(SECRET)));
    return { flash, log, isErased: () => !Buffer.from(flash.storage).includes(Buffer.alloc(8, SECRET)) };
  }

  it("erases every block of every sector, whatever else is asked meanwhile", () => {
    for (const ask of ["startClear", "startFormat", "mount"]) {
      const { flash, log, isErased } = filled();
      unwrap(log.startClear() || log.startFormat());
      unwrap(settled(() => (ask === "mount" ? log.mount() : log[ask]() || log.poll())));
      appendRecords(log, 0, 2);
      assert.deepEqual([isErased(), readAll(mounted(flash))], [true, [0, 1]], ask);
    }
  });

  it("does not report success if a block was left out", () => {
    for (let call = 0, done = false; !done; call++) {
      const { flash, log, isErased } = filled();
      unwrap(log.startFormat());
      flash.failAfter(call);
      const result = finish(log);
      done = result !== SimulatedFailure;
      if (done) assert.deepEqual([result, isErased()], [undefined, true]);
    }
  });

  it("leaves a reader nothing of the records, from the moment it starts", () => {
    const log = mounted(sectors(3));
    appendRecords(log, 0, 3);
    const reader = new FlashLogReader(log);
    unwrap(reader.next());
    unwrap(log.startFormat());
    assert.equal(reader.next(), WouldBlock);
  });
});

describe("FlashSettings' limits", () => {
  function open(flash, options) {
    const settings = new FlashSettings(flash, options);
    unwrap(settings.mount());
    return settings;
  }

  const set = (settings, key, length, byte = key) =>
    settled(() => settings.set(key, new Uint8Array(1 + length).fill(byte), 1));

  function valueOf(settings, key) {
    const value = new Uint8Array(256);
    return [...value.subarray(0, unwrap(settings.get(key, value)))];
  }

  it("let values grow to the last byte of the capacity", () => {
    const settings = open(sectors(2), { capacity: 20 });
    assert.deepEqual(
      [
        set(settings, 1, 4),
        set(settings, 2, 4),
        set(settings, 2, 9),
        set(settings, 2, 8),
        set(settings, 3, 0),
      ],
      [4, 4, SettingsFull, 8, SettingsFull],
    );
  });

  it("accept exactly what one sector holds with the longest value once more, which can then be changed", () => {
    for (const [seed, longest] of [
      [1, 2],
      [2, 12],
      [3, 60],
    ]) {
      const random = seeded(seed);
      const flash = sectors(2);
      const settings = open(flash);
      const stored = new Map();
      for (let turn = 0; turn < 300; turn++) {
        const [key, length] = [random(16), random(longest)];
        if (!random(5)) {
          unwrap(settled(() => settings.remove(key)));
          stored.delete(key);
          continue;
        }
        const value = Array(length).fill(turn & 0xff);
        const slots = [...new Map(stored).set(key, value).values()].map((bytes) => 14 + bytes.length);
        const fits = slots.reduce((sum, slot) => sum + slot, Math.max(...slots)) <= 256 - HEADER;
        assert.equal(set(settings, key, length, turn), fits ? length : SettingsFull, `turn ${turn}`);
        if (fits) stored.set(key, value);
      }
      const restarted = open(flash);
      for (const [key, value] of stored) assert.deepEqual(valueOf(restarted, key), value);
    }
  });

  it("keep every value of a full store whose next sector has a bit that will not program", () => {
    for (let at = HEADER; at < 256; at += 5) {
      const flash = sectors(3);
      flash.stickBits(256 + at, 0x80, 1);
      const settings = open(flash);
      for (const key of range(0, 4)) unwrap(set(settings, key, 24));
      for (const byte of [10, 11]) {
        assert.equal(set(settings, 0, 24, byte), 24);
        const restarted = open(flash);
        for (const key of range(0, 4)) assert.deepEqual(valueOf(restarted, key), Array(24).fill(key || byte));
      }
    }
  });

  it("do not pass off a store that is not loaded as an empty or an old one", () => {
    const settings = new FlashSettings(sectors(2));
    const buf = new Uint8Array(1);
    assert.deepEqual([settings.get(1, buf), settings.nextKey()], [SettingsNotMounted, SettingsNotMounted]);
    unwrap(settings.mount());
    unwrap(set(settings, 1, 1));
    unwrap(settings.startFormat());
    assert.deepEqual(
      [settings.get(1, buf), settled(() => settings.get(1, buf))],
      [WouldBlock, SettingNotFound],
    );
  });
});
