// Real devices, as sigrok's users recorded them. STEADYIO_SIGROK_DUMPS names a copy of sigrokproject/sigrok-dumps.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { modemRig } from "../at/rig.js";
import { needsProgram } from "../hil/tools.js";
import { clientRig, hexOf, serverRig } from "../modbus/rig.js";
import { bytesOf } from "../support/bytes.js";
import { skipBecause } from "../support/skip.js";

const dumps = process.env.STEADYIO_SIGROK_DUMPS;

/** The bytes on some wires of a capture in the order of time, each with its wire's index. */
function decode(file, wires, settings = "") {
  const args = ["-i", join(dumps, "uart", file), "-A", "uart=rx-data", "--protocol-decoder-samplenum"];
  args.push(...wires.flatMap((wire) => ["-P", `uart:rx=${wire}${settings}`]));
  const output = execFileSync("sigrok-cli", args, { encoding: "utf8", maxBuffer: 1 << 26, timeout: 100000 });
  return [...output.matchAll(/^(\d+)-\d+ uart-(\d): (\w\w)$/gm)]
    .sort((a, b) => a[1] - b[1])
    .map(([, , wire, hex]) => ({ wire: wire - 1, byte: parseInt(hex, 16) }));
}

/** The PAN1321's commands that do not end in OK. */
const PAN1321 = { JRES: "ROK", JRBD: "+RRBDRES=*", JRRI: "{}", JSNF: "+RSNFCNF=*", JGPA: "{}" };

/** The modem's lines and payloads, found with all of them at hand. */
function partsOf(text) {
  const parts = [];
  while (text) {
    const [header, length] = /^\+RDAI=(\d+),/.exec(text) ?? [];
    const end = header ? header.length + Number(length) : text.indexOf("\n") + 1;
    if (!end || end > text.length) break;
    parts.push(
      ...(header
        ? [header, text.slice(header.length, end)]
        : [text.slice(0, end).replace(/^[\0- ]+|[\0- ]+$/g, "")]),
    );
    text = text.slice(end);
  }
  return parts.filter(Boolean);
}

/** Sends each command as the recorded host finishes it, and plays the modem a byte at a time. */
function replayModem(bytes, totals) {
  const got = [];
  const textOf = (buf, length) => Buffer.from(buf.subarray(0, length)).toString("latin1");
  const onLine = (line) => got.push(textOf(line.buffer, line.end));
  const onData = (data, length) => (totals.payloads++, got.push(textOf(data, length)));
  const unsolicited = [{ match: "+RDAI={length},", onLine, onData }];
  const rig = modemRig({ commandEnd: "\r\n", maxLength: 1024, unsolicited, onOtherLine: onLine });
  const texts = ["", ""];
  for (const { wire, byte } of bytes) {
    texts[wire] += String.fromCharCode(byte);
    if (wire) assert.equal(rig.hear(String.fromCharCode(byte)), "");
    const [line, name, args] = /AT\+(J[A-Z]+)(?:=([^]*))?\r\n$/.exec(texts[0]) ?? [];
    const [header, length] = (name === "JSDA" && /^(\d+),/.exec(args)) || [];
    if (!line || (header && args.length < header.length + Number(length))) continue;
    texts[0] = "";
    const request = rig.begin("AT+" + name, { success: PAN1321[name], failure: "ERR=*" });
    const onDone = (error, result) => (totals[error ? "failed" : "succeeded"]++, onLine(result));
    assert.equal((args ? request.raw(bytesOf(args)) : request).send(onDone), undefined, line);
    assert.equal(rig.sent(), line);
  }
  assert.equal(rig.modem.busy, false, got.join());
  assert.deepEqual(got, partsOf(texts[1]));
}

describe("sigrok's captures", function () {
  this.timeout(600000);
  before(function () {
    if (!dumps) skipBecause(this, "STEADYIO_SIGROK_DUMPS is not set");
  });
  needsProgram("sigrok-cli", "--version");

  it("of PAN1321 modems: each command gets its result, and each line and payload arrives", () => {
    const folder = "panasonic_pan1321";
    const pairs = ["Recv PAN1321/FTDI TX", "Recv PAN1321/FTDI RX", "Sender PAN1321 TX", "Sender PAN1321 RX"];
    const totals = { captures: 0, succeeded: 0, failed: 0, payloads: 0 };
    for (const name of readdirSync(join(dumps, "uart", folder), { recursive: true })) {
      if (!name.endsWith(".sr")) continue;
      const bytes = decode(join(folder, name), name.includes("/") ? pairs : ["TX", "RX"]);
      for (const modem of [0, 1])
        replayModem(
          bytes.filter(({ wire }) => wire >> 1 === modem).map(({ wire, byte }) => ({ wire: wire & 1, byte })),
          totals,
        );
      totals.captures++;
    }
    assert.deepEqual(totals, { captures: 59, succeeded: 740, failed: 11, payloads: 691 });
  });

  it("of Modbus buses: a server that only listens finds every frame by its length and CRC", () => {
    const frames = [
      ["flowmeter/flowmeter_target_15liter_per_min.sr", ["RXTX"], ":baudrate=9600"],
      ["wizmodbus/wizmodbus.sr", ["RX", "TX"], ":baudrate=9600"],
    ].map(([file, wires, settings]) => {
      const rig = serverRig({ chunk: 7 });
      const bytes = Uint8Array.from(decode(`modbus_rtu/${file}`, wires, settings), ({ byte }) => byte);
      assert.equal(rig.hear(bytes) + rig.wait(100), "");
      return [bytes.length, rig.server.otherFrames, rig.server.badFrames];
    });
    assert.deepEqual(frames, [
      [1634, 132, 0],
      [716, 88, 0],
    ]);
  });

  it("of a Brainchild IO-16DO: our client asks as its client did, and our server answers as it did", () => {
    const settings = ":baudrate=19200:parity=even:invert_rx=yes";
    const turns = [];
    for (const { wire, byte } of decode(
      "modbus_rtu/brainchild_io_16do/brainchild-io-16do.sr",
      [0, 1],
      settings,
    )) {
      if (turns.at(-1)?.wire !== wire) turns.push({ wire, bytes: [] });
      turns.at(-1).bytes.push(byte);
    }
    const { server, hear, coils, holdingRegisters, inputRegisters } = serverRig({ address: 1 });
    const { client, done, ends, sent, hear: answer } = clientRig();
    const [bits, words] = [new Uint8Array(1), new Uint16Array(1)];
    [coils[3], holdingRegisters[99], inputRegisters[120]] = [1, 0x0201, 0x4b00];
    const read = [
      () => client.readCoils(1, 3, 1, bits, done),
      () => client.readDiscreteInputs(1, 0, 1, bits, done),
      () => client.readHoldingRegisters(1, 99, 1, words, done),
      () => client.readInputRegisters(1, 120, 1, words, done),
      () => client.writeCoil(1, 3, true, done),
      () => client.writeRegister(1, 1, 0x55, done),
      () => client.writeCoils(1, 2, 1, Uint8Array.of(1), done),
      () => client.writeRegisters(1, 1, 1, Uint16Array.of(0xaa), done),
    ].map((ask, i) => {
      const [request, reply] = [turns[2 * i], turns[2 * i + 1]].map(({ bytes }) => Uint8Array.from(bytes));
      assert.equal(ask() ?? sent(), hexOf(request));
      assert.equal(hear(request), hexOf(reply));
      answer(reply);
      return i < 2 ? bits[0] : words[0];
    });
    assert.deepEqual(
      [read.slice(0, 4), ends, server.exceptions],
      [[1, 0, 0x0201, 0x4b00], Array(8).fill("ok"), 0],
    );
  });
});
