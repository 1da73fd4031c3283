// ModdableUartPort over the SDK's own Serial for the RP2040, as firmware.
import assert from "node:assert/strict";
import { Overrun } from "steadyio";
import { needsImage, NO_ALLOCATIONS } from "./board.js";
import { noise } from "./line.js";
import { Probe } from "./probe.js";
import { rp2040 } from "./rp2040/chip.js";

/** The driver's 128 bytes, and the hardware's 32 behind them. */
const HOLDS = 160;

describe("ModdableUartPort on an RP2040", () => {
  needsImage(rp2040, "probe");
  let board, line;

  beforeEach(() => {
    board = new Probe(rp2040);
    line = board.device;
  });

  it("echoes far more bursts than the driver's use count has values, and allocates nothing", () => {
    const sent = noise(1500);
    board.ask("openSerial", { baud: 19200 });
    board.ask("listen", "echo");
    board.run(20);
    const allocations = board.countAllocations();
    for (let at = 0; at < sent.length; at += 4) line.send(sent.subarray(at, at + 4), 2);
    line.finish(100);
    assert.deepEqual(line.characters, [...sent]);
    assert.deepEqual(allocations(), NO_ALLOCATIONS);
  });

  for (const length of [40, HOLDS - 1, HOLDS + 50])
    it(`reports a gap only where bytes were lost, when ${length} come while the program blocks`, () => {
      const text = "0123456789".repeat(30).slice(0, length);
      board.ask("openSerial", { baud: 115200, fifoSize: 32 }, { receiveBuffer: 512 });
      board.tell("block", 50);
      line.send(text, 5);
      board.answer();
      line.send("after", 20);
      line.finish();
      assert.equal(line.overflowed, Math.max(0, length - HOLDS));
      assert.deepEqual(
        board.ask("read").map((event) => event.mark ?? event),
        line.overflowed ? [text.slice(0, HOLDS), Overrun.message, "after"] : [`${text}after`],
      );
    });

  it("names a setting that the SDK would ignore, and can still be opened", () => {
    assert.throws(() => board.ask("openSerial", { parity: "even" }), /cannot honour parity/);
    board.ask("openSerial", {});
    line.send("polled");
    board.ask("block", 5, "call", "poll");
    assert.deepEqual(board.ask("read"), ["polled"]);
  });
});
