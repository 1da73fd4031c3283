import { AtClient, type AtClientOptions, AtCommand, type AtLine, type AtRequest } from "steadyio/at";
import type { Results } from "../../case.js";
import { bytesOf, caseOf, type Conversation } from "../conversation.js";
import { defineCases } from "../define.js";
import { type Job, quoted, receiveData, TextModem } from "../peers/at.js";

const HOST = "sensors.example.org";
const NUMBER = "+15550100";
const STORE = "SM";
const OK = "\r\nOK\r\n";
const REPEATS = 200;
const SIGNAL = new AtCommand("AT+CSQ");

function found(results: Results, value: unknown, length?: number): void {
  results.count++;
  if (results.inspect) results.inspect(value as number | string | Uint8Array, length);
}

function fail(error: unknown): void {
  if (error) throw new Error(JSON.stringify(error));
}

/** Plain code leaves no pause between commands. */
const settings = (more?: Partial<AtClientOptions>): AtClientOptions => ({
  pauseMs: 0,
  onLoss: fail,
  ...more,
});

/** A command that only ends. */
function command(
  name: string,
  turns: string[],
  make: () => AtCommand,
  build: (request: AtRequest) => AtRequest,
  plain: () => string,
  payload?: Uint8Array,
): Conversation {
  return {
    name,
    turns: turns.map(bytesOf),
    repeats: REPEATS,
    ours(uart, clock, results) {
      const modem = new AtClient(uart, clock, settings());
      const kind = make();
      const onDone = (error: unknown): void => found(results, error ? 1 : 0);
      return (turn) => turn || fail(build(modem.command(kind)).send(onDone));
    },
    peer(open, results) {
      const modem = new TextModem(open, {});
      const job: Job = { payload, onDone: (error) => found(results, error ? 1 : 0) };
      return (turn) => turn || modem.send(plain(), job);
    },
  };
}

function query(): Conversation {
  return {
    name: "at query",
    turns: [bytesOf(`AT+CSQ\r\r\n+CSQ: 17,99\r\n${OK}`)],
    repeats: REPEATS,
    ours(uart, clock, results) {
      const modem = new AtClient(uart, clock, settings());
      const onLine = (line: AtLine): void =>
        found(results, (line.integer(0) as number) + (line.integer(1) as number));
      const signal = new AtCommand("AT+CSQ", { onLine });
      return () => fail(modem.command(signal).send(fail));
    },
    peer(open, results) {
      const modem = new TextModem(open, {});
      const onLine = (fields: string[]): void => found(results, parseInt(fields[0]) + parseInt(fields[1]));
      const job: Job = { prefix: "+CSQ", onLine, onDone: fail };
      return () => modem.send("AT+CSQ", job);
    },
  };
}

function fields(): Conversation {
  return {
    name: "at fields",
    turns: [bytesOf('\r\n+NEWS: "SM",3,"1A2B",-7.25,"+15550100","00ff10a5c3",(4,5)\r\n')],
    repeats: REPEATS,
    ours(uart, clock, results) {
      const buf = new Uint8Array(32);
      const onLine = (line: AtLine): void => {
        if (line.count < 7 || !line.equals(0, STORE)) return;
        found(results, (line.integer(1) as number) + (line.hex(2) as number) + (line.decimal(3) as number));
        found(results, buf, line.copyText(4, buf) as number);
        found(results, buf, line.copyHex(5, buf) as number);
        line.enter(6);
        found(results, line.integer(1));
        line.leave();
      };
      new AtClient(uart, clock, settings({ unsolicited: [{ match: "+NEWS:", onLine }] }));
    },
    peer(open, results) {
      const buf = new Uint8Array(32);
      const onLine = (parts: string[]): void => {
        if (parts.length < 7 || parts[0] !== '"SM"') return;
        found(results, parseInt(parts[1]) + parseInt(parts[2].slice(1, -1), 16) + parseFloat(parts[3]));
        found(results, parts[4].slice(1, -1));
        const hex = parts[5];
        const length = (hex.length - 2) >> 1;
        for (let i = 0; i < length; i++) buf[i] = parseInt(hex.slice(2 * i + 1, 2 * i + 3), 16);
        found(results, buf, length);
        found(results, parseInt(parts[7]));
      };
      new TextModem(open, { "+NEWS": onLine });
    },
  };
}

function data(binary: Uint8Array): Conversation {
  return {
    name: "at data",
    turns: [16, 300].map((length) =>
      Uint8Array.of(...bytesOf(`\r\n+IPD,${length}:`), ...binary.subarray(0, length)),
    ),
    repeats: REPEATS / 4,
    ours(uart, clock, results) {
      const onData = (bytes: Uint8Array, length: number): void => found(results, bytes, length);
      new AtClient(uart, clock, settings({ unsolicited: [{ match: "+IPD,{length}:", onData }] }));
    },
    peer: (open, results) => receiveData(open, (bytes, length) => found(results, bytes, length)),
  };
}

defineCases(({ binary }) => {
  const payload = binary.slice(0, 64);
  const message = bytesOf("Pump 2 has stopped");
  const key = binary.slice(0, 4);
  const hexOf = (bytes: Uint8Array): string =>
    bytes.reduce((hex, byte) => hex + byte.toString(16).padStart(2, "0"), "");
  let port = 0;
  return [
    command(
      "at command",
      [OK],
      () => SIGNAL,
      (request) => request,
      () => "AT+CSQ",
    ),
    query(),
    command(
      "at arguments",
      [OK],
      () => new AtCommand("AT+QIOPEN=1"),
      (request) =>
        request
          .integer(0)
          .text(HOST)
          .integer(8000 + (port++ % REPEATS)),
      () => `AT+QIOPEN=1,${0},${quoted(HOST)},${8000 + (port++ % REPEATS)}`,
    ),
    command(
      "at other arguments",
      [OK],
      () => new AtCommand("AT+SET"),
      (request) => request.word(NUMBER).skip().decimal(21.5, 2).hex(0xbeef, 6).hexBytes(key),
      () =>
        `AT+SET=${NUMBER},,${(21.5).toFixed(2)},${(0xbeef).toString(16).toUpperCase().padStart(6, "0")},"${hexOf(key)}"`,
    ),
    command(
      "at payload",
      ["\r\n> ", "\r\nSEND OK\r\n"],
      () => new AtCommand("AT+QISEND=0", { prompt: ">" }),
      (request) => request.integer(payload.length).payload(payload),
      () => `AT+QISEND=0,${payload.length}`,
      payload,
    ),
    command(
      "at error",
      ["\r\n+CME ERROR: 30\r\n"],
      () => SIGNAL,
      (request) => request,
      () => "AT+CSQ",
    ),
    command(
      "at message",
      ["\r\n> ", `\r\n+CMGS: 7\r\n${OK}`],
      () => new AtCommand("AT+CMGS", { prompt: ">", terminator: 0x1a }),
      (request) => request.text(NUMBER).payload(message),
      () => `AT+CMGS=${quoted(NUMBER)}`,
      Uint8Array.of(...message, 0x1a),
    ),
    fields(),
    data(binary),
  ].map(caseOf);
});
