// What stores give when they are damaged already, and that one failed call or wrong read does not change it.
import assert from "node:assert/strict";
import { EndOfStream, isError, unwrap, WouldBlock } from "steadyio";
import {
  FlashLog,
  FlashLogReader,
  FlashSettings,
  LogDamaged,
  LogForeignData,
  LogOverrun,
  SettingNotFound,
  SettingsDamaged,
} from "steadyio/flash";
import { SimNorFlash, SimulatedFailure } from "steadyio/sim";
import { equalBytes } from "../support/assert.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { append, appendRecords, mounted, range, readAll, settled } from "./support.js";

const HEADER = 66;
/** Where record 1 lies, and its length. */
const SECOND = HEADER + 12;
const LENGTH = SECOND + 2;
const sectors = (count, options) => new SimNorFlash({ size: count * 256, eraseSize: 256, ...options });

/** Runs `story` once for each of its calls, with that one failing. Each failure must be told, and change no outcome. */
function assertEachFailureIsTold(image, story) {
  let expected;
  for (let call = -1, calls = 0; call < calls; call++) {
    const flash = new SimNorFlash({ storage: image.storage.slice(), eraseSize: image.eraseSize });
    if (call >= 0) flash.failAfter(call);
    let told = 0;
    const outcome = story(flash, (step) => {
      const result = settled(step);
      return result === SimulatedFailure && ++told ? settled(step) : result;
    });
    if (call < 0) [expected, calls] = [outcome, flash.calls];
    else assert.deepEqual([outcome, told], [expected, 1], `call ${call}`);
  }
  return expected;
}

/** Mounts a log, and gives the number of each record, from `position` on. */
const readFrom = (position) => (flash, attempt) => {
  const log = new FlashLog(flash);
  const found = [attempt(() => log.mount())].filter(Boolean);
  if (found.length) return found;
  const reader = new FlashLogReader(log);
  unwrap(attempt(() => reader.seek(position)));
  for (let length; (length = attempt(() => reader.next())) !== EndOfStream;)
    found.push(isError(length) ? length : reader.frame[0]);
  return found;
};

describe("a damaged log, whichever call fails,", () => {
  const cases = {
    "a flipped bit in a length": [(bytes) => (bytes[LENGTH + 3] ^= 1), [0, 1, 2]],
    "a flipped bit in a payload": [(bytes) => (bytes[LENGTH + 9] ^= 1), [0, LogDamaged, 2]],
    "a blank record head": [(bytes) => bytes.fill(0xff, SECOND, SECOND + 6), [0, LogDamaged]],
    "a length past the sector": [(bytes) => bytes.set([0, 1, 0xff, 0xfe], LENGTH), [0, LogDamaged]],
    "a broken length in its last record": [(bytes) => (bytes[LENGTH + 19] ^= 3), [0, 1, LogDamaged]],
    "a flipped bit in the last length and its payload": [
      (bytes) => [21, 29].forEach((at) => (bytes[LENGTH + at] ^= 1)),
      [0, 1, LogDamaged],
    ],
    "a last record that was never committed": [(bytes) => (bytes[SECOND + 20] = 0xff), [0, 1]],
    "one label lost": [(bytes) => (bytes[4] ^= 1), [0, 1, 2]],
  };
  for (const [name, [damage, expected]] of Object.entries(cases))
    it(`gives the same with ${name}`, () => {
      const image = sectors(3);
      appendRecords(mounted(image), 0, 3);
      damage(image.storage);
      assert.deepEqual(assertEachFailureIsTold(image, readFrom(0)), expected);
    });

  it("resumes at the same record, from its marks, a saved position or a retired one", () => {
    const image = sectors(4);
    const log = mounted(image, { whenFull: "overwrite" });
    appendRecords(log, 0, 23);
    const saved = log.endPosition;
    appendRecords(log, 23, 30);
    const kept = readAll(log);
    unwrap(log.consume(saved));
    for (const [position, expected] of [
      [0, range(23, 30)],
      [saved, range(23, 30)],
      [SECOND, [LogOverrun, ...kept]],
    ])
      assert.deepEqual(assertEachFailureIsTold(image, readFrom(position)), expected);
  });

  it("is empty if cuts have torn every first label, unless other data lies behind them", () => {
    const image = sectors(3);
    for (const sector of range(0, 3)) image.storage.set([0x53, 0x4c, 0x4f], sector * 256 + 2);
    assert.deepEqual(assertEachFailureIsTold(image, readFrom(0)), []);
    const log = mounted(sectors(3, { storage: image.storage.slice() }));
    appendRecords(log, 0, 3);
    assert.deepEqual(readAll(log), [0, 1, 2]);
    image.storage[3 * 256 - 1] = 0;
    assert.deepEqual(assertEachFailureIsTold(image, readFrom(0)), [LogForeignData]);
  });
});

describe("a damaged log", () => {
  it("mends any one bit of the length of an empty record, or of one longer than a page", () => {
    for (const length of [0, 600]) {
      const flash = new SimNorFlash({ size: 2048, eraseSize: 1024 });
      const payload = randomBytes(seeded(1), length);
      unwrap(append(mounted(flash), payload));
      for (let bit = 0; bit < 32; bit++) {
        const storage = flash.storage.slice();
        storage[HEADER + 2 + (bit >> 3)] ^= 1 << (bit & 7);
        const reader = new FlashLogReader(mounted(new SimNorFlash({ storage, eraseSize: 1024 })), {
          maxLength: 600,
        });
        assert.equal(reader.next(), length);
        equalBytes(reader.frame.subarray(0, length), payload);
      }
    }
  });

  it("does not pass off a sector of an earlier lap as new records", () => {
    const flash = sectors(4);
    const log = mounted(flash, { whenFull: "overwrite" });
    appendRecords(log, 0, 3);
    const earlier = flash.storage.slice(0, 256);
    let count = 3;
    while (log.endPosition < 5 * 256) appendRecords(log, count, ++count);
    flash.storage.set(earlier);
    const found = readAll(log);
    assert.deepEqual(found.slice(-2), [LogDamaged, count - 1]);
    assert.ok(!found.includes(0));
  });

  it("gets back the second label that a cut kept from it, and then outlives the first", () => {
    const flash = sectors(3);
    appendRecords(mounted(flash), 0, 1);
    flash.storage.fill(0xff, 34, HEADER);
    appendRecords(mounted(flash), 1, 2);
    flash.storage[4] ^= 1;
    assert.deepEqual(readAll(mounted(flash)), [0, 1]);
  });

  for (const [what, begin, step] of [
    ["an append", () => {}, (log) => log.append(new Uint8Array(180))],
    ["a clear that then fails", (log) => log.startClear(), (log) => log.poll()],
  ])
    it(`tells a reader that has not yet read of records that made way for a bad sector, in ${what}`, () => {
      const flash = sectors(4);
      flash.stickBits(3 * 256 + 100, 0x11, 0);
      const log = mounted(flash, { whenFull: "overwrite" });
      for (const number of range(0, 3)) unwrap(append(log, new Uint8Array(180).fill(number)));
      const reader = new FlashLogReader(log);
      let erasing;
      const startErase = flash.startErase.bind(flash);
      flash.startErase = (address, length) => startErase((erasing = address), length);
      begin(log);
      while (erasing !== 0) assert.equal(step(log), WouldBlock);
      flash.failAfter(0, "partial");
      assert.equal(step(log), SimulatedFailure);
      assert.deepEqual([reader.next(), reader.next(), reader.frame[0]], [LogOverrun, 180, 1]);
    });

  it("finds the records behind a blank head with any write size, and so reports it", () => {
    for (const writeSize of [1, 4, 8]) {
      const flash = sectors(3, { writeSize });
      const log = mounted(flash);
      appendRecords(log, 0, 1);
      const second = log.endPosition;
      appendRecords(log, 1, 2);
      unwrap(append(log, new Uint8Array(0)));
      flash.storage.fill(0xff, second, second + 2 * writeSize + 4);
      assert.deepEqual(readAll(mounted(flash)), [0, LogDamaged]);
    }
  });

  it("stores a record once, although a bit of its commit mark will not program", () => {
    const flash = sectors(3, { verify: true });
    flash.stickBits(SECOND + 1, 0x01, 1);
    appendRecords(mounted(flash), 0, 3);
    assert.deepEqual(readAll(mounted(flash)), [0, 1, 2]);
  });
});

describe("damaged settings, whichever call fails,", () => {
  for (const [name, damage] of [
    ["payload", (bytes) => (bytes[HEADER + 15 + 14] ^= 1)],
    ["length", (bytes) => (bytes[HEADER + 15 + 2] ^= 3)],
  ])
    it(`keep the values on both sides of a broken ${name}`, () => {
      const image = sectors(2);
      const before = new FlashSettings(image);
      unwrap(before.mount());
      for (const key of [1, 2, 3]) unwrap(settled(() => before.set(key, Uint8Array.of(key))));
      damage(image.storage);
      const outcome = assertEachFailureIsTold(image, (flash, attempt) => {
        const settings = new FlashSettings(flash);
        return [
          attempt(() => settings.mount()),
          ...[1, 2, 3].map((key) => settings.get(key, new Uint8Array(1))),
        ];
      });
      assert.deepEqual(outcome, [SettingsDamaged, 1, SettingNotFound, 1]);
    });
});

describe("a store that moves on to its next sector, whichever call fails,", () => {
  it("tells that failure, and does not call a log with room full", () => {
    const image = sectors(3);
    const before = mounted(image);
    appendRecords(before, 0, 12);
    unwrap(before.consume(before.endPosition));
    const outcome = assertEachFailureIsTold(image, (flash, attempt) => {
      const log = new FlashLog(flash);
      return [attempt(() => log.mount()), attempt(() => log.append(new Uint8Array(180)))];
    });
    assert.deepEqual(outcome, [undefined, 180]);
  });

  it("tells that failure, and then stores the setting", () => {
    const image = sectors(2);
    const before = new FlashSettings(image);
    unwrap(before.mount());
    for (const key of [1, 2, 1]) unwrap(settled(() => before.set(key, randomBytes(seeded(image.steps), 40))));
    const outcome = assertEachFailureIsTold(image, (flash, attempt) => {
      const settings = new FlashSettings(flash);
      unwrap(attempt(() => settings.mount()));
      unwrap(attempt(() => settings.set(2, new Uint8Array(39))));
      const restarted = new FlashSettings(sectors(2, { storage: flash.storage }));
      return [restarted.mount(), ...[1, 2].map((key) => restarted.get(key, new Uint8Array(40)))];
    });
    assert.deepEqual(outcome, [undefined, 40, 39]);
  });
});

describe("one wrong read that no CRC shows", () => {
  it("consumes no record, although it has the marks set", () => {
    const flash = sectors(4);
    appendRecords(mounted(flash), 0, 12);
    const read = flash.read.bind(flash);
    for (let wrong = 0, reads = 1; wrong < reads; wrong++) {
      reads = 0;
      flash.read = (address, buf, offset, length) => {
        const result = read(address, buf, offset, length);
        if (reads++ === wrong && [256, HEADER].includes(address)) buf[offset] = 0;
        return result;
      };
      assert.deepEqual(readAll(mounted(flash)), range(0, 12));
    }
  });

  it("repeats no record, although it leaves the one before in the buffer", () => {
    const flash = new SimNorFlash({ size: 2048, eraseSize: 1024 });
    const log = mounted(flash);
    for (const number of range(0, 3)) unwrap(append(log, new Uint8Array(256).fill(number)));
    for (let wrong = 0, reads = 1; wrong < reads; wrong++) {
      const copy = new SimNorFlash({ storage: flash.storage, eraseSize: 1024 });
      copy.misreadAfter(wrong, "stale");
      assert.deepEqual(readFrom(0)(copy, settled), [0, 1, 2]);
      reads = copy.reads;
    }
  });
});
