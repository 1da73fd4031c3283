// Our ports over the SDK's own `Serial` and `I2C`, whose habits differ from chip to chip.
import assert from "node:assert/strict";
import { Overrun } from "steadyio";
import { needsImage } from "./board.js";
import { chips } from "./chips.js";
import { letters, noise } from "./line.js";
import { Probe } from "./probe.js";

for (const chip of chips)
  describe(`the SDK's classes on an ${chip.name}`, () => {
    needsImage(chip, "probe");
    let board, line;

    beforeEach(() => {
      board = new Probe(chip);
      line = board.device;
    });

    it("echo a long stream", () => {
      const sent = noise(1000);
      board.ask("openSerial", { baud: 19200 }, { transmitBuffer: 1024 });
      board.ask("listen", "echo");
      line.send(sent);
      board.runUntil(() => line.characters.length >= sent.length);
      assert.deepEqual(line.characters, [...sent]);
    });

    it("give an overflow its place", () => {
      board.ask("openSerial", { baud: 115200 });
      board.ask("listen", "keep");
      board.tell("block", 100);
      line.send(letters(600), 5);
      board.answer();
      line.send("after", 20);
      line.finish();
      const events = board.ask("read");
      const [before, after] = [events[0], events.at(-1)];
      assert.ok(before.length >= 128 && letters(600).startsWith(before), before);
      assert.equal(events[1].mark, Overrun.message);
      assert.equal(after, "after");
    });

    it("have each setting that they would ignore refused by name", () => {
      const ignored = { parity: "even", stopBits: 2, dataBits: 7, flowControl: "hardware", port: 2 };
      for (const [name, value] of Object.entries(ignored))
        assert.throws(() => board.ask("openSerial", { baud: 9600, [name]: value }), new RegExp(name));
    });

    it("find only the I2C devices that are there", () => {
      assert.deepEqual(board.ask("scanI2c"), [0x48]);
    });
  });
