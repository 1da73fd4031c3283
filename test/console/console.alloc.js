import { NoAcknowledge, WouldBlock } from "steadyio";
import { equal, ok } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";
import { allocatesNothing, engine } from "../support/engine.js";
import { consoleRig, sampleCommands } from "./rig.js";

const SCRIPT = [
  "help\rhelp x\recho 'a b' \xc3\xa9\rint -0x1f\rled level .5\rled mode on\rcount 9\r",
  "led\rled x\rwhat\rint\rint x\rint 1 2\recho '\r\xff\recho 0123456789012345678901234\rfail\rflood\r",
  "l\t\tm\t\x15\x1b[A\x1b[B\x1b[Aab\x1b[D\b\x1b[3~\x1b[[A\x1b]t\x07\x03\r",
  "wait\r",
  "\x03",
];

describe("Console", () => {
  (engine === "espruino" ? [true] : [true, false]).forEach((isTerminal) =>
    allocatesNothing("every key and message, " + (isTerminal ? "on" : "off") + " a terminal,", () => {
      const flood = new Uint8Array(400);
      let cancels = 0;
      const commands = sampleCommands().concat([
        { name: "fail", help: "", run: () => NoAcknowledge },
        { name: "flood", help: "", run: (args, out) => out.flush() || out.write(flood) },
        { name: "wait", help: "", run: () => WouldBlock, cancel: () => cancels++ },
      ]);
      const { clock, port, uart } = consoleRig({ isTerminal, commands, maxLength: 24, transmitBuffer: 64 });
      const parts = SCRIPT.map(bytesOf);
      let shown = 0;
      port.onTransmit = (buf, offset, length) => (shown += length);
      return () => {
        shown = cancels = 0;
        uart.lost(1);
        port.play(parts[4]);
        clock.run(20);
        for (let i = 0; i < parts.length; i++) {
          port.play(parts[i]);
          clock.run(i < 3 ? 60 : 10);
        }
        ok(shown > 600, "the help and the messages came");
        equal(cancels, 1);
      };
    }),
  );
});
