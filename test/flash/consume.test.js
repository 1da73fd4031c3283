// What `consume` marks must be exactly what it was given, also after a restart.
import assert from "node:assert/strict";
import { unwrap, WouldBlock } from "steadyio";
import { FlashLogReader, FlashRegion, LogBadPosition, LogMarkDamaged, LogOverrun } from "steadyio/flash";
import { SimNorFlash, SimulatedFailure } from "steadyio/sim";
import { append, appendRecords, drain, finish, mounted, range, readAll, settled } from "./support.js";

const HEADER = 66;
const sectors = (count, options) => new SimNorFlash({ size: count * 256, eraseSize: 256, ...options });

/** A log of 20 records in three sectors, and the position after each. */
function written(flash = sectors(5)) {
  const log = mounted(flash);
  const after = range(0, 20).map((number) => (appendRecords(log, number, number + 1), log.endPosition));
  return { flash, log, after, reader: new FlashLogReader(log) };
}

function takeAndConsume(log, reader) {
  unwrap(reader.next());
  return log.consume(reader.position);
}

function assertResumesAt(number, log, flash) {
  assert.deepEqual([readAll(log), readAll(mounted(flash))], [range(number, 20), range(number, 20)]);
}

describe("FlashLog.consume", () => {
  it("marks each record as a reader takes it, and no unit twice", () => {
    const { flash, log, reader } = written(sectors(5, { programOnce: true, writeSize: 2 }));
    for (let number = 1; number <= 20; number++) {
      assert.deepEqual([takeAndConsume(log, reader), log.consume(reader.position)], [undefined, undefined]);
      assertResumesAt(number, log, flash);
    }
  });

  it("marks no further than it is told, wherever a reader is", () => {
    const { flash, log, reader, after } = written();
    unwrap(takeAndConsume(log, reader));
    for (let i = 0; i < 3; i++) reader.next();
    unwrap(log.consume(after[1]));
    assertResumesAt(2, log, flash);
  });

  it("brings nothing back for a reader that lags behind, or has not read since its seek", () => {
    const { flash, log, reader, after } = written();
    unwrap(reader.next());
    unwrap(log.consume(after[3]) || takeAndConsume(log, reader));
    assertResumesAt(4, log, flash);
    unwrap(reader.seek(after[5]) || log.consume(reader.position));
    assertResumesAt(6, log, flash);
  });

  it("refuses a position inside a record, behind a sector's last or past the end, and marks nothing", () => {
    const { flash, log, reader, after } = written();
    const endOfFirst = after.findLast((position) => position < 256);
    for (const position of [after[2] + 1, endOfFirst + 1, after[19] + 1, 4 * 256])
      assert.deepEqual([log.consume(position), reader.seek(position)], [LogBadPosition, LogBadPosition]);
    assertResumesAt(0, log, flash);
  });

  it("reports any one call that fails, and marks the records when it is repeated", () => {
    for (const [from, to] of [
      [0, 2],
      [1, 2],
      [1, 12],
    ])
      for (let call = 0; ; call++) {
        const { flash, log, reader } = written();
        for (let i = 0; i < to; i++) unwrap(i < from ? takeAndConsume(log, reader) : reader.next());
        const failAt = flash.calls + call;
        flash.failAfter(call);
        const result = log.consume(reader.position);
        if (flash.calls <= failAt) break;
        assert.deepEqual([result, log.consume(reader.position)], [SimulatedFailure, undefined]);
        assertResumesAt(to, log, flash);
      }
  });

  it("waits, as an append does, for an erase in another region of the chip, and carries it on", () => {
    const chip = sectors(6);
    const { flash, log, reader } = written(new FlashRegion(chip, { address: 256 }));
    unwrap(takeAndConsume(log, reader));
    unwrap(reader.next());
    unwrap(chip.startErase(0, 256));
    assert.equal(log.consume(reader.position), WouldBlock);
    unwrap(settled(() => log.consume(reader.position)));
    appendRecords(log, 20, 21);
    const end = log.endPosition;
    unwrap(chip.startErase(0, 256));
    assert.deepEqual([append(log, Uint8Array.of(0, 0)), log.endPosition], [2, end + 12]);
    assert.deepEqual(readAll(mounted(flash)), [...range(2, 21), 0]);
  });

  it("counts a mark from two cleared bits, so that one flipped bit hides nothing", () => {
    for (const [mark, hides] of [
      [0xfe, false],
      [0xfc, true],
    ])
      for (const ofSector of [false, true]) {
        const { flash, after } = written();
        flash.storage[ofSector ? 256 : HEADER] = mark;
        const hidden = ofSector ? after.findIndex((position) => position > 256) : 1;
        assert.deepEqual(readAll(mounted(flash)), range(hides ? hidden : 0, 20));
      }
  });

  it("finishes a mark with one cleared bit only where the flash allows that", () => {
    for (const [options, expected] of [
      [{}, undefined],
      [{ programOnce: true }, LogMarkDamaged],
      [{ writeSize: 2 }, LogMarkDamaged],
    ]) {
      const { flash, log, reader, after } = written(sectors(5, options));
      flash.storage[after[0]] = 0xfe;
      assert.deepEqual([takeAndConsume(log, reader), takeAndConsume(log, reader)], [undefined, expected]);
      assert.deepEqual([readAll(log)[0], readAll(mounted(flash))[0]], [2, expected ? 1 : 2]);
    }
  });

  it("keeps and marks an empty record that is the newest", () => {
    const flash = sectors(3);
    unwrap(append(mounted(flash), new Uint8Array(0)));
    const log = mounted(flash);
    const reader = new FlashLogReader(log);
    assert.equal(reader.next(), 0);
    unwrap(log.consume(reader.position));
    appendRecords(log, 0, 1);
    assert.deepEqual([readAll(mounted(flash)), log.endPosition], [[0], HEADER + 10 + 12]);
  });

  it("does not hide from a waiting reader that earlier records were lost", () => {
    const log = mounted(sectors(3), { whenFull: "overwrite" });
    const reader = new FlashLogReader(log);
    appendRecords(log, 0, 20);
    unwrap(log.consume(log.endPosition) || log.startClear() || finish(log));
    assert.deepEqual(drain(reader), [LogOverrun]);
  });
});
