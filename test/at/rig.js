import { AtClient, AtCommand } from "steadyio/at";
import { SimClock } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { bytesOf, textOf } from "../support/bytes.js";

/**
 * A client whose modem is the test. `hear(text)` plays the modem in pieces of `chunk` bytes, `sent()` gives what the
 * client has written since the last call, and `told()` what its handlers have got.
 */
export function modemRig(options = {}) {
  const clock = new SimClock();
  let written = "";
  let events = [];
  const port = {
    room: Infinity,
    listen() {},
    close() {},
    write(buf, offset, length) {
      const count = Math.min(length, port.room);
      port.room -= count;
      for (let i = 0; i < count; i++) written += String.fromCharCode(buf[offset + i]);
      return count;
    },
  };
  const uart = new Uart(port, options);
  const note = (label) => (line) => events.push(label + textOf(line.buffer, line.end));
  const onData = (data, length, left) => events.push("[" + textOf(data, length) + "]" + (left || ""));
  const settings = {
    pauseMs: 0,
    unsolicited: (options.urcs || []).map((match) => ({ match, onLine: note("!"), onData })),
    onOtherLine: note("?"),
    onLoss: (error) => events.push("lost " + error.kind),
  };
  const modem = new AtClient(uart, clock, Object.assign(settings, options));
  const rig = {
    clock,
    port,
    uart,
    modem,
    error: undefined,
    done(error, result) {
      rig.error = error;
      const line = textOf(result.buffer, result.end);
      events.push((error ? error.kind : "done") + (line && (error || line !== "OK") ? " " + line : ""));
    },
    begin: (text, more) =>
      modem.command(new AtCommand(text, Object.assign({ onLine: note(""), onData }, more))),
    send: (text, more) => rig.begin(text, more).send(rig.done),
    hear(text) {
      const bytes = bytesOf(text);
      const chunk = options.chunk || bytes.length;
      for (let at = 0; at < bytes.length; at += chunk)
        uart.received(bytes, at, Math.min(chunk, bytes.length - at));
      return rig.told();
    },
    wait(ms) {
      clock.run(ms);
      return rig.told();
    },
    sent() {
      const text = written;
      written = "";
      return text;
    },
    told() {
      const text = events.join("|");
      events = [];
      return text;
    },
  };
  return rig;
}
