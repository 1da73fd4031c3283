import assert from "node:assert/strict";
import { FlashRegion } from "steadyio/flash";
import { SimNorFlash } from "steadyio/sim";
import { findLog } from "../../cli/hardware/find-store.ts";
import { appendRecords, mounted, range, readAll } from "./support.js";

function imageWithLog(options, address) {
  const flash = new SimNorFlash(options);
  appendRecords(mounted(new FlashRegion(flash, { address })), 0, 12);
  return flash.storage;
}

describe("findLog", () => {
  it("finds a log that starts at an odd place, where the second label's place looks rounder", () => {
    const image = imageWithLog({ eraseSize: 288 }, 288);
    assert.deepEqual(readAll(findLog(image, 0)), range(0, 12));
  });

  it("finds a log by its second label, in a view of a larger buffer", () => {
    const image = imageWithLog({ eraseSize: 512, writeSize: 8 }, 1024);
    image[1024 + 16] ^= 1;
    assert.deepEqual(readAll(findLog(image.subarray(512), 512)), range(0, 12));
  });
});
