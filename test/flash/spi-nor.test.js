// What needs large chips, or the tables of real ones.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unwrap } from "steadyio";
import { OutOfBounds, parseSfdp, SpiNor } from "steadyio/flash";
import { BusFailed, SpiDevice } from "steadyio/hal";
import { SimPin } from "steadyio/sim";
import { randomBytes, seeded } from "../support/bytes.js";
import { corpusOrSkip } from "../support/skip.js";
import { basicTable, sfdpOf } from "./sfdp-tables.js";
import { erase, openRig, rig } from "./support.js";

const MIB = 0x100000;

/** Erases and programs across the 16 MiB line and at the very end. Every other byte must stay as it was. */
function assertReachesAll(options, leftInFourByteMode) {
  const { size } = options;
  const { flash, chip, clock } = rig({ ...options, storage: new Uint8Array(size) });
  chip.fourByteMode = leftInFourByteMode;
  unwrap(flash.open());
  assert.equal(flash.size, size);
  const expected = Buffer.alloc(size);
  const bytes = randomBytes(seeded(1), 600);
  for (const [start, length, at] of [
    [16 * MIB - 0x19000, 0x32000, 16 * MIB - 300],
    [size - 0x1000, 0x1000, size - 600],
  ]) {
    unwrap(erase(flash, clock, start, length));
    unwrap(flash.program(at, bytes));
    expected.fill(0xff, start, start + length).set(bytes, at);
    const back = new Uint8Array(600);
    unwrap(flash.read(at, back));
    assert.deepEqual(back, bytes);
  }
  assert.equal(flash.program(size - 1, bytes), OutOfBounds);
  assert.ok(expected.equals(chip.storage));
}

describe("SpiNor on large chips", () => {
  const threeBytesOnly = sfdpOf([basicTable({ density: 0x0fffffff })]);
  const chips = {
    "4-byte opcodes": {},
    "a 4-byte mode": { fourByte: "mode" },
    "a mode that needs the write latch": { fourByte: "latched-mode", jedecId: 0x20ba19 },
    "no SFDP": { fourByte: "mode", jedecId: 0xc22019, sfdp: false },
    "ISSI's table that claims 3-byte addresses only": { jedecId: 0x9d7019, sfdp: threeBytesOnly },
    "another maker's table that claims the same": { fourByte: "mode", sfdp: threeBytesOnly },
  };
  for (const [name, options] of Object.entries(chips))
    it(`reaches all of a chip with ${name}, whichever mode a reset left it in`, () => {
      assertReachesAll({ size: 32 * MIB, ...options }, false);
      assertReachesAll({ size: 32 * MIB, ...options }, true);
    });

  it("erases a range with the largest blocks that fit", () => {
    const { flash, chip, clock } = openRig({ size: MIB, storage: new Uint8Array(MIB) });
    unwrap(erase(flash, clock, 0x7000, 0x2b000));
    // 4, 32, 64, 64, 4 and 4 KiB.
    assert.equal(chip.erases, 6);
    assert.ok(Buffer.alloc(MIB).fill(0xff, 0x7000, 0x32000).equals(chip.storage));
  });

  it("erases exactly the range on an SST26, whose blocks differ in size", () => {
    const { flash, chip, clock } = openRig({ size: 2 * MIB, storage: new Uint8Array(2 * MIB), sst26: true });
    unwrap(flash.unlock() || erase(flash, clock, 0, 0x1a000));
    assert.ok(
      Buffer.alloc(2 * MIB)
        .fill(0xff, 0, 0x1a000)
        .equals(chip.storage),
    );
  });
});

describe("SpiNor on a failing bus", () => {
  it("reports a failure of any one transfer, and works afterwards", () => {
    const data = Uint8Array.of(1, 2, 3);
    for (let failAt = 0, calls = Infinity; calls > failAt; failAt++) {
      const { bus, chip, clock } = rig({ size: 0x2000 });
      chip.status = 0x1c;
      calls = 0;
      const flaky = (method) => (buf, offset, length) =>
        calls++ === failAt ? BusFailed : bus[method](buf, offset, length);
      const flash = new SpiNor(
        new SpiDevice({ read: flaky("read"), write: flaky("write") }, bus.attach(chip)),
        clock,
      );
      const back = new Uint8Array(3);
      let failures = 0;
      for (const step of [
        () => flash.open(),
        () => flash.unlock(),
        () => erase(flash, clock, 0, 0x2000),
        () => flash.program(255, data),
        () => flash.sleep(),
        () => flash.wake(),
        () => flash.read(255, back),
      ]) {
        if (unwrapExcept(step(), BusFailed) !== BusFailed) continue;
        failures++;
        clock.delay(100);
        unwrap(step());
      }
      assert.equal(failures, calls > failAt ? 1 : 0);
      assert.deepEqual(back, data);
    }
  });

  it("reports a select pin that is closed", () => {
    const { bus, clock } = rig();
    const select = new SimPin(1);
    select.close();
    assert.equal(new SpiNor(new SpiDevice(bus, select), clock).open().kind, "NotConnected");
  });
});

function unwrapExcept(result, allowed) {
  return result === allowed ? result : unwrap(result);
}

describe("real chips' SFDP tables", () => {
  let tables;

  before(function () {
    const folder = join(corpusOrSkip(this), "sfdp");
    tables = Object.entries(JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"))).map(
      ([name, { jedecId, ...geometry }]) => ({
        sfdp: readFileSync(join(folder, name)),
        jedecId: parseInt(jedecId, 16),
        geometry,
      }),
    );
    assert.ok(tables.length > 0);
  });

  it("give each chip's geometry", () => {
    for (const { sfdp, geometry } of tables) assert.deepEqual(parseSfdp(sfdp), geometry);
  });

  it("let SpiNor reach all of each chip", () => {
    for (const { sfdp, jedecId, geometry } of tables) {
      // Tables of the first revision come from chips that may lack 4-byte opcodes.
      const fourByte = sfdp[4] === 0 ? "latched-mode" : "opcodes";
      assertReachesAll({ size: geometry.size, sfdp, jedecId, fourByte }, true);
    }
  });
});
