// What only the ESP32-C3 does: receive while its own flash is busy, and route a UART to any pins.
import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import { Overrun } from "steadyio";
import { FramingError, LineBreak, LinePause } from "steadyio/hal";
import { needsImage } from "./board.js";
import { esp32c3 } from "./esp32c3/chip.js";
import { BREAK, FRAMING_ERROR, letters, noise } from "./line.js";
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

  describe("InterruptUartPort, within one erase,", () => {
    /** Returns a function that runs until the first erase has turned the cache off. */
    function startErase(ms) {
      const erases = board.countCalls("esp_flash_erase_region");
      board.ask("eraseEvery", ms);
      return () => board.runUntil(erases, 1000, 0.1) && board.run(1);
    }

    it("places errors, a break, pauses and a loss", () => {
      board.ask("open", { baud: 115200, receiveBuffer: 100 });
      board.ask("call", "markPauses", 2);
      startErase(200)();
      line.send([97, FRAMING_ERROR, 98, BREAK, 99]);
      line.send(letters(200), 3);
      line.finish(60);
      assert.deepEqual(
        board.ask("read").map((event) => event.mark ?? event),
        ["a", FramingError, "b", LineBreak, "c", LinePause, letters(94), Overrun, LinePause].map(
          (part) => part.message ?? part,
        ),
      );
    });

    it("goes on sending, drops the echo, and releases the RS-485 driver on time", () => {
      const { driverEnable } = board.pins;
      board.ask("open", { baud: 115200, driverEnable, dropEcho: true }, { transmitBuffer: 512 });
      board.machine.loopBack(line.port);
      const untilErase = startErase(30);
      board.ask("write", letters(500));
      untilErase();
      assert.ok(line.characters.length < 300);
      board.run(40);
      const after = board.pinChanges.findLast(({ pin }) => pin === driverEnable).at - line.times[499];
      assert.ok(after >= 0 && after < line.characterMs, `${after} ms`);
      assert.deepEqual(board.ask("read"), []);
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
