// Streams, regions and chips put each byte at its address, and say so when they cannot.
import assert from "node:assert/strict";
import { unwrap, writeAll } from "steadyio";
import { FlashRegion, FlashStream, SpiNor, VerifyFailed, WriteProtected } from "steadyio/flash";
import { BusFailed } from "steadyio/hal";
import { SimNorFlash, SimulatedFailure } from "steadyio/sim";
import { bytesOf, randomBytes, seeded, textOf } from "../support/bytes.js";
import { basicTable, otherTable, sfdpOf } from "./sfdp-tables.js";
import { erase, openRig, rig, settled } from "./support.js";

const blocks = (options) => new SimNorFlash({ size: 64, eraseSize: 16, ...options });

describe("FlashStream and FlashRegion", () => {
  it("move the rest of a buffer from an offset, and read bytes that were held back", () => {
    const flash = blocks({ writeSize: 4 });
    const region = new FlashRegion(flash, { address: 16 });
    const stream = new FlashStream(region);
    const buf = bytesOf("...");
    assert.deepEqual([region.program(4, bytesOf(".wxyz"), 1), region.read(4, buf, 1)], [4, 2]);
    assert.deepEqual([stream.write(buf, 1), stream.read(buf, 1)], [2, 2]);
    assert.equal(textOf(flash.storage.subarray(16, 24)), "wx\xff\xffwxyz");
  });

  it("stay in place through any one failed call, and never write into a block that was not erased", () => {
    const sent = randomBytes(seeded(1), 40);
    for (let call = 0, failures = 1; failures; call++) {
      const flash = blocks({ writeSize: 4, storage: new Uint8Array(64) });
      const stream = new FlashStream(flash, { autoErase: true });
      const got = new Uint8Array(40);
      failures = 0;
      flash.failAfter(call);
      for (const [move, buf] of [
        ["write", sent],
        ["read", got],
      ]) {
        unwrap(stream.seek(0));
        while (stream.position < 40) {
          const from = stream.position;
          const count = settled(() => stream[move](buf, from, Math.min(20, 40 - from)));
          if (count === SimulatedFailure) failures++;
          assert.equal(stream.position, from + (count === SimulatedFailure ? 0 : count));
        }
      }
      assert.deepEqual([got, failures], [sent, flash.calls > call ? 1 : 0]);
    }
  });

  it("keep their place and an unfinished unit through a seek that is refused, or goes nowhere", () => {
    const flash = blocks({ writeSize: 4, programOnce: true });
    const stream = new FlashStream(flash);
    writeAll(stream, bytesOf("ab"));
    assert.deepEqual([stream.seek(-1).kind, stream.seek(0, "current")], ["InvalidInput", 2]);
    writeAll(stream, bytesOf("cd"));
    assert.deepEqual([stream.flush(), textOf(flash.storage, 4)], [undefined, "abcd"]);
  });
});

describe("SpiNor's read-back", () => {
  it("passes a right page and a right erase, and finds one wrong byte anywhere", () => {
    const { flash, chip, clock } = openRig({}, { verify: true });
    const buf = randomBytes(seeded(2), 201).map((byte) => byte | 1);
    assert.equal(flash.program(256, buf, 1), 200);
    for (const at of [0, 63, 64, 199]) {
      assert.equal(erase(flash, clock, 0, 4096), undefined);
      chip.storage[256 + at] = 0;
      assert.equal(flash.program(256, buf, 1), VerifyFailed);
    }
  });

  it("finds a silent refusal that only the last byte of a page or the first of a block shows", () => {
    const { flash, chip, clock } = openRig({ refusesSilently: true });
    chip.status = 0x1c;
    assert.equal(flash.program(0, new Uint8Array(200).fill(0xff, 0, 199)), WriteProtected);
    chip.storage[0] = 0;
    assert.equal(erase(flash, clock, 0, 4096), WriteProtected);
  });
});

describe("SpiNor on a chip of 32 MiB", () => {
  // The simulated chip may be smaller than its table says, as long as only the commands count.
  const large = (fields, ...tables) =>
    sfdpOf([basicTable({ density: 0x0fffffff, addressBytes: 1, ...fields }), ...tables]);
  const opcodes = (...bytes) => otherTable(0xff84, Uint8Array.of(...bytes, 0xff, 0xff));
  const FULL = opcodes(0x41, 0x06, 0, 0, 0x21, 0xdc);

  /** The opcode and the length of the command that erases the first `length` bytes. */
  function eraseCommand(sfdp, length) {
    const { flash, device } = openRig({ sfdp, fourByte: "opcodes" });
    const commands = [];
    const write = device.write.bind(device);
    device.write = (buf, offset, count) => (commands.push([buf[offset], count]), write(buf, offset, count));
    unwrap(flash.startErase(0, length));
    return commands.at(-1);
  }

  it("uses 4-byte opcodes only where its table lists a read, a program and the smallest erase", () => {
    for (const [table, small, big] of [
      [FULL, 0x21, 0xdc],
      [opcodes(0x41, 0x02, 0, 0, 0x21, 0xdc), 0x21, 0x21],
      [opcodes(0x41, 0x06, 0, 0, 0x21, 0xff), 0x21, 0x21],
      [opcodes(0x40, 0x06, 0, 0, 0x21, 0xdc), 0x20, 0xd8],
      [opcodes(0x01, 0x06, 0, 0, 0x21, 0xdc), 0x20, 0xd8],
      [opcodes(0x41, 0x04, 0, 0, 0x21, 0xdc), 0x20, 0xd8],
    ])
      assert.deepEqual(
        [eraseCommand(large({}, table), 0x1000), eraseCommand(large({}, table), 0x10000)],
        [
          [small, 5],
          [big, 5],
        ],
      );
  });

  it("sends four address bytes to a chip that takes no others, however small", () => {
    assert.deepEqual(eraseCommand(sfdpOf([basicTable({ addressBytes: 2 })]), 0x1000), [0x20, 5]);
  });

  it("erases by the smallest and largest types, in whatever order they are listed", () => {
    const sfdp = sfdpOf([basicTable({ erases: [16, 0xd8, 12, 0x20] })]);
    assert.deepEqual([eraseCommand(sfdp, 0x1000)[0], eraseCommand(sfdp, 0x10000)[0]], [0x20, 0xd8]);
  });

  it("reaches all of it on the word of its table or of the options", () => {
    const sizeOf = (chip, options) =>
      openRig({ jedecId: 0x123456, fourByte: "mode", ...chip }, options).flash.size;
    assert.deepEqual(
      [
        sizeOf({ sfdp: large({}) }),
        sizeOf({ sfdp: large({ words: 9 }) }),
        sizeOf({ sfdp: false }, { size: 2 ** 25 }),
      ],
      [2 ** 25, 2 ** 25, 2 ** 25],
    );
  });

  it("reports any one failed read while it is opened, and guesses no geometry", () => {
    const map = otherTable(0xff81, Uint8Array.of(0x03, 0, 0, 0xff, 0x03, 0xff, 0xff, 0x01));
    for (const options of [{ sfdp: large({}, FULL, map) }, { sfdp: false, jedecId: 0x20ba19 }])
      for (let failAt = 0, calls = 0; calls >= failAt; failAt++) {
        const { device, clock } = rig({ fourByte: "opcodes", ...options });
        const writeRead = device.writeRead.bind(device);
        calls = 0;
        device.writeRead = (...rest) => (calls++ === failAt ? BusFailed : writeRead(...rest));
        const flash = new SpiNor(device, clock);
        assert.deepEqual([flash.open(), flash.size], calls > failAt ? [BusFailed, 0] : [undefined, 2 ** 25]);
      }
  });
});
