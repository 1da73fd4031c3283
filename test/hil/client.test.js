import assert from "node:assert/strict";
import { RingBuffer } from "steadyio";
import { CobsReader } from "steadyio/codec";
import { NoFlashChip } from "steadyio/flash";
import { connect, standardSimulation } from "steadyio/hil";
import { SimClock, SimNorFlash, SimPin } from "steadyio/sim";
import { frameOf, le32, peripherals } from "./bench.js";
import { connectInMemory } from "./in-memory.js";
import { ownEnvironment } from "./tools.js";

/** The message in one whole frame. */
function messageOf(frame) {
  const ring = new RingBuffer(frame.length);
  ring.write(frame);
  const reader = new CobsReader(ring, { maxLength: frame.length });
  return [...reader.frame.subarray(0, reader.next() - 4)];
}

/** A filter for the wire that acts on the first `count` frames only. */
const forFirst = (count, change) => (frame) => (count-- > 0 ? change(frame) : frame);

/** A port that answers each message with what `answer` makes of it. */
function scriptedPort(answer) {
  let listener;
  return {
    listen: (given) => (listener = given),
    write(buf, offset, length) {
      const frame = frameOf(answer(messageOf(buf.slice(offset, offset + length))));
      setImmediate(() => listener.received(frame, 0, frame.length));
      return length;
    },
    close() {},
  };
}

describe("the client", () => {
  ownEnvironment();

  it("repeats a request whose reply is lost or damaged, and it runs once", async () => {
    const { uart, options } = peripherals();
    const { board, wire } = await connectInMemory(options);
    wire.toClient = forFirst(2, () => undefined);
    await board.uart().write([1]);
    wire.toClient = forFirst(1, (frame) => frame.map((byte, index) => (index === 5 ? byte ^ 1 || 2 : byte)));
    await board.uart().write([2]);
    assert.equal(uart.length, 2);
    assert.ok(board.stats.retries >= 3);
    assert.equal(board.stats.damagedFrames, 1);
  });

  it("learns a slow board's pace, and stops burdening it with repeats", async () => {
    const { board, wire } = await connectInMemory(peripherals().options);
    wire.delayMs = 30;
    for (let i = 0; i < 20; i++) await board.ping();
    // At a fixed pace there would be four for each.
    assert.ok(board.stats.retries < 20, `${board.stats.retries} retries`);
  });

  it("says that the outcome is unknown after a timeout, ignores the late reply and carries on", async () => {
    const { options } = peripherals();
    const { board, wire } = await connectInMemory(options, { timeoutMs: 300 });
    let late;
    wire.toClient = (frame) => void (late = frame);
    await assert.rejects(board.spi().transfer([1]), {
      name: "HilError",
      kind: "TimedOut",
      outcome: "unknown",
      message: /spi.transfer on "s": no answer.*unknown/,
    });
    wire.toClient = (frame) => Uint8Array.of(...late, ...frame);
    assert.deepEqual([...(await board.spi().transfer([2]))], [2]);
  });

  it("fails one operation after a reset, without running it, and reconnects for the next", async () => {
    const { uart, options } = peripherals();
    const { board, wire } = await connectInMemory(options);
    wire.boot();
    await assert.rejects(board.uart().write([1]), {
      kind: "ConnectionReset",
      message: /the board has reset/,
    });
    await board.uart().write([2]);
    assert.deepEqual([uart.length, board.stats.resets], [1, 1]);
  });

  it("does not repeat an operation whose reply a reset cut off, even if the board has no randomness", async () => {
    const { uart, options } = peripherals();
    const { board, wire } = await connectInMemory(options);
    wire.toClient = forFirst(1, () => void wire.boot());
    await assert.rejects(board.uart().write([1]), { kind: "ConnectionReset", outcome: "unknown" });
    await board.ping();
    assert.equal(uart.length, 1);
  });

  it("refuses an agent that comes back with other units", async () => {
    const { pin, options } = peripherals();
    const { board, wire } = await connectInMemory(options);
    wire.boot({ ...options, pins: [{ name: "laser", output: pin }] });
    await assert.rejects(board.ping(), { kind: "ConnectionReset" });
    for (let again = 0; again < 2; again++)
      await assert.rejects(board.pin("o").write(1), { outcome: "not-run", message: /another configuration/ });
    assert.equal(pin.read(), 0);
  });

  it("says which side to update when the versions differ", async () => {
    const speaking = (version) =>
      scriptedPort((hello) => [0x81, ...hello.slice(1, 5), ...le32(1), version, 99]);
    await assert.rejects(connect({ port: speaking(2) }), {
      kind: "Unsupported",
      message: /version 2.*upgrade the steadyio package/,
    });
    await assert.rejects(connect({ port: speaking(0) }), { message: /rebuild and flash the agent/ });
  });

  it("points at the RX wire if the agent only ever greets", async () => {
    const port = scriptedPort(() => [0x81, ...le32(0), ...le32(1), 1]);
    await assert.rejects(connect({ port, connectTimeoutMs: 200 }), /RX pin/);
  });

  it("passes over a later agent's unknown units, fields and kinds", async () => {
    const text = (string) => [string.length, ...Buffer.from(string)];
    const port = scriptedPort((message) => {
      if (message[0] === 1) return [0x81, ...message.slice(1, 5), ...le32(1), 1];
      const reply = (...rest) => [0x82, ...message.slice(1, 13), ...rest];
      if (message[13] === 0) return reply(0, ...le32(64), 2, ...text("new\x1b"), 99);
      if (message[13] === 1)
        return message[14] ? reply(0, 4, ...text("led"), 1, 1, 99) : reply(0, 9, ...text("can"));
      return message[13] === 0x41 ? reply(1, ...text("Melted"), ...text(`unit ${message[14]}`)) : reply(0);
    });
    const board = await connect({ port });
    assert.deepEqual(
      [board.name, board.units],
      ["new\\u001b", [{ name: "led", type: "pin", input: true, output: true }]],
    );
    await assert.rejects(board.pin("led").write(1), { kind: "Other", message: /unit 1$/ });
    await assert.rejects(board.pin("led").read(), { kind: "InvalidData", message: /malformed/ });
  });

  it("rejects what is under way, and all that follows, once it is closed", async () => {
    const { board, wire } = await connectInMemory(peripherals().options);
    wire.toAgent = () => void setImmediate(() => board.close());
    const [first, second] = await Promise.allSettled([board.ping(), board.ping()]);
    assert.deepEqual([first.reason.outcome, second.reason.outcome], ["unknown", "not-run"]);
    await board.close();
  });

  it("checks arguments before anything is sent", async () => {
    const { board, wire } = await connectInMemory(peripherals().options);
    wire.toAgent = () => assert.fail("something was sent");
    await assert.rejects(board.i2c().write(0x48, [256]), /a byte must be/);
    await assert.rejects(board.i2c().write(0x48, "ab"), /Uint8Array or an array/);
    await assert.rejects(board.i2c().read(0x90, 1), /address must be/);
    await assert.rejects(board.i2c().read(0x48, 17), /from 1 to 16/);
    await assert.rejects(board.spi().transfer(new Uint8Array(33)), /from 1 to 32/);
    await assert.rejects(board.pin("o").write(true), /level must be/);
    await assert.rejects(board.flash().read(64.5, 1), /address must be/);
    await assert.rejects(board.uart().command("a\nb", "ok"), /no line break/);
    await assert.rejects(board.uart().expect(3), /text or a RegExp/);
    assert.throws(() => board.pin("led"), {
      kind: "NotFound",
      message: 'the board has no pin unit named "led", only "o", "p"',
    });
  });

  it("sends the bytes as they were at the call", async () => {
    const board = await connect();
    const bytes = Uint8Array.of(1);
    const received = board.spi().transfer(bytes);
    bytes[0] = 2;
    assert.deepEqual([...(await received)], [1]);
    await board.close();
  });

  it("carries the largest and the smallest limit on data", async () => {
    for (const maxData of [16, 4096]) {
      const board = await connect({ simulate: (clock) => ({ ...standardSimulation(clock), maxData }) });
      const bytes = new Uint8Array(maxData).fill(1);
      assert.deepEqual(await board.spi().transfer(bytes), bytes);
      await assert.rejects(board.i2c().read(0x50, 1), /wiring and pull-ups$/);
      await board.close();
    }
  });

  it("refuses bad options, and a bad STEADYIO_BAUD", async () => {
    await assert.rejects(connect({ timeoutMs: 0 }), /timeoutMs must be/);
    await assert.rejects(connect({ record: "a", replay: "b" }), /not both/);
    process.env.STEADYIO_BAUD = "fast";
    await assert.rejects(connect(), /STEADYIO_BAUD must be/);
    delete process.env.STEADYIO_BAUD;
  });

  it("runs the simulator's timers in real time", async () => {
    const pin = new SimPin();
    const simulate = (clock) => {
      clock.every(20, () => pin.write(1));
      return { pins: [{ name: "ready", input: pin }] };
    };
    const board = await connect({ simulate });
    await new Promise((resolve) => setTimeout(resolve, 30));
    assert.equal(await board.pin("ready").read(), 1);
    await board.close();
  });

  it("does not take a stuck bus for an empty one", async () => {
    const { i2c, options } = peripherals();
    const { board } = await connectInMemory(options);
    assert.deepEqual(await board.i2c().scan(), [0x48, 0x49]);
    i2c.stuck = true;
    await assert.rejects(board.i2c().scan(), /held low/);
  });
});

describe("a remote flash", () => {
  ownEnvironment();

  it("checks a whole range before it writes any of it", async () => {
    const { flash, options } = peripherals();
    const { board } = await connectInMemory(options);
    await assert.rejects(board.flash().program(128, new Uint8Array(66)), {
      kind: "PermissionDenied",
      outcome: "not-run",
      message: /only 64 bytes at 0x80/,
    });
    await assert.rejects(board.flash().program(128, new Uint8Array(33)), /multiples of 2/);
    await assert.rejects(board.flash().erase(128, 192), /it has 256 bytes/);
    assert.equal(flash.steps, 0);
  });

  it("reports progress, and how far it got before a failure", async () => {
    const { flash, options } = peripherals();
    const { board } = await connectInMemory(options);
    const progress = [];
    flash.cutPowerAfter(50);
    const programmed = board
      .flash()
      .program(130, new Uint8Array(62), { onProgress: (...figures) => progress.push(figures) });
    await assert.rejects(programmed, { outcome: "failed", message: /after 30 of 62 bytes/ });
    assert.deepEqual(progress, [[30, 62]]);
  });

  it("finishes an erase that an earlier client left behind", async () => {
    const { flash, options } = peripherals();
    const { board } = await connectInMemory(options);
    flash.storage.fill(0);
    flash.startErase(128, 64);
    assert.deepEqual([...(await board.flash().read(127, 2))], [0, 255]);
  });

  it("gives up on an erase that never ends", async () => {
    const { board } = await connectInMemory(standardSimulation(new SimClock()));
    await assert.rejects(board.flash().erase(0, 4096, { timeoutMs: 10 }), {
      kind: "TimedOut",
      outcome: "unknown",
      message: /had begun/,
    });
  });

  it("gives the agent's reason if there is no chip", async () => {
    const { board } = await connectInMemory({ flash: [{ name: "f", flash: NoFlashChip, ranges: [] }] });
    await assert.rejects(board.flash().read(0, 1), (error) => error.message.endsWith(NoFlashChip.message));
  });

  it("explains a write size that no request can hold", async () => {
    const flash = [
      {
        name: "f",
        flash: new SimNorFlash({ writeSize: 32 }),
        ranges: [{ address: 0, length: 64, writable: true }],
      },
    ];
    const { board } = await connectInMemory({ flash, maxData: 16 });
    await assert.rejects(board.flash().program(0, new Uint8Array(32)), /raise its maxData/);
  });
});
