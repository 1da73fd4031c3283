import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { isError, unwrap, WouldBlock, writeText } from "steadyio";
import { checkLine } from "steadyio/hal";
import { openSerialPort, StreamPort } from "steadyio/node";
import { Uart } from "steadyio/uart";
import { SerialLine } from "../../targets/node/serial-line.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { until, useTerminalPair } from "./terminals.js";

describe("openSerialPort", () => {
  const pair = useTerminalPair();
  const ports = [];

  async function open(path, options) {
    ports.push(unwrap(await openSerialPort(path)));
    return new Uart(ports.at(-1), options);
  }

  afterEach(() => Promise.all(ports.splice(0).map((port) => (port.close(), port.closed))));

  it("carries every byte value both ways at once, far beyond the rings' sizes, and drops nothing", async () => {
    const sent = randomBytes(seeded(1), 100000);
    const ends = [await open(pair.a), await open(pair.b)].map((uart) => {
      const end = { uart, written: 0, read: 0, got: new Uint8Array(sent.length) };
      uart.onWritable = () => {
        for (let n; (n = uart.write(sent, end.written)) > 0;) end.written += n;
      };
      uart.onReadable = () => {
        for (let n; (n = uart.read(end.got, end.read)) > 0;) end.read += n;
      };
      uart.onWritable();
      return end;
    });
    await until(() => ends.every((end) => end.read === sent.length));
    for (const end of ends) {
      assert.deepEqual(end.got, sent);
      assert.equal(end.uart.dropped, 0);
    }
  });

  it("sends what was written just before close, and frees the device for the next user", async () => {
    const [a, b] = [await open(pair.a), await open(pair.b)];
    writeText(a, "goodbye");
    a.close();
    await ports[0].closed;
    await until(() => !b.checkReadable(7));
    await open(pair.a);
  });

  it("gives a slow line the time that its unsent bytes need before it closes", async () => {
    const port = unwrap(await openSerialPort(pair.a, { baud: 9600, closeTimeoutMs: 0 }));
    const a = new Uart(port, { transmitBuffer: 60000 });
    const b = await open(pair.b, { receiveBuffer: 60000 });
    a.write(new Uint8Array(60000));
    assert.equal(a.flush(), undefined);
    a.close();
    assert.equal(await port.closed, undefined);
    await until(() => !b.checkReadable(60000));
  });

  for (const when of ["idle", "just opened", "writing"])
    it(`reports a device that is unplugged while ${when}`, async () => {
      const uart = await open(pair.a);
      if (when === "idle") await new Promise((resolve) => setTimeout(resolve, 50));
      if (when === "writing") {
        uart.onWritable = () => {
          while (uart.write(new Uint8Array(256)) > 0);
        };
        uart.onWritable();
      }
      await pair.unplug();
      await until(() => uart.fillBuf() !== WouldBlock);
      assert.equal(uart.fillBuf().kind, "NotConnected");
      assert.equal(uart.write(new Uint8Array(1)).kind, "NotConnected");
    });

  it("names the cause when the port is missing, busy or not a port", async () => {
    assert.equal((await openSerialPort(join(pair.folder, "block"))).kind, "NotFound");
    await open(pair.a);
    assert.match((await openSerialPort(pair.a)).message, /is in use/);
    writeFileSync(join(pair.folder, "plain"), "");
    assert.match((await openSerialPort(join(pair.folder, "plain"))).message, /is not a serial port/);
  });

  it("returns an error for control lines that the device lacks", async () => {
    await open(pair.a);
    assert.ok(isError(await ports[0].setSignals({ dtr: false, rts: true })));
  });

  it("drains, changes speed with later bytes held until then, and names what it cannot do", async () => {
    const [a, b] = [await open(pair.a), await open(pair.b)];
    let changed = WouldBlock;
    a.onWritable = () => {
      if (changed && !(changed = a.setBaud(9600))) writeText(a, "after");
    };
    writeText(a, "before");
    assert.equal(a.drain(), WouldBlock);
    await until(() => !b.checkReadable(11));
    assert.equal(a.msPerByte, 10000 / 9600);
    assert.equal(execFileSync("stty", ["-F", pair.a, "speed"], { encoding: "utf8" }), "9600\n");
    assert.equal(a.markPauses(4), false);
    assert.throws(() => a.sendBreak(1), /sendBreak/);
  });

  it("drops its own echo, and nothing after it", async () => {
    ports.push(unwrap(await openSerialPort(pair.a, { dropEcho: true })));
    const [a, b] = [new Uart(ports[0]), await open(pair.b)];
    writeText(a, "ping");
    await until(() => !b.checkReadable(4));
    writeText(b, "pingpong");
    await until(() => !a.checkReadable(4));
    const got = Buffer.alloc(8);
    assert.equal(got.toString("latin1", 0, a.read(got)), "pong");
  });

  it("refuses by name each setting that it or a stream cannot honour", async () => {
    for (const name of ["rts", "cts", "driverEnable"])
      await assert.rejects(openSerialPort(pair.a, { [name]: 4 }), new RegExp(`cannot honour ${name}`));
    for (const [name, value] of Object.entries({ baud: 9600, parity: "odd", flowControl: "hardware" }))
      assert.throws(() => new StreamPort(new PassThrough(), undefined, { [name]: value }), new RegExp(name));
  });

  it("refuses bad options", async () => {
    await assert.rejects(openSerialPort(""), /path/);
    await assert.rejects(openSerialPort(pair.a, { baud: 0 }), /baud/);
    await assert.rejects(openSerialPort(pair.a, { parity: "mark" }), /parity/);
  });
});

describe("a serial device's break", () => {
  function lineOn(refusal) {
    const events = [];
    const set = ({ dtr, brk }, done) => (events.push(`dtr ${dtr} break ${brk}`), done(brk ? refusal : null));
    const line = new SerialLine({ set }, checkLine({}, []), true);
    line.listener = { writable: () => events.push("writable"), ended: (error) => events.push(error.message) };
    return { line, events };
  }

  it("keeps DTR as it was, and holds a drain until it is over", async () => {
    const { line, events } = lineOn(null);
    await line.setSignals({ dtr: false });
    line.sendBreak(5);
    assert.equal(line.drain(), WouldBlock);
    await until(() => !line.drain());
    assert.deepEqual(events.slice(1), ["dtr false break true", "dtr false break false", "writable"]);
  });

  it("ends the port with the cause if the driver refuses it", async () => {
    const { line, events } = lineOn(new Error("no"));
    line.sendBreak(5);
    await until(() => line.failure);
    assert.equal(events.at(-1), "this port cannot sendBreak: no");
  });
});
