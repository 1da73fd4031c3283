import partitions from "embedded:storage/flash";
import { unwrap, WouldBlock } from "steadyio";
import { Misaligned, OutOfBounds } from "steadyio/flash";
import { ModdableFlash } from "steadyio/moddable";
import { SimNorFlash } from "steadyio/sim";
import { deepEqual, equal, equalBytes, errorKind, throws } from "../../support/assert.js";
import { randomBytes, seeded } from "../../support/bytes.js";
import { allocatesNothing } from "../../support/engine.js";
import { powerOn } from "../../xs/stand-ins/board.js";

const BLOCK = 4096;
const data = randomBytes(seeded(4), 700);

/** `status` overrides what the partition reports, as another platform's would. */
function setUp({ mode, status, ...chipOptions } = {}) {
  const board = powerOn();
  const storage = new Uint8Array(4 * BLOCK).fill(0xff);
  board.partitions.log = new SimNorFlash({ storage, ...chipOptions });
  const partition = partitions.open({ path: "log", mode });
  const reported = { ...partition.status(), ...status };
  partition.status = () => reported;
  return { board, storage, partition, open: () => new ModdableFlash(partition) };
}

describe("ModdableFlash", () => {
  it("takes its geometry from the partition", () => {
    const { size, writeSize, eraseSize } = setUp().open();
    deepEqual([size, writeSize, eraseSize], [4 * BLOCK, 1, BLOCK]);
  });

  it("programs and reads ranges and whole buffers, and touches nothing around them", () => {
    for (const length of [0, 1, 3, 255, 256, 257, 699, 700]) {
      const { storage, open } = setUp();
      const flash = open();
      const bytes = data.subarray(data.length - length);
      equal(flash.program(4001, data, data.length - length), length);
      equalBytes(storage.subarray(4001, 4001 + length), bytes);
      deepEqual([storage[4000], storage[4001 + length]], [0xff, 0xff]);
      const buf = new Uint8Array(length + 2);
      equal(flash.read(4001, buf, 1, length), length);
      equalBytes(buf.subarray(1, -1), bytes);
      deepEqual([buf[0], buf[length + 1]], [0, 0]);
    }
  });

  it("reads into and programs from a view that starts within its buffer", () => {
    const { storage, open } = setUp();
    const flash = open();
    equal(flash.program(9, data.subarray(5, 20), 2, 3), 3);
    equalBytes(storage.subarray(9, 12), data.subarray(7, 10));
    const buf = new Uint8Array(8);
    equal(flash.read(9, buf.subarray(3, 7), 1), 3);
    equalBytes(buf, [0, 0, 0, 0, data[7], data[8], data[9], 0]);
  });

  it("keeps every piece aligned where the platform requires it", () => {
    const flash = setUp({ writeSize: 8, programOnce: true, status: { writeAlign: 8 } }).open();
    equal(flash.program(8, data, 1, 312), 312);
    equal(flash.program(1024, data, 0, 12), Misaligned);
  });

  it("erases one block for each poll, and blocks other calls until the last", () => {
    const { board, storage, open } = setUp();
    const flash = open();
    storage.fill(0);
    equal(flash.startErase(BLOCK, 2 * BLOCK), undefined);
    equal(board.clock.now(), 0);
    equal(flash.poll(), WouldBlock);
    equal(flash.read(0, new Uint8Array(1)), WouldBlock);
    equal(flash.program(0, data), WouldBlock);
    equal(flash.startErase(0, BLOCK), WouldBlock);
    equal(flash.poll(), undefined);
    equal(flash.poll(), undefined);
    deepEqual([storage.indexOf(0xff), storage.indexOf(0, BLOCK)], [BLOCK, 3 * BLOCK]);
  });

  it("refuses a range that is outside or misaligned", () => {
    const flash = setUp().open();
    equal(flash.program(4 * BLOCK - 1, data), OutOfBounds);
    equal(flash.read(4 * BLOCK, new Uint8Array(1)), OutOfBounds);
    equal(flash.startErase(3 * BLOCK, 2 * BLOCK), OutOfBounds);
    equal(flash.startErase(1, BLOCK), Misaligned);
    throws(() => flash.program(-1, data), "address");
    throws(() => flash.program(0, data, 1, 700), "range");
  });

  it("turns the host's exceptions into errors, and stays usable", () => {
    const flash = setUp({ mode: "r" }).open();
    errorKind(flash.program(0, data), "Other");
    unwrap(flash.startErase(0, 2 * BLOCK));
    errorKind(flash.poll(), "Other");
    equal(flash.poll(), undefined);
    equal(flash.read(0, new Uint8Array(4)), 4);
  });

  it("says that an erase was cut short by close, which is safe twice", () => {
    const { partition, open } = setUp();
    const flash = open();
    unwrap(flash.startErase(0, BLOCK));
    flash.close();
    flash.close();
    errorKind(flash.poll(), "NotConnected");
    errorKind(flash.program(0, data), "NotConnected");
    equal(partition.chip, undefined);
  });

  it("closes a partition that cannot serve", () => {
    for (const status of [{ eraseValue: 0 }, { writeAlign: 3 }, { blockLength: 0 }]) {
      const { partition, open } = setUp({ status });
      throws(open, "partition");
      equal(partition.chip, undefined);
    }
  });

  allocatesNothing("erasing, programming and reading", () => {
    const flash = setUp().open();
    const buf = new Uint8Array(700);
    return () => {
      unwrap(flash.startErase(0, 2 * BLOCK));
      equal(flash.read(0, buf), WouldBlock);
      while (flash.poll() === WouldBlock);
      equal(flash.program(5, data, 1, 699), 699);
      equal(flash.read(5, buf), 700);
      equal(flash.read(4 * BLOCK, buf), OutOfBounds);
    };
  });
});
