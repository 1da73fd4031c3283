import { unwrap, WouldBlock } from "steadyio";
import {
  FlashLog,
  FlashSettings,
  LogForeignData,
  SettingNotFound,
  SettingsDamaged,
  SettingsDoNotFit,
  SettingsForeignData,
  SettingsFull,
  SettingsNewerFormat,
  SettingsNotMounted,
  SettingsWrongGeometry,
  SettingTooLong,
} from "steadyio/flash";
import { SimNorFlash, SimulatedFailure } from "steadyio/sim";
import { deepEqual, equal, equalBytes, ok, throws } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { engine } from "../support/engine.js";
import { appendRecords, finish, flashWith, mounted, relabel, settled } from "./support.js";

/** Two 160-byte sectors with a write size of 2, from the format's description. Settings in the field depend on these bytes. */
const VERSION_1 = [
  "ffff0000534b455901000200a000000002000000000000000000000000000000",
  "a5c70a1d534b455901000200a000000002000000000000000000000000000000",
  "a5c70a1dffff00000900f6ffa428e7ec020105006669727374ffffff00000700",
  "f8ff8ced232d010003006f6e65ffffff00000400fbff2b50ec4603000000ffff",
  "00000a00f5ffc1d4a517020106007365636f6e64ffffffffffffffffffffffff",
  "ffffffff534b455901000200a000000002000000010000000100000094000000",
  "a7fd2778534b455901000200a000000002000000010000000100000094000000",
  "a7fd2778ffff00000700f8ff8ced232d010003006f6e65ffffff00000400fbff",
  "2b50ec4603000000ffff00000a00f5ffc1d4a517020106007365636f6e64ffff",
  "00000400fbffd442caf80300ffffffff00000600f9ffe8d2227e020102006f6b",
].join("");
const HEADER = 66;

const twoSectors = (options) =>
  new SimNorFlash(Object.assign({ size: 512, eraseSize: 256, programOnce: true }, options));

function opened(flash, options) {
  const settings = new FlashSettings(flash, options);
  unwrap(settings.mount());
  return settings;
}

const set = (settings, key, text) => settled(() => settings.set(key, bytesOf(text)));

/** Each setting as "key=value". */
function listed(settings) {
  const value = new Uint8Array(256);
  const found = [];
  for (let key = settings.nextKey(); key !== SettingNotFound; key = settings.nextKey(key))
    found.push(unwrap(key) + "=" + textOf(value, unwrap(settings.get(key, value))));
  return found;
}

describe("FlashSettings", () => {
  it("sets, gets, removes and lists in the order of the keys, across mounts", () => {
    const flash = twoSectors();
    equal(new FlashSettings(flash).nextKey(), SettingsNotMounted);
    equal(set(new FlashSettings(flash), 1, "x"), SettingsNotMounted);
    const settings = opened(flash);
    deepEqual([listed(settings), flash.steps], [[], 0]);
    deepEqual([set(settings, 65535, "last"), set(settings, 0, ""), set(settings, 7, "x")], [4, 0, 1]);
    unwrap(set(settings, 7, "seven"));
    unwrap(set(settings, 8, "gone"));
    unwrap(settings.remove(8) || settings.remove(9));
    deepEqual(listed(settings), ["0=", "7=seven", "65535=last"]);
    deepEqual(listed(opened(flash)), listed(settings));
    const buf = new Uint8Array(7);
    deepEqual(
      [settings.get(7, buf, 3), settings.get(7, buf, 1, 5), settings.get(8, buf)],
      [SettingTooLong, 5, SettingNotFound],
    );
    equal(textOf(buf, 7), "\0seven\0");
    [-1, 65536, 0.5, "7"].forEach((key) => throws(() => settings.get(key, buf), "key"));
    throws(() => settings.set(65536, buf), "key");
    throws(() => settings.remove("7"), "key");
    throws(() => settings.set(1, buf, 6, 2));
  });

  it("does not write a value that is stored already, unless a failed write may have changed it", () => {
    const flash = twoSectors();
    const settings = opened(flash);
    unwrap(set(settings, 1, "old"));
    const steps = flash.steps;
    deepEqual([set(settings, 1, "old"), flash.steps], [3, steps]);
    flash.failAfter(3, "whole");
    equal(set(settings, 1, "new"), SimulatedFailure);
    deepEqual([listed(settings), listed(opened(flash))], [["1=old"], ["1=new"]]);
    unwrap(set(settings, 1, "old"));
    deepEqual(listed(opened(flash)), ["1=old"]);
  });

  it("wears its sectors evenly, and can be read while one is erased", () => {
    const flash = twoSectors({ size: 768 });
    const long = "a value that takes a third of a sector:";
    unwrap(set(opened(flash), 1, "kept"));
    const laps = engine === "espruino" ? 1 : 5;
    for (let count = 0; flash.eraseCounts[2] < laps; count++) {
      const settings = opened(flash);
      while (settings.set(2, bytesOf(long + count)) === WouldBlock) equal(listed(settings)[0], "1=kept");
      if (count % 2) unwrap(finish(settings));
    }
    equalBytes(flash.eraseCounts, [laps, laps, laps]);
  });

  it("refuses what would not fit, and can still change and remove every value", () => {
    const flash = twoSectors();
    const settings = opened(flash, { maxLength: 20 });
    equal(set(settings, 0, "twenty-one bytes long"), SettingTooLong);
    let count = 0;
    while (set(settings, count, "twenty bytes of text") !== SettingsFull) count++;
    equal(count, 4);
    for (let key = 0; key < 2; key++) equal(set(settings, key, "twenty bytes of more"), 20);
    unwrap(settled(() => settings.remove(0)));
    equal(set(settings, 9, "twenty bytes of text"), 20);
    equal(new FlashSettings(flash, { capacity: 95 }).mount(), SettingsFull);
    equal(new FlashSettings(flash, { maxLength: 19 }).mount(), SettingTooLong);
    equal(set(opened(flash, { capacity: 96 }), 10, ""), SettingsFull);
    equal(listed(opened(flash)).length, 4);
  });

  it("takes values longer than a page", () => {
    const flash = twoSectors({ size: 2048, eraseSize: 1024, writeSize: 4 });
    const options = { maxLength: 400 };
    const value = new Uint8Array(400);
    for (let round = 1; round <= 3; round++) {
      const settings = opened(flash, options);
      value.fill(round);
      equal(
        settled(() => settings.set(3, value)),
        400,
      );
    }
    equal(opened(flash, options).get(3, value.fill(0)), 400);
    deepEqual([value[0], value[399]], [3, 3]);
  });

  it("reports damage at mount, keeps all else, and is sound after the next change", () => {
    [10, 2].forEach((at) => {
      const flash = twoSectors();
      const before = opened(flash);
      ["a", "b", "c"].forEach((text, index) => unwrap(set(before, index >> 1, text)));
      flash.storage[HEADER + 15 + at] ^= 0x11;
      const settings = new FlashSettings(flash);
      equal(settings.mount(), SettingsDamaged);
      deepEqual(listed(settings), ["0=a", "1=c"]);
      unwrap(set(settings, 0, "a"));
      deepEqual(listed(opened(flash)), ["0=a", "1=c"]);
    });
  });

  it("steps over a bit that will not program, and passes over a sector that will not erase", () => {
    const flash = twoSectors({ size: 768, programOnce: false });
    flash.stickBits(HEADER + 14, 0x02, 1);
    flash.stickBits(256 + 200, 0x03, 0);
    const settings = opened(flash);
    equal(set(settings, 1, "a"), 1);
    deepEqual(listed(opened(flash)), ["1=a"]);
    for (let count = 0; count < 3; count++)
      unwrap(set(settings, 2, count + " fills more than a third of the sector, with its head"));
    deepEqual([listed(opened(flash)).length, settings.badSectors, opened(flash).badSectors], [2, 1, 1]);
  });

  it("and a log each refuse the other's flash, until it is formatted", () => {
    const flash = twoSectors();
    appendRecords(mounted(flash), 0, 1);
    const settings = new FlashSettings(flash);
    equal(settings.mount(), SettingsForeignData);
    unwrap(settings.startFormat() || finish(settings));
    equal(new FlashLog(flash).mount(), LogForeignData);
    equal(set(settings, 1, "a"), 1);
    equal(new FlashSettings(flash, { sectorSize: 512 }).mount(), SettingsDoNotFit);
    equal(
      new FlashSettings(new SimNorFlash({ storage: flash.storage, eraseSize: 128 }), {
        sectorSize: 128,
      }).mount(),
      SettingsWrongGeometry,
    );
  });

  it("leaves nothing of a half-made move after a format", () => {
    const flash = twoSectors();
    const settings = opened(flash);
    for (let key = 0; key < 6; key++) unwrap(set(settings, key, ""));
    for (let count = 0; flash.storage[256 + HEADER + 1]; count++) settings.set(0, bytesOf("" + count));
    ok(flash.storage[256 + 2] === 0xff, "the move is under way");
    unwrap(settings.startFormat() || finish(settings));
    deepEqual([listed(settings), listed(opened(flash))], [[], []]);
  });

  it("reads and writes the image of version 1, and refuses a newer one", () => {
    const options = { sectorSize: 160 };
    const geometry = { size: 320, eraseSize: 160, writeSize: 2 };
    const image = flashWith(VERSION_1, geometry);
    deepEqual(listed(opened(image, options)), ["1=one", "258=ok"]);
    const flash = new SimNorFlash(geometry);
    const settings = opened(flash, options);
    [
      [258, "first"],
      [1, "one"],
      [3, ""],
      [258, "second"],
      [258, "ok"],
    ].forEach((pair) => {
      unwrap(set(settings, pair[0], pair[1]));
      if (pair[1] === "second") unwrap(settings.remove(3));
    });
    equalBytes(flash.storage, image.storage);
    relabel(image, 160 + 4, 4, 2);
    equal(new FlashSettings(image, options).mount(), SettingsNewerFormat);
  });
});
