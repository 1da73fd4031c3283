import { AtClient, AtCommand } from "steadyio/at";
import { SimClock } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { equal } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";
import { allocatesNothing } from "../support/engine.js";
import { ManualPort } from "../support/port.js";

const FIELDS = 0;
const PROMPT = 1;
const ECHO = 2;
const OK = 3;
const STALLED = 4;

describe("AtClient", () => {
  allocatesNothing("every argument, field and outcome", () => {
    const clock = new SimClock();
    const port = new ManualPort();
    const uart = new Uart(port);
    const buf = new Uint8Array(8);
    const text = 'a"';
    const name = "+A";
    let sum = 0;
    let ends = 0;
    let losses = 0;
    const onData = (data, length) => (sum += length);
    const onLine = (line) => {
      if (!line.startsWith(name) || !line.enter(3)) return;
      sum += line.count;
      line.leave();
      sum += line.integer(0) + line.decimal(1) + line.hex(2) + line.copyHex(2, buf) + line.copyText(4, buf);
      sum += line.offset(0) + line.length(0) + line.equals(4, text);
    };
    const onDone = () => ends++;
    const modem = new AtClient(uart, clock, {
      unsolicited: [{ match: "+D,{length}:", onData }],
      onOtherLine: onLine,
      onLoss: () => losses++,
      maxLength: 48,
      probeMs: 10,
      stallMs: 10,
    });
    const ask = new AtCommand("AT+A", { onLine, timeoutMs: 100 });
    const tell = new AtCommand("AT+CMGS", { prompt: ">", terminator: 0x1a });
    const lines = [
      '+A: 1,2.5,"0a",(1,2),"a\\22"\r\n+D,2:hi+CMT: 1\r\nOK\r\n\r\n+CME ERROR: 3\r\n',
      "AT+CMGS\r\r\n> ",
      'a"\r\nOK\r\n',
      "OK\r\n",
      "+D,9:a",
    ].map(bytesOf);
    const hear = (index) => port.deliver(lines[index]);
    const payload = bytesOf(text);
    const overlong = new Uint8Array(50).fill(0x61);
    port.room = 1e9;
    return () => {
      sum = ends = losses = 0;
      modem.command(ask).integer(1).decimal(0.5, 1).hex(9).text(text).word(name).skip().send(onDone);
      clock.run(30);
      hear(FIELDS);
      equal(modem.errorCode, 3);
      modem.command(tell).payload(payload).send(onDone);
      clock.run(20);
      hear(PROMPT);
      hear(ECHO);
      modem.command(ask).hexBytes(payload).raw(payload).send(onDone);
      clock.run(20);
      port.deliver(overlong);
      uart.lost(1);
      hear(OK);
      hear(STALLED);
      clock.run(30);
      modem.command(ask).send(onDone);
      clock.run(10);
      hear(OK);
      clock.run(10);
      equal(modem.busy, true);
      modem.cancel();
      hear(OK);
      modem.pause();
      modem.resume();
      equal(sum, 26.5);
      equal(ends + 10 * losses, 34);
    };
  });
});
