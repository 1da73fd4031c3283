import { unwrap, WouldBlock } from "steadyio";
import { Misaligned, OutOfBounds } from "steadyio/flash";
import { PowerCut, ProgrammedTwice, SimNorFlash } from "steadyio/sim";
import { erase } from "../../flash/support.js";
import { deepEqual, equal, equalBytes, ok, throws } from "../../support/assert.js";

const small = (options) => new SimNorFlash(Object.assign({ size: 64, eraseSize: 32, writeSize: 4 }, options));
const partial = (byte) => byte !== 0 && byte !== 0xff;

describe("SimNorFlash", () => {
  it("keeps the NorFlash contract", () => {
    const flash = small();
    const buf = new Uint8Array([0x0f, 0, 0, 0]);
    equal(flash.program(2, buf), Misaligned);
    equal(flash.program(64, buf), OutOfBounds);
    unwrap(flash.program(4, buf));
    unwrap(flash.program(4, new Uint8Array([0xf5, 0, 0, 0])));
    equal(flash.read(3, buf, 0, 2), 2);
    equalBytes(buf, [0xff, 0x05, 0, 0]);
    unwrap(flash.startErase(0, 64));
    equal(flash.read(0, buf), WouldBlock);
    deepEqual([flash.poll(), flash.poll(), !flash.poll()], [WouldBlock, WouldBlock, true]);
    deepEqual([flash.storage[4], flash.steps, flash.bytesRead], [0xff, 16, 2]);
    throws(() => small({ eraseSize: 30 }), "multiple");
  });

  it("can refuse a second program, even after one of all ones", () => {
    const flash = small({ programOnce: true });
    unwrap(flash.program(0, new Uint8Array([0xff, 0xff, 0xff, 0xff])));
    equal(flash.program(0, new Uint8Array(4)), ProgrammedTwice);
    unwrap(erase(flash, undefined, 0, 32));
    equal(flash.program(0, new Uint8Array(4)), 4);
  });

  it("cuts a program in the middle of a byte, and stays off", () => {
    const flash = small();
    flash.cutPowerAfter(2);
    equal(flash.program(0, new Uint8Array(4)), PowerCut);
    deepEqual([flash.storage[1], partial(flash.storage[2]), flash.storage[3]], [0, true, 0xff]);
    ok(!flash.powered);
    equal(flash.read(0, new Uint8Array(1)), PowerCut);
    flash.restorePower();
    equal(flash.read(0, new Uint8Array(1)), 1);
  });

  it("can scatter a cut program over its whole range", () => {
    const flash = small({ tearing: "scattered" });
    flash.cutPowerAfter(16);
    equal(flash.program(0, new Uint8Array(32)), PowerCut);
    ok(flash.storage.subarray(24, 32).some(partial));
    equal(flash.storage[32], 0xff);
  });

  it("leaves a cut erase with some bits set, or with noise", () => {
    const used = small({ storage: new Uint8Array(64) });
    const blank = small({ tearing: "scattered" });
    [used, blank].forEach((flash) => {
      flash.cutPowerAfter(1);
      equal(erase(flash, undefined, 0, 64), PowerCut);
      flash.restorePower();
      equal(flash.poll(), undefined);
      ok(flash.storage.subarray(0, 32).some(partial));
      ok(!flash.storage.subarray(32).some(partial));
    });
  });
});
