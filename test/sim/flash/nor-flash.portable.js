import { unwrap, WouldBlock } from "steadyio";
import { Misaligned, OutOfBounds, VerifyFailed } from "steadyio/flash";
import { PowerCut, ProgrammedTwice, SimNorFlash, SimulatedFailure } from "steadyio/sim";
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

  it("gives one wrong read of each kind, and then right ones", () => {
    const flash = new SimNorFlash({ storage: new Uint8Array([1, 2, 3, 4]), eraseSize: 4 });
    const kinds = ["ones", "zeros", "stale", "bit", "noise"];
    kinds.forEach((kind, index) => flash.misreadAfter(1 + index, kind));
    const reads = [0, 1, 2, 3, 4, 5, 6].map(() => {
      const buf = new Uint8Array([9, 9, 9, 9]);
      equal(flash.read(0, buf), 4);
      return buf.join();
    });
    deepEqual(reads.slice(0, 4).concat(reads[6]), [
      "1,2,3,4",
      "255,255,255,255",
      "0,0,0,0",
      "9,9,9,9",
      "1,2,3,4",
    ]);
    ok(reads[4] !== reads[0] && reads[5] !== reads[0]);
    throws(() => flash.misreadAfter(0, "blank"), "kind");
  });

  it("fails a call with none, part or all of its effect", () => {
    const outcomes = ["none", "partial", "whole"].map((effect) => {
      const flash = new SimNorFlash({ size: 32, eraseSize: 32 });
      const state = () =>
        flash.storage.every((byte) => !byte)
          ? "zeros"
          : flash.storage.every((byte) => byte === 0xff)
            ? "blank"
            : "mixed";
      flash.failAfter(0, effect);
      equal(flash.program(0, new Uint8Array(32)), SimulatedFailure);
      const programmed = state();
      equal(flash.program(0, new Uint8Array(32)), 32);
      flash.failAfter(0, effect);
      equal(flash.startErase(0, 32), SimulatedFailure);
      while (flash.poll());
      return programmed + " " + state();
    });
    deepEqual(outcomes, ["blank zeros", "mixed mixed", "zeros blank"]);
  });

  it("holds stuck bits, and with verify says so", () => {
    const flash = new SimNorFlash({ size: 2, eraseSize: 2, verify: true });
    flash.stickBits(0, 0x01, 1);
    flash.stickBits(1, 0x80, 0);
    equal(flash.program(0, new Uint8Array(2)), VerifyFailed);
    equalBytes(flash.storage, [0x01, 0]);
    deepEqual([flash.startErase(0, 2), flash.poll(), flash.poll()], [undefined, WouldBlock, VerifyFailed]);
    equalBytes(flash.storage, [0xff, 0x7f]);
  });

  it("leaves weak cells after a cut erase, which read as blank until they decay or are erased", () => {
    [0, 0xff].forEach((left) => {
      const flash = new SimNorFlash({ storage: new Uint8Array(2), eraseSize: 2, tearing: "weak" });
      flash.cutPowerAfter(1);
      deepEqual([flash.startErase(0, 2), flash.poll(), flash.poll()], [undefined, WouldBlock, PowerCut]);
      flash.restorePower();
      equalBytes(flash.storage, [0xff, 0xff]);
      if (left) for (flash.startErase(0, 2); flash.poll(););
      flash.decay();
      equalBytes(flash.storage, [left, left]);
    });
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
