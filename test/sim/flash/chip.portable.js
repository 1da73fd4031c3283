import { parseSfdp } from "steadyio/flash";
import { rig } from "../../flash/support.js";
import { deepEqual, equal, equalBytes, throws } from "../../support/assert.js";

const WRITE_ENABLE = [0x06];

/** `send` clocks raw commands, and gives the answer to the last of them. */
function wired(options) {
  const made = rig(options);
  made.send = function () {
    let bytes;
    for (let i = 0; i < arguments.length; i++) made.device.transfer((bytes = new Uint8Array(arguments[i])));
    return bytes;
  };
  made.status = () => made.send([0x05, 0])[1];
  return made;
}

describe("SimFlashChip", () => {
  it("gives its ID, and tables that describe it", () => {
    const { send, device } = wired({ pageSize: 128 });
    equalBytes(send([0x9f, 0, 0, 0]), [0xff, 0xef, 0x40, 0x0f]);
    const dump = new Uint8Array(96);
    device.writeRead(new Uint8Array([0x5a, 0, 0, 0, 0]), 5, dump);
    const eraseTypes = [
      { size: 4096, opcode: 0x20 },
      { size: 32768, opcode: 0x52 },
    ];
    deepEqual(parseSfdp(dump), { size: 0x8000, pageSize: 128, eraseTypes });
  });

  it("programs only with the write latch, once for each, and only clears bits", () => {
    const { send, chip, clock, status } = wired();
    send([0x02, 0, 0, 0, 0x00]);
    equal(chip.storage[0], 0xff);
    send(WRITE_ENABLE);
    equal(status(), 2);
    send([0x02, 0, 0, 0, 0x0f]);
    clock.delay(1);
    equal(status(), 0);
    send(WRITE_ENABLE, [0x02, 0, 0, 0, 0xf5]);
    equal(chip.storage[0], 0x05);
  });

  it("wraps a program at the page's end, and a read at the chip's", () => {
    const { send, chip, clock } = wired();
    send(WRITE_ENABLE, [0x02, 0, 0, 0xff, 1, 2]);
    clock.delay(1);
    deepEqual([chip.storage[255], chip.storage[256], chip.storage[0]], [1, 0xff, 2]);
    equalBytes(send([0x0b, 0, 0x7f, 0xff, 0, 0, 0]).subarray(5), [0xff, 2]);
  });

  it("is busy for an erase's time, and answers only status meanwhile", () => {
    const { send, chip, clock, status } = wired({ storage: new Uint8Array(0x8000) });
    send(WRITE_ENABLE, [0x20, 0, 0x10, 0x80]);
    clock.delay(44);
    equal(status(), 3);
    equal(send([0x03, 0, 0, 0, 0])[4], 0xff);
    clock.delay(1);
    equal(status(), 0);
    deepEqual([chip.storage[0xfff], chip.storage[0x1000], chip.storage[0x2000]], [0, 0xff, 0]);
  });

  it("ignores an erase with too few or too many bytes", () => {
    const { send, chip } = wired();
    send(WRITE_ENABLE, [0x20, 0, 0], [0x20, 0, 0, 0, 0], [0xc7, 0]);
    equal(chip.erases, 0);
    send([0xc7]);
    equal(chip.erases, 1);
  });

  it("hears only the release command in deep power-down, and takes time to wake", () => {
    const { send, clock, status } = wired();
    send([0xb9]);
    equal(status(), 0xff);
    send([0xab]);
    equal(status(), 0xff);
    clock.delay(0.003);
    equal(status(), 0);
  });

  it("takes four address bytes in 4-byte mode, which some chips enter only with the latch", () => {
    const { send, chip } = wired({ fourByte: "latched-mode" });
    chip.storage[1] = 7;
    equal(send([0xb7], [0x03, 0, 0, 1, 0])[4], 7);
    equal(send(WRITE_ENABLE, [0xb7], [0x03, 0, 0, 0, 1, 0])[5], 7);
    equal(send([0x13, 0, 0, 0, 1, 0])[5], 0xff);
  });

  it("erases the SST26's small blocks at its ends", () => {
    const { send, chip } = wired({ sst26: true, storage: new Uint8Array(0x8000) });
    send(WRITE_ENABLE, [0xd8, 0, 0, 0]);
    equal(chip.erases, 0);
    send(WRITE_ENABLE, [0x98], WRITE_ENABLE, [0xd8, 0, 0, 0]);
    deepEqual([chip.storage[0x1fff], chip.storage[0x2000]], [0xff, 0]);
  });

  it("throws on a size that no chip has", () => {
    throws(() => rig({ size: 5000 }), "power of two");
    throws(() => rig({ storage: new Uint8Array(4096) }), "storage");
  });
});
