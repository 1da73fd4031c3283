import { WouldBlock, writeFixed, writeInteger, writeText } from "steadyio";
import { Console } from "steadyio/console";
import { SimClock, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { bytesOf } from "../support/bytes.js";

function echoArguments(args, out) {
  for (let i = 0; i < args.count; i++) {
    writeText(out, "[");
    out.write(args.buffer, args.offset(i), args.length(i));
    writeText(out, "]");
  }
  writeText(out, "\n");
}

function printValue(args, out) {
  const value = args.value(0);
  if (Math.floor(value) === value) writeInteger(out, value);
  else writeFixed(out, value, 2);
  writeText(out, "\n");
}

function countUp(args, out, step) {
  if (step === args.value(0)) return undefined;
  writeInteger(out, step);
  writeText(out, "\n");
  return WouldBlock;
}

/** A table with each kind of parameter, a command in steps, and names that share a start. */
export function sampleCommands() {
  const text = (name) => ({ name, type: "text", optional: true });
  const one = (name, help, parameter, run = printValue) => ({ name, help, parameters: [parameter], run });
  return [
    { name: "echo", help: "repeat", parameters: [text("a"), text("b"), text("c")], run: echoArguments },
    one("int", "any integer", { name: "n", type: "integer" }),
    one("count", "count up", { name: "n", type: "integer", min: 0, max: 999 }, countUp),
    one("led level", "dim", { name: "share", type: "number", min: 0, max: 1 }),
    one("led mode", "switch", { name: "mode", type: ["off", "on"] }),
  ];
}

/** A console on a simulated port. `type(text)` sends it, waits for quiet, and returns what came back. */
export function consoleRig(options = {}) {
  const clock = new SimClock();
  const port = new SimUartPort(clock, { isTerminal: options.isTerminal, baud: options.baud });
  const uart = new Uart(port, options);
  const cli = new Console(uart, clock, Object.assign({ commands: sampleCommands() }, options));
  let shown = "";
  port.onTransmit = (buf, offset, length) => {
    shown += String.fromCharCode.apply(null, buf.subarray(offset, offset + length));
  };
  function settle() {
    for (let before = -1; port.pending || uart.drain() === WouldBlock || shown.length > before;) {
      before = shown.length;
      clock.run(20);
    }
    const text = shown;
    shown = "";
    return text;
  }
  function type(text) {
    port.play(typeof text === "string" ? bytesOf(text) : text);
    return settle();
  }
  return { clock, port, uart, cli, type, greeting: settle() };
}
