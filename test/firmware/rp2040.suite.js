// What only the RP2040's layer of our UART driver has to deal with.
import assert from "node:assert/strict";
import { Overrun } from "steadyio";
import { needsImage } from "./board.js";
import { letters } from "./line.js";
import { Probe } from "./probe.js";
import { rp2040 } from "./rp2040/chip.js";
import { returnFrom } from "./rp2040/processor.js";

const FIFO_SIZE = 32;

describe("InterruptUartPort, only on an RP2040,", () => {
  needsImage(rp2040, "probe");
  let board, line;

  beforeEach(() => {
    board = new Probe(rp2040);
    line = board.device;
  });

  describe("whose flash erases with interrupts off,", () => {
    /** Sends a text that begins 5 ms into an erase of 45, and gives what the program then reads. */
    function readAfterErase(text, more = "") {
      board.ask("open", { baud: 115200 }, { receiveBuffer: 2048 });
      board.ask("eraseEvery", 300);
      line.send(text, 305);
      line.finish(60);
      line.send(more);
      line.finish(10);
      return board.ask("read").map((event) => event.mark ?? event);
    }

    it("loses nothing that fits the FIFO", () => {
      assert.deepEqual(readAfterErase(letters(FIFO_SIZE)), [letters(FIFO_SIZE)]);
    });

    it("reports a loss that no byte follows", () => {
      assert.deepEqual(readAfterErase(letters(FIFO_SIZE + 1)), [letters(FIFO_SIZE), Overrun.message]);
    });

    it("and does not report it again when one does", () => {
      assert.deepEqual(readAfterErase(letters(100), "next"), [letters(FIFO_SIZE), Overrun.message, "next"]);
    });

    it("places a loss in a stream that goes on", () => {
      const text = letters(1000);
      const events = readAfterErase(text);
      assert.deepEqual(events.slice(0, 2), [text.slice(0, FIFO_SIZE), Overrun.message]);
      assert.equal(events.at(-1), text.slice(-events.at(-1).length));
      const kept = events.filter((event) => event !== Overrun.message).join("");
      assert.equal(kept.length + line.overflowed, text.length);
    });
  });

  it("names a pin that cannot carry its signal, and a port that is not the pins'", () => {
    for (const [options, name] of [
      [{ receive: 16 }, /receive must be GPIO 1, 13/],
      [{ transmit: 12 }, /transmit must be .* other pins' port/],
      [{ flowControl: "hardware", rts: 10, cts: 11 }, /cts must be/],
      [{ flowControl: "hardware", rts: 15, cts: 10 }, /rts must be/],
      [{ port: 0 }, /port must be 1/],
      [{ port: 0, receive: 13, transmit: 12 }, /in use/],
      [{ baud: 110 }, /baud/],
    ])
      assert.throws(() => board.ask("open", options), name);
    board.ask("open", { port: undefined, receive: 21, transmit: 20 });
  });

  it("waits out a long hold by CTS without polling, and then sees the last bit leave", () => {
    const { rts, cts, output } = board.pins;
    board.machine.setPin(cts, 1);
    board.ask("open", { baud: 921600, flowControl: "hardware", rts, cts });
    board.ask("writeAndDrain", "held");
    board.run(5);
    const cycles = board.machine.cycles;
    board.run(100);
    assert.equal(board.machine.cycles, cycles);
    board.machine.setPin(cts, 0);
    board.run(5);
    assert.equal(line.text, "held");
    assert.ok(board.pinChanges.find(({ pin, level }) => pin === output && level).at > line.times.at(-1));
  });

  it("wakes the program though the SDK has no message to spare at first", () => {
    board.ask("open", { baud: 115200 });
    board.ask("listen", "sum");
    let refusals = 3;
    board.machine.processor.onCall("modMessagePostToMachineFromISR", (registers) => {
      if (refusals-- > 0) returnFrom(registers, -1);
    });
    line.send("late");
    line.finish(20);
    assert.equal(refusals, -1);
    assert.equal(board.ask("counts").total, 4);
  });
});
