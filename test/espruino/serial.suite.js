// The shipped Uart on the interpreter's Serial1, with this process at the other end of a pseudo-terminal.
import assert from "node:assert/strict";
import { installInStorage, shippedModules } from "../../tools/espruino/dist.js";
import { sourceCommand } from "../../tools/espruino/script.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { needsEspruino } from "./interpreter.js";
import { until, usePseudoTerminals } from "./pty.js";

const echo = (path) => `
  var port = new (require("steadyio-serial").EspruinoUartPort)(Serial1, { baud: 115200, path: ${JSON.stringify(path)} });
  var uart = new (require("steadyio-uart").Uart)(port, { receiveBuffer: 2048, transmitBuffer: 100 });
  uart.onReadable = uart.onWritable = function () {
    var count;
    while (typeof (count = uart.fillBuf()) === "number" && uart.writeReady())
      uart.consume(uart.write(uart.buffer, uart.start, count));
  };
  setInterval(function () {}, 5);
  print("ready");`;

describe("Uart on a pseudo-terminal", () => {
  needsEspruino();
  const context = usePseudoTerminals();

  it("echoes all 256 byte values, and bursts of up to 2,000 bytes", async () => {
    const terminal = await context.terminal();
    const { data, source } = installInStorage(shippedModules(), ["steadyio-uart", "steadyio-serial"]);
    const { command, args } = sourceCommand(source + echo(terminal.path), { data });
    let log = "";
    context.start(command, args).stdout.on("data", (text) => (log += text));
    await until(
      () => log.includes("ready"),
      () => log,
    );

    const random = seeded(7);
    const bursts = [Uint8Array.from({ length: 256 }, (_, value) => value)];
    bursts.push(...[1, 64, 65, 2000].map((length) => randomBytes(random, length)));
    let received;
    terminal.output.on("data", (bytes) => received.push(...bytes));
    for (const burst of bursts) {
      received = [];
      terminal.input.write(burst);
      await until(
        () => received.length >= burst.length,
        () => `${received.length} of ${burst.length} bytes; ${log}`,
      );
      assert.deepEqual(received, [...burst]);
    }
  });
});
