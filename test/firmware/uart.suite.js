// Our own UART driver, as firmware.
import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import { Overrun } from "steadyio";
import { FramingError, LineBreak, LinePause, ParityError } from "steadyio/hal";
import { needsImage, NO_ALLOCATIONS } from "./board.js";
import { chips } from "./chips.js";
import { BREAK, FRAMING_ERROR, letters, noise, PARITY_ERROR } from "./line.js";
import { Probe } from "./probe.js";

const bytesOf = (text) => [...Buffer.from(text)];
const counting = (length) => Array.from({ length }, (_, i) => i % 256);
const marked = (events) => events.map((event) => event.mark ?? event);

for (const chip of chips)
  describe(`InterruptUartPort on an ${chip.name}`, () => {
    needsImage(chip, "probe");
    let board, line, pins;

    beforeEach(() => {
      board = new Probe(chip);
      ({ device: line, pins } = board);
    });

    const open = (port = {}, uart = {}) => board.ask("open", { baud: 115200, ...port }, uart);
    const changesOf = (pin) => board.pinChanges.filter((change) => change.pin === pin);

    function assertBaud(baud) {
      assert.ok(Math.abs(line.format.baud / baud - 1) < 0.01, `${line.format.baud} is not ${baud}`);
    }

    function assertCounts(expected) {
      const none = { dropped: 0, overruns: 0, framingErrors: 0, parityErrors: 0, breaks: 0 };
      const counts = board.ask("counts");
      assert.deepEqual(counts, { ...counts, ...none, ...expected });
      assert.equal(line.overflowed, 0);
    }

    describe("receiving", () => {
      for (const baud of [9600, 115200, 921600])
        it(`loses nothing at ${baud} baud, and wakes the program far less often than bytes come`, () => {
          const bytes = noise(baud / 20);
          open({ baud }, { receiveBuffer: 2048 });
          board.ask("listen", "sum");
          line.send(bytes);
          line.finish();
          assertCounts({ total: bytes.length, crc: crc32(bytes) });
          const { wakes } = board.ask("counts");
          assert.ok(wakes <= 105, `${wakes} wakes in half a second`);
        });

      it("announces a lone byte once the line pauses, and a steady stream within latencyMs", () => {
        open({ latencyMs: 20 }, { receiveBuffer: 1024, transmitBuffer: 1024 });
        board.ask("listen", "echo");
        for (const [count, soonest, latest] of [
          [1, 0, 2],
          [1000, 10, 22],
        ]) {
          const [from, index] = [board.now, line.times.length];
          line.send(noise(count));
          line.finish();
          const took = line.times[index] - from;
          assert.ok(took > soonest && took < latest, `${count}: ${took} ms`);
        }
      });

      it("gives a full ring's loss its exact place and count", () => {
        const text = letters(700);
        open({ receiveBuffer: 200 }, { receiveBuffer: 256 });
        board.tell("block", 100);
        line.send(text, 5);
        board.answer();
        line.send("after");
        line.finish();
        const [kept, ...rest] = board.ask("read");
        assert.equal(kept, text.slice(0, 200));
        assert.deepEqual(rest, [{ mark: Overrun.message, at: 200, size: 500 }, "after"]);
        assertCounts({ dropped: 500, overruns: 1 });
      });

      for (const [when, blockMs] of [
        ["at once", 0],
        ["late", 100],
      ])
        it(`reports line errors and breaks at their place when read ${when}`, () => {
          open({ parity: "even" }, { receiveBuffer: 1024 });
          board.ask("listen", "keep");
          board.tell("block", blockMs);
          const faults = [
            [0x55 | FRAMING_ERROR, FramingError, letters(3)],
            [0x55 | PARITY_ERROR, ParityError, letters(200)],
            [BREAK, LineBreak, letters(63)],
            [BREAK | FRAMING_ERROR, LineBreak, "\0"],
            [PARITY_ERROR, ParityError, ""],
            [FRAMING_ERROR, FramingError, ""],
          ];
          line.send(
            [...bytesOf("first"), ...faults.flatMap(([fault, , text]) => [fault, ...bytesOf(text)])],
            5,
          );
          board.answer();
          line.finish();
          const expected = ["first", ...faults.flatMap(([, error, text]) => [error.message, text])];
          assert.deepEqual(marked(board.ask("read")), expected.filter(Boolean));
          assertCounts({ framingErrors: 2, parityErrors: 2, breaks: 2 });
        });

      for (const [baud, pauseMs] of [
        [9600, 4],
        [115200, 1.75],
        [115200, 20],
      ])
        it(`keeps frames ${pauseMs} ms apart at ${baud} baud, however late they are read`, () => {
          const frames = [1, 4, 16, 57, 58, 64, 65, 8].map(letters);
          open({ baud }, { receiveBuffer: 1024 });
          assert.equal(board.ask("call", "markPauses", pauseMs), true);
          board.tell("block", 500);
          for (const frame of frames) {
            line.send(frame.slice(0, 3), pauseMs * 1.3);
            line.send(frame.slice(3), pauseMs * 0.4);
          }
          board.answer();
          line.finish();
          assert.deepEqual(
            marked(board.ask("read")),
            frames.flatMap((frame) => [frame, LinePause.message]),
          );
        });
    });

    describe("sending", () => {
      it("keeps the line busy", () => {
        open({ baud: 921600 }, { transmitBuffer: 1024 });
        board.ask("stream", 20000);
        board.run(300);
        assert.deepEqual(line.characters, counting(20000));
        assert.ok(line.times.at(-1) - line.times[0] < 20000 * line.characterMs * 1.01);
      });

      it("drains when the last stop bit has left", () => {
        open({ baud: 9600 });
        board.ask("writeAndDrain", letters(200));
        board.run(300);
        const after = changesOf(pins.output).find(({ level }) => level).at - line.times[199];
        assert.ok(after >= 0 && after < 1.5, `${after} ms`);
      });

      it("changes the baud rate between two bytes, and receives at the new one", () => {
        open();
        board.ask("writeAround", letters(150), ["setBaud", 19200], "slow");
        board.run(50);
        assert.equal(line.text, letters(150) + "slow");
        assertBaud(19200);
        assert.ok(line.times[149] - line.times[148] < 0.1 && line.times[151] - line.times[150] > 0.5);
        line.send("back");
        line.finish();
        assert.deepEqual(board.ask("read"), ["back"]);
        assert.throws(() => board.ask("call", "setBaud", 19000000), /baud/);
        assertBaud(19200);
      });

      it("sends a break between two bytes", () => {
        open();
        board.ask("writeAround", "ab", ["sendBreak", 10], "cd");
        board.run(50);
        assert.deepEqual(line.characters, [...bytesOf("ab"), BREAK, ...bytesOf("cd")]);
        const took = line.times[2] - line.times[1];
        assert.ok(took >= 10 && took < 13, `${took} ms`);
      });
    });

    describe("settings", () => {
      it("reach the hardware", () => {
        for (const format of [
          { dataBits: 7, parity: "even", stopBits: 1 },
          { dataBits: 5, parity: "odd", stopBits: 2 },
          { dataBits: 8, parity: "none", stopBits: 2 },
        ]) {
          open({ baud: 1200, ...format });
          assert.deepEqual(line.format, { ...format, baud: line.format.baud });
          assertBaud(1200);
          board.ask("call", "close");
        }
      });

      it("that the chip cannot honour throw by name, and leave the UART free", () => {
        assert.throws(() => open({ baud: 19000000 }), /baud/);
        assert.throws(() => open({ port: 2 }), /port/);
        assert.throws(() => open({ transmit: 50 }), /transmit/);
        assert.throws(() => open(pins.console), /in use/);
        assert.throws(() => open({ receiveBuffer: 1000000 }), /memory/);
        open();
        assert.throws(() => open(), /in use/);
      });
    });

    describe("with RTS and CTS", () => {
      const flow = () => ({ flowControl: "hardware", rts: pins.rts, cts: pins.cts });

      it("stops the sender while the program stands still, and keeps an error's place", () => {
        const text = letters(1500);
        open({ ...flow(), receiveBuffer: 128 });
        board.ask("listen", "keep");
        board.machine.obeyRts(line.port, pins.rts);
        board.tell("block", 200);
        // The error comes after the interrupt has stopped emptying the FIFO.
        line.send([...bytesOf(text.slice(0, 150)), FRAMING_ERROR, ...bytesOf(text.slice(150))], 5);
        board.run(150);
        assert.ok(line.unsent > 1000);
        board.answer();
        line.finish();
        assert.deepEqual(marked(board.ask("read")), [
          text.slice(0, 150),
          FramingError.message,
          text.slice(150),
        ]);
        assertCounts({ framingErrors: 1 });
      });

      it("places the loss that a sender who ignores RTS causes", () => {
        open({ ...flow(), receiveBuffer: 128 }, { receiveBuffer: 1024 });
        board.tell("block", 100);
        line.send(letters(600), 5);
        board.answer();
        line.send("after", 20);
        line.finish();
        assert.ok(line.overflowed);
        assert.deepEqual(marked(board.ask("read")), [
          letters(600 - line.overflowed),
          Overrun.message,
          "after",
        ]);
      });

      it("sends only while CTS is low", () => {
        board.machine.setPin(pins.cts, 1);
        open(flow());
        board.ask("stream", 1000);
        board.run(20);
        assert.equal(line.characters.length, 0);
        board.machine.setPin(pins.cts, 0);
        board.run(20);
        board.machine.setPin(pins.cts, 1);
        const sent = line.characters.length;
        board.run(20);
        assert.ok(sent > 200 && line.characters.length <= sent + 1);
        board.machine.setPin(pins.cts, 0);
        board.run(100);
        assert.deepEqual(line.characters, counting(1000));
      });
    });

    describe("on RS-485", () => {
      for (const baud of [9600, 115200, 921600])
        it(`releases the driver within a byte's time at ${baud} baud, though the program stands still`, () => {
          open({ baud, driverEnable: pins.driverEnable });
          assert.equal(changesOf(pins.driverEnable).at(-1).level, 0);
          for (const length of [1, 40, 250]) {
            const first = line.times.length;
            board.pinChanges.length = 0;
            board.tell("write", letters(length));
            board.tell("block", 300);
            board.answer();
            board.answer();
            const [on, off, ...more] = changesOf(pins.driverEnable);
            assert.deepEqual([on.level, off.level, more, line.times.length], [1, 0, [], first + length]);
            assert.ok(on.at <= line.times[first] - line.characterMs + 1e-4);
            const after = off.at - line.times.at(-1);
            assert.ok(after >= 0 && after <= line.characterMs, `${after / line.characterMs} byte times`);
          }
        });

      for (const dropEcho of [false, true])
        it(`${dropEcho ? "drops" : "delivers"} its own echo, and keeps a prompt reply`, () => {
          open({ driverEnable: pins.driverEnable, dropEcho }, { receiveBuffer: 1024 });
          board.machine.loopBack(line.port);
          board.tell("write", letters(200));
          board.runUntil(() => line.characters.length === 200, 100, line.characterMs / 4);
          line.send("reply", line.characterMs);
          board.answer();
          line.finish();
          assert.deepEqual(board.ask("read"), [(dropEcho ? "" : letters(200)) + "reply"]);
        });

      it("holds the driver on through a break that is the first thing sent", () => {
        open({ driverEnable: pins.driverEnable });
        board.pinChanges.length = 0;
        board.ask("call", "sendBreak", 5);
        board.run(20);
        const [on, off] = changesOf(pins.driverEnable);
        assert.deepEqual([on.level, off.level, line.characters], [1, 0, [BREAK]]);
        assert.ok(off.at >= line.times[0]);
      });
    });

    describe("closing", () => {
      function assertOpensAgain() {
        line.finish();
        open();
        line.send("again");
        line.finish();
        assert.equal(board.ask("read").at(-1), "again");
      }

      it("is safe twice, from a callback, while bytes arrive", () => {
        open({ baud: 921600 });
        board.ask("closeWhenReadable");
        line.send(noise(5000));
        assertOpensAgain();
        assert.equal(board.ask("counts").wakes, 1);
      });

      it("is safe with a wake-up pending, and keeps what had arrived", () => {
        open();
        board.tell("block", 20, "call", "close");
        line.send("pending", 5);
        board.answer();
        assert.deepEqual(board.ask("read"), ["pending"]);
        assertOpensAgain();
      });

      it("lets go of the driver in the middle of sending", () => {
        open({ baud: 9600, driverEnable: pins.driverEnable });
        board.ask("write", letters(200));
        board.ask("call", "close");
        assert.equal(changesOf(pins.driverEnable).at(-1).level, 0);
      });

      it("gives all memory back", () => {
        for (let i = 0; i < 20; i++) {
          open({ receiveBuffer: 30000 });
          board.ask("call", "close");
        }
        assertOpensAgain();
      });
    });

    it("takes nothing from either heap while it echoes, and meets errors and pauses", () => {
      open({ parity: "even", driverEnable: pins.driverEnable }, { transmitBuffer: 1024 });
      board.ask("listen", "echo");
      board.ask("call", "markPauses", 10);
      board.run(20);
      const allocations = board.countAllocations();
      for (let i = 0; i < 5; i++) line.send([...noise(1000), i % 2 ? BREAK : PARITY_ERROR], 20);
      line.finish();
      assert.equal(line.characters.length, 5000);
      assert.deepEqual(allocations(), NO_ALLOCATIONS);
    });
  });
