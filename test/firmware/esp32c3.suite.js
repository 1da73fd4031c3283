// What only the ESP32-C3 does: receive while its own flash is busy, and route a UART to any pins.
import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import { needsImage } from "./board.js";
import { esp32c3 } from "./esp32c3/chip.js";
import { noise } from "./line.js";
import { Probe } from "./probe.js";

describe("on an ESP32-C3", () => {
  needsImage(esp32c3, "probe");
  let board, line;

  beforeEach(() => {
    board = new Probe(esp32c3);
    line = board.device;
  });

  /** Sends two seconds of bytes while the flash is erased every 400 ms. Returns those outside the reported gaps. */
  function sendDuringErases() {
    const sent = noise(Math.round(2000 / line.characterMs));
    const erases = board.countCalls("esp_flash_erase_region");
    board.ask("listen", "sum");
    board.ask("eraseEvery", 400);
    line.send(sent, 50);
    line.finish(100);
    assert.equal(erases(), 5);
    return { sent, gaps: board.ask("read"), ...board.ask("counts") };
  }

  describe("InterruptUartPort, with a 45 ms erase every 400 ms,", () => {
    it("loses nothing at 921600 baud with a ring sized by the rule", () => {
      const [baud, eraseMs, latencyMs] = [921600, 45, 10];
      board.ask("open", { baud }, { receiveBuffer: Math.round((baud / 8000) * (eraseMs + latencyMs)) });
      const { sent, gaps, total, crc, dropped } = sendDuringErases();
      assert.deepEqual([total, crc, dropped, gaps, line.overflowed], [sent.length, crc32(sent), 0, [], 0]);
    });

    it("accounts for every byte, at its place, with a ring that is too small", () => {
      board.ask("open", { baud: 921600 }, { receiveBuffer: 2048 });
      const { sent, gaps, total, crc, dropped } = sendDuringErases();
      assert.deepEqual([gaps.length, total + dropped], [5, sent.length]);
      const kept = [...sent];
      for (const { at, size } of gaps) kept.splice(at, size);
      assert.equal(crc, crc32(Uint8Array.from(kept)));
    });
  });

  describe("InterruptUartPort", () => {
    it("takes UART 1 by default, on the pins that it is given, and lets go of them", () => {
      board.ask("open", { port: undefined, receive: 6, transmit: 7 });
      assert.deepEqual(board.machine.pinsOf(1), { receive: 6, transmit: 7 });
      board.ask("call", "close");
      assert.deepEqual(board.machine.pinsOf(1), { receive: -1, transmit: -1 });
    });

    it("refuses a UART that the SDK's Serial has", () => {
      board.ask("openSerial", { baud: 9600 });
      assert.throws(() => board.ask("open", { receive: 6, transmit: 7 }), /port is in use/);
    });
  });

  it("ModdableUartPort reports a gap for each erase", () => {
    board.ask("openSerial", { baud: 115200 });
    const { sent, gaps, total } = sendDuringErases();
    assert.deepEqual([gaps.length, total + line.overflowed], [5, sent.length]);
  });
});
