import { InvalidInput, unwrap, WouldBlock, WriteZero } from "steadyio";
import { FlashNotOpen, FlashRegion, FlashStream, Misaligned, OutOfBounds } from "steadyio/flash";
import { PowerCut, SimNorFlash } from "steadyio/sim";
import { deepEqual, equal, equalBytes, throws } from "../support/assert.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { erase, rig } from "./support.js";

const DATA = new Uint8Array([1, 2, 3, 4]);

describe("FlashRegion", () => {
  it("shifts addresses, and reaches nothing outside itself", () => {
    const flash = new SimNorFlash({ storage: new Uint8Array(256), eraseSize: 64, writeSize: 2 });
    const region = new FlashRegion(flash, { address: 64, size: 128 });
    deepEqual([region.size, region.eraseSize, region.writeSize], [128, 64, 2]);
    unwrap(erase(region, undefined, 64, 64));
    equal(region.program(124, DATA), 4);
    equalBytes(flash.storage.subarray(187, 193), [0xff, 1, 2, 3, 4, 0]);
    equal(region.program(126, DATA), OutOfBounds);
    equal(region.program(1, DATA), Misaligned);
    equal(region.read(125, new Uint8Array(4)), OutOfBounds);
    equal(region.startErase(64, 128), OutOfBounds);
    throws(() => region.read(-1, new Uint8Array(1)));
    const inner = new FlashRegion(region, { address: 64 });
    const back = new Uint8Array(4);
    equal(inner.read(inner.size - 4, back), 4);
    equalBytes(back, DATA);
  });

  it("throws if it does not fit, or says so later if the chip was not open", () => {
    throws(() => new FlashRegion(new SimNorFlash({ size: 4096 }), { address: 0, size: 8192 }), "outside");
    throws(() => new FlashRegion(new SimNorFlash({ size: 8192 }), { address: 100 }), "multiple");
    const flash = rig().flash;
    const region = new FlashRegion(flash, { address: 0x7000, size: 0x2000 });
    equal(region.program(0, DATA), FlashNotOpen);
    unwrap(flash.open());
    equal(region.program(0, DATA), OutOfBounds);
  });
});

describe("FlashStream", () => {
  it("stores the same bytes however the writes are split, and programs no unit twice", () => {
    [1, 4, 32].forEach((writeSize) => {
      const random = seeded(writeSize);
      const flash = new SimNorFlash({
        storage: new Uint8Array(256),
        eraseSize: 64,
        writeSize,
        programOnce: true,
      });
      const stream = new FlashStream(flash, { autoErase: true });
      const bytes = randomBytes(random, 150);
      while (stream.position < 150) {
        const count = stream.write(bytes, stream.position, Math.min(1 + random(45), 150 - stream.position));
        if (count !== WouldBlock) unwrap(count);
      }
      unwrap(stream.flush());
      equalBytes(flash.storage.subarray(0, 150), bytes);
      equalBytes(flash.eraseCounts, [1, 1, 1, 0]);
      equal(flash.storage[150], 0xff);
    });
  });

  it("seeks, reads what was written, and ends with the flash", () => {
    const flash = new SimNorFlash({ size: 64, eraseSize: 64, writeSize: 8 });
    const stream = new FlashStream(flash);
    const back = new Uint8Array(8);
    equal(stream.seek(-3, "end"), 61);
    equal(stream.write(DATA), 3);
    equal(stream.write(DATA), WriteZero);
    equal(stream.write(DATA, 0, 0), 0);
    equal(stream.seek(-4, "current"), 60);
    equal(stream.read(back), 4);
    equalBytes(back.subarray(0, 4), [0xff, 1, 2, 3]);
    equal(stream.read(back), 0);
    equal(stream.seek(-1), InvalidInput);
    equal(stream.seek(1000), 1000);
    equal(stream.read(back), 0);
    equal(flash.eraseCounts[0], 0);
  });

  it("keeps held bytes through a failed flush", () => {
    const flash = new SimNorFlash({ size: 64, eraseSize: 64, writeSize: 8 });
    const stream = new FlashStream(flash);
    unwrap(stream.write(DATA));
    flash.cutPowerAfter(0);
    equal(stream.seek(0), PowerCut);
    equal(stream.position, 4);
    flash.restorePower();
    unwrap(stream.flush());
    equalBytes(flash.storage.subarray(0, 4), DATA);
  });

  it("does not take a chip that is not open for an empty one", () => {
    const stream = new FlashStream(rig().flash);
    equal(stream.read(new Uint8Array(1)), FlashNotOpen);
    equal(stream.write(DATA), FlashNotOpen);
  });
});
