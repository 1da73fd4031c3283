import assert from "node:assert/strict";
import { connect, standardSimulation } from "steadyio/hil";
import { SimNorFlash, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { DataLogger } from "../../examples/datalogger/logger.js";
import { connectInMemory } from "./in-memory.js";
import { ownEnvironment } from "./tools.js";

const BRIEF = { timeoutMs: 20 };

/** A board whose second UART leads to a device. `respond` makes the pieces of its reply to each line. */
async function deviceOnUart(respond = () => [], { receiveBuffer = 256, accepts = true } = {}) {
  const device = { heard: "", say: (text) => uart.received(Buffer.from(text), 0, Buffer.byteLength(text)) };
  const port = {
    listen() {},
    write(buf, offset, length) {
      if (!accepts) return 0;
      const text = Buffer.from(buf.subarray(offset, offset + length)).toString();
      device.heard += text;
      respond(text.trim()).forEach((piece, index) => setTimeout(device.say, 8 * index, piece));
      return length;
    },
    close() {},
  };
  const uart = new Uart(port, { receiveBuffer });
  const { board } = await connectInMemory({ maxData: 16, uarts: [{ name: "console", uart }] });
  return { device, remote: board.uart(), uart };
}

describe("a remote console", () => {
  ownEnvironment();

  it("passes over other lines, whatever their endings, and keeps what follows the match", async () => {
    const { device, remote } = await deviceOnUart();
    device.say("boot\rv1\n\nready 1\r\nready 2\r\nrest");
    const pattern = /^ready/g;
    assert.deepEqual([await remote.expect(pattern), await remote.expect(pattern)], ["ready 1", "ready 2"]);
    assert.equal(Buffer.from(await remote.read(4)).toString(), "rest");
  });

  it("leaves no half of a line's ending behind, wherever the reply is cut", async () => {
    const { device, remote } = await deviceOnUart();
    for (const [early, late] of [
      ["ok\r\n", "\nab"],
      ["ok\r", "\n\nab"],
    ]) {
      device.say(early);
      await remote.expect("ok");
      device.say(late);
      assert.equal(Buffer.from(await remote.readAvailable()).toString(), "\nab");
    }
    device.say("ok\r");
    await remote.expect("ok");
    device.say("\n");
    setTimeout(device.say, 10, "c");
    assert.deepEqual([...(await remote.read(1))], [0x63]);
  });

  it("matches a line only once it has ended, and a prompt at once", async () => {
    const { remote } = await deviceOnUart(() => ["count 1", "23\r\n", "5 °C\n> "]);
    assert.equal(await remote.command("count", /count \d+/), "count 123");
    assert.equal(await remote.expectPrompt("> "), "5 °C\n");
  });

  it("does not take an echo, or half of one, or an earlier line for the reply", async () => {
    const { device, remote } = await deviceOnUart((line) => [
      "> " + line.slice(0, 4),
      line.slice(4) + "\r\n",
      "led is on\r\n",
    ]);
    device.say("led was off\r\n");
    assert.equal(await remote.command("led on", "led"), "led is on");
    assert.equal(device.heard, "led on\r\n");
  });

  it("takes a reply that merely ends as the command does", async () => {
    const { device, remote } = await deviceOnUart(() => ["led on\n"]);
    assert.equal(await remote.command("on", "led", { ending: "\r" }), "led on");
    assert.equal(device.heard, "on\r");
  });

  it("shows what did arrive when it times out, safely, and loses none of it", async () => {
    const { device, remote } = await deviceOnUart();
    device.say("\x1b[31mERROR\r\n");
    await assert.rejects(remote.expect("OK", BRIEF), {
      kind: "TimedOut",
      message: 'expected "OK" on "console" within 20 ms, but got 12 bytes: "\\u001b[31mERROR\\r\\n"',
    });
    assert.equal((await remote.readAvailable()).length, 12);
  });

  it("searches all that has arrived before it gives up, however short the timeout", async () => {
    const { device, remote } = await deviceOnUart();
    device.say("x".repeat(200) + "\nOK\n");
    assert.equal(await remote.expect("OK", { timeoutMs: 0 }), "OK");
  });

  it("times out on a line that never falls silent", async () => {
    const chatter = { read: (buf, offset, length) => (buf.fill(10, offset, offset + length), 3) };
    const { board } = await connectInMemory({ uarts: [{ name: "u", uart: chatter }] });
    await assert.rejects(board.uart().expect("OK", BRIEF), { kind: "TimedOut" });
    await board.uart().discard();
  });

  it("gives the bytes before a gap, then the gap, then the bytes after it", async () => {
    const { device, remote } = await deviceOnUart(undefined, { receiveBuffer: 32 });
    device.say("a".repeat(40));
    assert.equal((await remote.readAvailable()).length, 32);
    device.say("b");
    await assert.rejects(remote.readAvailable(), { kind: "Overrun" });
    assert.deepEqual([...(await remote.read(1))], [98]);
  });

  it("never joins the halves of a torn line", async () => {
    const { device, remote } = await deviceOnUart(undefined, { receiveBuffer: 4 });
    device.say("ok 1999");
    await assert.rejects(remote.expect(/ok \d+/), { kind: "Overrun", message: /4 unread bytes/ });
    device.say("2\n");
    await assert.rejects(remote.expect(/ok \d+/, BRIEF), { kind: "TimedOut" });
  });

  it("sends a command although old output has overflowed", async () => {
    const { device, remote } = await deviceOnUart(() => ["OK\n"], { receiveBuffer: 20 });
    device.say("chatter\n".repeat(9));
    assert.equal(await remote.command("AT", "OK"), "OK");
  });

  it("drives the data logger's console", async () => {
    const simulate = (clock) => {
      const [near, far] = [0, 1].map(() => new SimUartPort(clock, { isTerminal: true }));
      const [ours, theirs] = [near, far].map((port) => new Uart(port, { receiveBuffer: 1024 }));
      near.onTransmit = (...range) => theirs.received(...range);
      far.onTransmit = (...range) => ours.received(...range);
      const i2c = standardSimulation(clock).i2c[0].bus;
      new DataLogger({
        gps: new Uart(new SimUartPort(clock)),
        flash: new SimNorFlash(),
        i2c,
        clock,
        console: theirs,
      });
      return { uarts: [{ name: "console", uart: ours }] };
    };
    const board = await connect({ simulate });
    assert.match(await board.uart().command("i2c scan", /48/), /0x48/);
    assert.match(await board.uart().command("nonsense", "nonsense"), /unknown/i);
    await board.close();
  });

  it("keeps overlapping lines apart", async () => {
    const { device, remote } = await deviceOnUart();
    await Promise.all([remote.sendLine("a".repeat(40)), remote.sendLine("b".repeat(40))]);
    assert.match(device.heard, /^a{40}\r\nb{40}\r\n$/);
  });

  it("says how much was sent when the port stalls, and when it has been closed", async () => {
    const { remote, uart } = await deviceOnUart(undefined, { accepts: false });
    await assert.rejects(remote.write(new Uint8Array(300), BRIEF), {
      kind: "TimedOut",
      outcome: "failed",
      message: /after 256 of 300 bytes/,
    });
    uart.close();
    await assert.rejects(remote.read(1), { kind: "UnexpectedEof" });
  });
});
