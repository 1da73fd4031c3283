import assert from "node:assert/strict";
import { SpiDevice } from "steadyio/hal";
import { connect, HilError, standardSimulation } from "steadyio/hil";
import { SimClock, SimI2cBus, SimNorFlash, SimSpiBus } from "steadyio/sim";
import { openPseudoTerminal } from "../../cli/hardware/pseudo-terminal.js";
import { seeded } from "../support/bytes.js";
import { boardTests } from "./board-tests.js";
import { FaultyBoard } from "./faulty-link.js";
import { needsProgram, ownEnvironment } from "./tools.js";

const OPERATIONS = 1000;
const EAGER = { retryMs: 2, baud: 921600, timeoutMs: 20000, connectTimeoutMs: 20000 };
const nothing = () => {};

/** Each operation carries its number, so the peripherals can count its runs. */
const tagOf = (number) => Uint8Array.of(number >> 8, number & 255, 0, 0x5a, 1, 2, 3, 4);
const inverse = (bytes) => bytes.map((byte) => ~byte);

/** Peripherals that call `ran` with each operation's number. It may throw, which stands for a power cut. */
function countingPeripherals(ran) {
  const note = (buf, offset) => ran((buf[offset] << 8) | buf[offset + 1]);
  const clock = new SimClock();
  const i2c = new SimI2cBus(clock);
  let lastWritten;
  i2c.attach(0x20, {
    start: () => true,
    write(buf, offset, length) {
      note(buf, offset);
      lastWritten = buf.slice(offset, offset + length);
      return true;
    },
    read: (buf, offset) => buf.set(inverse(lastWritten), offset),
    stop: nothing,
  });
  const spi = new SimSpiBus(clock);
  const exchange = (buf, offset, length) => {
    note(buf, offset);
    buf.set(inverse(buf.subarray(offset, offset + length)), offset);
  };
  const cells = new SimNorFlash();
  const flash = Object.assign(Object.create(cells), {
    program(address, buf, offset, length) {
      cells.program(address, buf, offset, length / 2);
      note(buf, offset);
      return cells.program(address, buf, offset, length);
    },
  });
  const uart = { write: (buf, offset, length) => (note(buf, offset), length) };
  const options = {
    i2c: [{ name: "i2c", bus: i2c, addresses: [0x20] }],
    spi: [
      {
        name: "spi",
        device: new SpiDevice(spi, spi.attach({ select: nothing, exchange, deselect: nothing })),
      },
    ],
    flash: [{ name: "flash", flash, ranges: [{ address: 0, length: cells.size, writable: true }] }],
    uarts: [{ name: "uart", uart }],
  };
  return { options, cells };
}

describe("a link that drops, corrupts, duplicates and delays bytes", () => {
  let terminal, timer;
  ownEnvironment();
  needsProgram("socat", "-V");
  before(async () => {
    terminal = await openPseudoTerminal();
    const clock = new SimClock();
    timer = setInterval(() => clock.run(5), 2);
    new FaultyBoard(terminal, standardSimulation(clock), 1).faultEvery = 2000;
    process.env.STEADYIO_PORT = terminal.path;
  });
  const board = boardTests(EAGER);

  it("needed retries for all of that", () =>
    assert.ok(board.stats.retries > 0 && board.stats.damagedFrames > 0));

  after(() => {
    clearInterval(timer);
    terminal?.close();
  });
});

describe("such a link, with an agent that resets in mid-write", () => {
  let terminal, board;
  needsProgram("socat", "-V");
  after(async () => {
    await board?.close();
    terminal?.close();
  });

  it(`ends each of ${OPERATIONS} operations with the right result or a clear error, and runs none twice`, async function () {
    const random = seeded(2);
    const runs = new Array(OPERATIONS).fill(0);
    const { options, cells } = countingPeripherals((number) => {
      runs[number]++;
      if (random(50)) return;
      faulty.reset();
      throw new Error("the power has failed");
    });
    terminal = await openPseudoTerminal();
    const faulty = Object.assign(new FaultyBoard(terminal, options, 3), {
      faultEvery: 600,
      resetEvery: 4000,
    });

    const operations = [
      async (tag) => assert.deepEqual(await board.i2c().writeRead(0x20, tag, tag.length), inverse(tag)),
      async (tag) => assert.deepEqual(await board.spi().transfer(tag), inverse(tag)),
      (tag) => board.uart().write(tag),
      async (tag, number) => {
        await board.flash().program(number * 8, tag);
        assert.deepEqual(cells.storage.slice(number * 8, number * 8 + 8), tag);
      },
    ];
    const outcomes = [];
    for (let number = 0; number < OPERATIONS; number++) {
      // A new client starts its sequence numbers again, while the old one's frames are still about.
      if (number % 200 === 0) {
        await board?.close();
        board = await connect({ port: terminal.path, ...EAGER });
      }
      try {
        await operations[random(operations.length)](tagOf(number), number);
        outcomes.push("done");
      } catch (error) {
        if (!(error instanceof HilError)) throw error;
        assert.match(error.message, /the board has reset.*unknown|another client.*unknown/);
        outcomes.push(error.outcome);
      }
    }
    // Let delayed frames arrive, so that a late second run would be counted.
    await new Promise((resolve) => setTimeout(resolve, 100));

    const tally = {};
    outcomes.forEach((outcome, number) => {
      const key = `${outcome}, ran ${runs[number]}`;
      tally[key] = (tally[key] ?? 0) + 1;
    });
    assert.deepEqual(Object.keys(tally).sort(), ["done, ran 1", "unknown, ran 0", "unknown, ran 1"]);
    assert.ok(tally["done, ran 1"] > OPERATIONS * 0.8, JSON.stringify(tally));
    for (const [fault, count] of Object.entries(faulty.counts)) assert.ok(count >= 5, `${fault}: ${count}`);
    this.test.title += ` ${JSON.stringify({ ...tally, ...faulty.counts })}`;
  });
});
