import assert from "node:assert/strict";
import { Board, needsImage } from "./board.js";
import { chips } from "./chips.js";

const ANSWER = 0x5a;

for (const chip of chips)
  describe(`ModdableSpiBus on an ${chip.name}`, () => {
    needsImage(chip, "spi");

    it("refuses a second bus and an ESP32's port 0, and reads 1,000 bytes", () => {
      const board = new Board(chip, "spi");
      board.spiDevice = (bytes) => bytes.fill(ANSWER);
      const [portZero, second, reopened] = JSON.parse(board.console.take(/\[.*\]\n/)[0]);
      if (chip.platform === "pico") assert.equal(portZero, ANSWER);
      else assert.match(portZero, /port 0 is the controller/);
      assert.match(second, /one bus/);
      assert.equal(reopened, ANSWER);
    });
  });
